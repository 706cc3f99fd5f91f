"""The one algebraic step that every rule comes down to, and when a fact may be used in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy
from sympy.core.function import AppliedUndef

from qincheck.proving.algebra import Algebra
from qincheck.proving.divisors import Divisor, divisors_in, require_language
from qincheck.proving.facts import Fact, derived
from qincheck.proving.statements import Expr, Scope, Statement, Stuck, require_one_per_name


def step(
    goal: Statement,
    where: Scope,
    using: Sequence[Fact] = (),
    adding: Sequence[Fact] = (),
    divisors: Iterable[Divisor] = (),
    insist: bool = True,
) -> Fact:
    """`algebra`, for input that has been read, and with divisors that no longer show in it.

    Without `insist`, a fact in `using` that does not apply is left out.
    """
    facts = (*using, *adding)
    require_one_per_name((goal, *where, *(each for f in facts for each in (f.statement, *f.scope))))
    field, left_out = _with_facts(Algebra().assuming(where), using, adding, insist)
    try:
        field.require_divisors(divisors)
        how = field.conclude(goal, [fact.statement for fact in adding])
    except Stuck as stuck:
        if left_out is None or str(left_out) == str(stuck):
            raise
        raise Stuck(f"{stuck}; a fact was left out, as {left_out}") from None
    return derived(goal, where, facts, field.obligations, f"{how}: {goal}")


def step_at(
    values: Mapping[Expr, Expr],
    goal: Statement,
    where: Scope = (),
    using: Sequence[Fact] = (),
    insist: bool = True,
) -> Fact:
    require_language(goal.left, goal.right)
    divisors = [each.at(values) for each in divisors_in(goal)]
    return step(goal.at(values), where, using, (), divisors, insist)


@contextmanager
def during(what: str) -> Iterator[None]:
    try:
        yield
    except Stuck as stuck:
        raise Stuck(f"in {what}: {stuck}") from None


def require_usable(field: Algebra, fact: Fact, purpose: str) -> None:
    field.require(fact.scope, purpose)
    field.require_divisors(fact.divisors)


def _with_facts(
    plain: Algebra, using: Sequence[Fact], adding: Sequence[Fact], insist: bool
) -> tuple[Algebra, Stuck | None]:
    """A fact counts once its scope and its divisors follow from those that count already.

    An equation that may be undefined is left out, with the reason, as the step may not need it.
    """
    facts, field = (*using, *adding), plain
    rewrites = [n for n, fact in enumerate(using) if _is_rewrite(fact.statement)]
    waiting: dict[int, Stuck | None] = dict.fromkeys(range(len(facts)))
    before = len(facts) + 1
    while 0 < len(waiting) < before:
        before = len(waiting)
        for n in list(waiting):
            try:
                require_usable(field, facts[n], f"to use {facts[n].statement}")
                field.require_defined(facts[n].statement)
            except Stuck as stuck:
                waiting[n] = stuck
                continue
            del waiting[n]
            if n < len(using) and n not in rewrites:
                plain, field = (each.knowing(facts[n].statement) for each in (plain, field))
        equations = (using[n].statement for n in rewrites if n not in waiting)
        field = plain.rewriting({each.left: each.right for each in equations})
    for n, reason in waiting.items():
        if not insist and n < len(using):
            continue
        if reason and n not in rewrites:
            raise reason
        field.require(facts[n].scope, f"to use {facts[n].statement}")
    return field, next(iter(waiting.values()), None)


def _is_rewrite(statement: Statement) -> bool:
    return statement.relation == "==" and isinstance(statement.left, AppliedUndef | sympy.Sum)
