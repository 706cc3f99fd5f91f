"""The letters of the proofs, and shorthand for the kernel's rules. None of it is trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from sympy import Sum, Symbol, symbols

from qincheck.proving.claims import Claim
from qincheck.proving.kernel import Fact, algebra, induction, peel
from qincheck.proving.statements import Scope, Statement, statement_of

h, i, k, m, n, s = symbols("h i k m n s", integer=True)
# Indices of sums.
j, t = symbols("j t", integer=True)
p = Symbol("p", real=True)
q = 1 - p

Argument = Callable[[Statement, Scope], Fact]


def lemma(
    name: str, statement: object, scope: Iterable[object], remark: str = ""
) -> Callable[[Argument], Claim]:
    """Turns the function below it, of the goal and its scope, into the claim that it proves."""
    return lambda proof: Claim(name, statement, tuple(scope), proof, remark=remark)


def termwise(
    statement: object,
    scope: Iterable[object],
    using: Sequence[Fact] = (),
    adding: Sequence[Fact] = (),
) -> Fact:
    """Compare sums over one range, by facts about their term number `n`."""
    goal, where = statement_of(statement), tuple(scope)
    sums = goal.left.atoms(Sum) | goal.right.atoms(Sum)
    ((index, low, high),) = {total.limits[0] for total in sums}
    partial = {total: Sum(total.function, (index, low, n)) for total in sums}
    so_far = Statement(goal.left.xreplace(partial), goal.relation, goal.right.xreplace(partial))
    peeled = [peel(total) for total in sorted(partial.values(), key=str)]
    within = (*where, n >= low - 1, n <= high)
    grown = induction(so_far, within, n, low - 1, using=[*peeled, *using], adding=adding)
    return algebra(goal, where, adding=[grown.at({n: high})])
