"""Whether a goal follows from comparisons of terms: which problems Z3 is set, and in what order.

Z3's method for polynomials is complete, but its cost explodes with the hypotheses. So it gets few
of them first, and where it runs out of budget FLINT proposes smaller steps for it to confirm.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from qincheck.proving import terms
from qincheck.proving.polynomials import factored, numerator
from qincheck.proving.smt import Goal, Problem
from qincheck.proving.solver import WORK, Obligation, comment, solve
from qincheck.proving.statements import Expr, Scope, Statement
from qincheck.proving.terms import Opaque, readable, unknowns_in

GLANCE = WORK // 10
_MOST_SPLITS = 6
_MOST_MONOMIALS = 1000
_ZERO = sympy.S.Zero


@dataclass(frozen=True)
class Decision:
    follows: bool
    point: Mapping[Expr, Fraction] | None = None
    """Values of the unknowns at which Z3 finds that it fails. No sum or power need take them."""


@dataclass(frozen=True)
class Checker:
    obligations: dict[Obligation, None] = field(default_factory=dict)
    """All that Z3 has confirmed."""

    def shows(self, label: str, known: Scope, wanted: Statement) -> bool:
        decision = self.decide(label, known, [[wanted]])
        if decision.follows or decision.point is not None:
            return decision.follows
        return self._in_small_steps(label, _linked(known, [[wanted]]), wanted)

    def is_zero(self, label: str, term: Expr) -> bool:
        return self._decided(label, Problem((), [[Statement(term, "==", _ZERO)]])).follows

    def decide(self, label: str, known: Scope, goal: Goal, work: int = WORK) -> Decision:
        reach = unknowns_in(*(each for option in goal for each in option))
        inside = tuple(each for each in known if unknowns_in(each) <= reach)
        for hypotheses in dict.fromkeys([inside, _linked(known, goal), known]):
            if (decision := self._decided(label, Problem(hypotheses, goal), work)).follows:
                return decision
        splits: list[tuple[Expr, int]] = []
        while (split := _split(decision)) and len(splits) < _MOST_SPLITS:
            splits.append(split)
            decision = self._decided(label, Problem(known, goal, splits), work)
        if decision.follows or (decision.point is not None and not split):
            return decision
        # Z3 keeps to no budget on products of integers.
        linear = tuple(filter(terms.is_linear, known))
        if all(terms.is_linear(each) for option in goal for each in option):
            decision = self._decided(label, Problem(linear, goal, whole=True), work)
            if decision.follows or linear == known:
                return decision
        return Decision(False)

    def _in_small_steps(self, label: str, known: Scope, wanted: Statement) -> bool:
        """By adding up hypotheses, or by the signs of the factors."""
        rows = tuple(row for each in known for row in self._rows(each, known))
        surplus, relation = terms.surplus(wanted), wanted.relation.replace("<", ">")

        size, factors = factored(surplus)
        whole = terms.product(size, *(terms.raised(f, sympy.S(n)) for f, n in factors))
        if not self.is_zero(f"the factors of {label}", terms.difference(surplus, whole)):
            return False
        lemmas = [self._factor_sign(factor, known, rows) for factor, _ in factors]
        parts = (terms.raised(Opaque(factor), sympy.S(count)) for factor, count in factors)
        goal = Statement(terms.product(size, *parts), relation, _ZERO)
        if self._decided(label, Problem(filter(None, lemmas), [[goal]])).follows:
            return True
        # A sum of hypotheses can happen to factor, into parts that have no sign.
        flat = Statement(numerator(surplus), relation, _ZERO)
        return self._glance(rows, _by_monomials(flat)) and self._glance((flat,), wanted)

    def _factor_sign(self, factor: Expr, known: Scope, rows: Scope) -> Statement | None:
        """From the hypotheses added up, from them as they are, or from its monomials' signs."""
        found = self._sign(factor, rows, flat=True)
        if found not in ("<", ">"):
            found = self._sign(factor, known) or found
        monomials = [each.as_coeff_Mul()[1] for each in sympy.Add.make_args(factor)]
        if found not in ("<", ">") and len(monomials) <= _MOST_MONOMIALS:
            signs = ((each, self._sign(each, known)) for each in monomials)
            rows += tuple(_by_monomials(Statement(x, sign, _ZERO)) for x, sign in signs if sign)
            found = self._sign(factor, rows, flat=True) or found
        return Statement(Opaque(factor), found, _ZERO) if found else None

    def _sign(self, polynomial: Expr, known: Scope, flat: bool = False) -> str | None:
        lemmas = (Statement(polynomial, sign, _ZERO) for sign in (">", "<", ">=", "<="))
        shown = (x for x in lemmas if self._glance(known, _by_monomials(x) if flat else x))
        return next((lemma.relation for lemma in shown), None)

    def _rows(self, hypothesis: Statement, known: Scope) -> Iterator[Statement]:
        """The hypothesis multiplied out, if the sign of its divisors is plain."""
        top, relation = numerator(terms.surplus(hypothesis)), hypothesis.relation.replace("<", ">")
        for row in (Statement(side, relation, _ZERO) for side in (top, -top)):
            if self._glance((hypothesis,), row) or self._glance(known, row):
                yield _by_monomials(row)
                return

    def _glance(self, known: Scope, lemma: Statement) -> bool:
        label = f"{readable(lemma.left)} {lemma.relation} {readable(lemma.right)}"
        return self.decide(label, known, [[lemma]], GLANCE).follows

    def _decided(self, label: str, problem: Problem, work: int = WORK) -> Decision:
        answer, names = solve(problem.text, problem.is_linear, work), problem.names.items()
        if answer.status == "sat":
            return Decision(False, {x: answer.values.get(name, Fraction(0)) for x, name in names})
        if answer.status != "unsat":
            return Decision(False)
        legend = "".join(comment(f"{name} is {readable(unknown)}") for unknown, name in names)
        self.obligations[Obligation(label, legend + problem.text)] = None
        return Decision(True)


def _linked(known: Scope, goal: Goal) -> Scope:
    """Those that share an unknown with the goal, or with one that does."""
    reach = unknowns_in(*(each for option in goal for each in option))
    linked: Sequence[Statement] = ()
    while len(more := [each for each in known if unknowns_in(each) & reach]) > len(linked):
        linked, reach = more, reach | unknowns_in(*more)
    return tuple(linked)


def _split(decision: Decision) -> tuple[Expr, int] | None:
    """A whole unknown that was given a fraction, and the whole number below that."""
    values = (decision.point or {}).items()
    broken = ((x, math.floor(at)) for x, at in values if terms.is_whole(x) and at.denominator > 1)
    return next(broken, None)


def _by_monomials(lemma: Statement) -> Statement:
    """Each product is an unknown of its own, which makes it linear."""
    parts = (each.as_coeff_Mul() for each in sympy.Add.make_args(lemma.left))
    flat = (terms.product(size, Opaque(x) if terms.is_compound(x) else x) for size, x in parts)
    return Statement(terms.total(*flat), lemma.relation, lemma.right)
