"""Conditions on traced rewards as SMT-LIB text, which is exactly what Z3 is then given.

A power with a symbolic exponent becomes a variable, with true facts about it. So `unsat` is a
proof, while a model is a witness only once its powers have their real values.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.terms import Floor, Power
from qincheck.proving.solver import solve
from qincheck.proving.statements import Expr, Statement, text_of

Point = Mapping[Expr, Fraction]

_ZERO = Fraction(0)
_WORK = 1_500_000
_QUICK_WORK = 100_000
_REFINEMENTS = 16
_MOST_POWERS = 40
_MOST_DEFEATS = 6
"""Each costs a whole budget of work."""
_HIGHEST_EXACT_POWER = {True: 3000, False: 40}
"""By whether the base is a number."""


@dataclass(frozen=True)
class Answer:
    status: str
    """`unsat`, `sat` with a point, or `unknown` perhaps with a guess at one."""
    text: str
    point: Point | None = None


class Problem:
    def __init__(self) -> None:
        self._names: dict[Expr, str] = {}
        self._facts: list[str] = []
        self._powers: list[Expr] = []
        self._texts: dict[Expr, str] = {}
        self._defeats = 0
        self._is_linear = True

    def term(self, term: Expr) -> str:
        if term not in self._texts:
            self._texts[term] = self._written(sympy.S(term))
        return self._texts[term]

    def says(self, statement: Statement) -> str:
        left, relation, right = statement.left, statement.relation, statement.right
        if relation == "!=":
            return any_of(self.says(Statement(left, each, right)) for each in "<>")
        if relation in ("<", ">") and _is_whole(left) and _is_whole(right):
            right, relation = right + (1 if relation == ">" else -1), relation + "="
        return f"({relation.replace('==', '=')} {self.term(left)} {self.term(right)})"

    def either_way(self, statement: Statement) -> str:
        """Over the reals, this rules out the gap between two whole numbers."""
        left, right = statement.left, statement.right
        return any_of(self.says(Statement(left, each, right)) for each in ("<", "==", ">"))

    def text(self, assertions: Sequence[str], whole: bool = True) -> str:
        """Without `whole`, integers range over the reals, which can only add solutions."""
        lines = []
        for term, name in self._names.items():
            sort = "Int" if whole and _is_whole(term) else "Real"
            lines.append(f"(declare-const {name} {sort})")
            lines[-1] += "" if term.is_Symbol else f" ; {text_of(term)!a}"
        lines += [f"(assert {each})" for each in (*self._facts, *assertions)]
        return "\n".join([*lines, "(check-sat)", ""])

    def solve(self, assertions: Sequence[str]) -> Answer:
        wholes_help = True
        for _ in range(_REFINEMENTS):
            answer = self._once(assertions, whole=False, work=_WORK)
            is_open = answer.status == "unknown" or (answer.point and self._is_split(answer.point))
            # With products of unknowns, some versions of Z3 search the integers past any budget.
            if is_open and wholes_help and self._is_linear:
                second = self._once(assertions, whole=True, work=_WORK // 3)
                wholes_help = second.status != "unknown"
                answer = second if wholes_help else answer
            if answer.point is None or not (facts := list(self._corrections(answer.point))):
                return answer
            if not (new := [fact for fact in facts if fact not in self._facts]):
                break
            self._facts += new
        return Answer("unknown", answer.text, answer.point)

    def may_hold(self, assertions: Sequence[str]) -> bool:
        whole = self._is_linear and not self._powers
        return self._once(assertions, whole, _QUICK_WORK).status != "unsat"

    def _once(self, assertions: Sequence[str], whole: bool, work: int) -> Answer:
        text = self.text(assertions, whole)
        if self._defeats >= _MOST_DEFEATS:
            return Answer("unknown", text)
        found = solve(text, self._is_linear, work)
        self._defeats += found.status == "unknown"
        if found.status != "sat":
            return Answer(found.status, text)
        point = {term: found.values.get(name, _ZERO) for term, name in self._names.items()}
        return Answer("sat", text, point)

    def _written(self, term: Expr) -> str:
        if term.is_Rational:
            top, bottom = (text_of(sympy.Integer(x)) for x in (abs(term.p), term.q))
            size = top if term.q == 1 else f"(/ {top}.0 {bottom}.0)"
            return f"(- {size})" if term.p < 0 else size
        if term.is_Pow or (term.is_Mul and sum(not x.is_Rational for x in term.args) > 1):
            self._is_linear = False
        if term.is_Add or term.is_Mul:
            return f"({'+' if term.is_Add else '*'} {' '.join(map(self.term, term.args))})"
        if term.is_Pow and term.exp.is_Integer:
            factors = [self.term(term.base)] * abs(int(term.exp))
            product = f"(* {' '.join(factors)})" if len(factors) > 1 else factors[0]
            return product if term.exp > 0 else f"(/ 1.0 {product})"
        if not (term.is_Symbol or isinstance(term, AppliedUndef)):
            raise NotSymbolic(f"it branches on {text_of(term)}")
        label = term.name if term.name.isascii() and term.name.isidentifier() else "x"
        name = self._names[term] = self._texts[term] = f"{label}.{len(self._names)}"
        if term.func == Floor:
            inner, scale = term.args[0].as_numer_denom()
            if not (scale.is_Integer and scale > 0):
                inner, scale = term.args[0], 1
            ends = Statement(scale * term, "<=", inner), Statement(inner, "<", scale * (term + 1))
            self._facts.append(all_of(map(self.says, ends)))
        elif term.func == Power:
            self._note_power(term)
        return name

    def _note_power(self, power: Expr) -> None:
        if len(self._powers) >= _MOST_POWERS:
            raise NotSymbolic("it takes too many different powers")
        self._powers.append(power)
        facts = list(_about_one(power))
        for other in self._powers[:-1]:
            facts += [fact for pair in permutations((power, other)) for fact in _about_two(*pair)]
        self._facts += [self._implication(*fact) for fact in facts]
        steps = (Statement(power.args[1], ">", sympy.Integer(at)) for at in (0, 1))
        self._facts += map(self.either_way, steps)

    def _implication(self, *parts: tuple[Any, str, Any]) -> str:
        *given, then = (self.says(Statement(sympy.S(a), sign, sympy.S(b))) for a, sign, b in parts)
        return f"(=> {all_of(given)} {then})"

    def _is_split(self, point: Point) -> bool:
        return any(_is_whole(term) and value.denominator > 1 for term, value in point.items())

    def _corrections(self, point: Point) -> Iterator[str]:
        """True facts that rule out this point, unless it is a real one."""
        for term, value in point.items():
            if _is_whole(term) and value.denominator > 1:
                yield self._implication(
                    (term, ">", math.floor(value)), (term, ">=", math.ceil(value))
                )
        numbers = {term: sympy.Rational(value) for term, value in point.items()}
        for power in self._powers[:]:
            base, exponent = (part.xreplace(numbers) for part in power.args)
            if not (exponent.is_Integer and exponent >= 0 and base.is_Rational):
                continue
            highest = _HIGHEST_EXACT_POWER[bool(power.args[0].is_Rational)]
            if exponent > highest or base**exponent != numbers[power]:
                # Doubling as well reaches a far threshold in a few rounds.
                for at in {min(int(exponent) * times, highest) for times in (1, 2)}:
                    yield from (self._implication(*fact) for fact in _around(power, at))


@dataclass(frozen=True)
class Conditions:
    """A `Domain` of several symbols."""

    statements: tuple[Statement, ...]

    def where(self, condition: Statement) -> Conditions | None:
        if condition in self.statements:
            return self
        problem, statements = Problem(), (*self.statements, condition)
        return (
            Conditions(statements)
            if problem.may_hold(list(map(problem.says, statements)))
            else None
        )


def all_of(parts: Iterable[str]) -> str:
    return f"(and true {' '.join(parts)})"


def any_of(parts: Iterable[str]) -> str:
    return f"(or false {' '.join(parts)})"


_Fact = tuple[tuple[Any, str, Any], ...]
"""The last comparison follows from the others, for powers with whole exponents."""


def _about_one(power: Expr) -> Iterator[_Fact]:
    base, exponent = power.args
    counts = (exponent, ">=", 0)
    yield counts, (base, ">", 0), (power, ">", 0)
    yield (exponent, "==", 0), (power, "==", 1)
    yield counts, (base, "!=", 0), (power, "!=", 0)
    yield (exponent, ">", 0), (base, "==", 0), (power, "==", 0)
    yield from _around(power, 1)
    yield (
        counts,
        (base, ">=", 1),
        (power, ">=", 1 + exponent * (base - 1) if base.is_Rational else 1),
    )


def _around(power: Expr, at: int) -> Iterator[_Fact]:
    base, exponent = power.args
    yield (exponent, "==", at), (power, "==", base**at)
    for limits, more, less in _slopes(base):
        yield *limits, (exponent, ">", at), (power, more, base ** (at + 1))
        if at:
            yield *limits, (exponent, ">=", 0), (exponent, "<", at), (power, less, base ** (at - 1))


def _about_two(first: Expr, second: Expr) -> Iterator[_Fact]:
    (base, exponent), (other_base, other_exponent) = first.args, second.args
    gap, counts = sympy.expand(other_exponent - exponent), (exponent, ">=", 0)
    if base == other_base and gap.is_Integer:
        if 0 <= gap <= _HIGHEST_EXACT_POWER[bool(base.is_Rational)]:
            yield counts, (second, "==", first * base**gap)
    elif base == other_base:
        yield counts, (gap, "==", 0), (second, "==", first)
        for limits, more, _ in _slopes(base):
            yield *limits, counts, (gap, ">", 0), (second, more, first * base)
    elif gap == 0:
        yield counts, (base, ">=", 0), (base, "<=", other_base), (first, "<=", second)


def _slopes(base: Expr) -> Iterator[tuple[_Fact, str, str]]:
    """For each kind of base: how a higher power compares, and how a lower one does."""
    yield ((base, ">=", 1),), ">=", "<="
    yield ((base, ">=", 0), (base, "<=", 1)), "<=", ">="


def _is_whole(term: Expr) -> bool:
    if term.is_Add or term.is_Mul:
        return all(map(_is_whole, term.args))
    return bool(term.is_Integer or (term.is_Symbol and term.is_integer) or term.func == Floor)
