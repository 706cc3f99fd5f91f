"""A proof's formulas as exact numbers in one setting, to tie a definition to a real table."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import product

from sympy import Sum
from sympy.core.function import AppliedUndef

from qincheck.model.setting import Setting
from qincheck.numeric.parsing import size_in_bits
from qincheck.paths.theory import branching, game
from qincheck.paths.theory.steps import h, p
from qincheck.proving.kernel import Fact
from qincheck.proving.statements import Expr, Scope, Statement, text_of

Sequences = Mapping[Expr, Callable[..., Fraction | int]]
Point = Mapping[Expr, Fraction]

_RELATIONS = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt},
    **{"<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
# Stand-ins for the chances that a lemma's real symbols range over.
_REALS = (Fraction(1, 3), Fraction(3, 4))
# On a tree, the length of the exact chances is multiplied by the degree at each level.
_MOST_BITS = 50_000
_MOST_TERMS = 200


class NoValue(Exception):
    """A term that the definitions do not determine."""


class TooLong(NoValue):
    """A term whose exact value would take too long to compute."""


class Values:
    """A sequence's terms come from `sequences`, or else from the first equation that fits."""

    def __init__(
        self,
        setting: Setting,
        params: Mapping[Expr, Fraction],
        sequences: Sequences,
        definition: Iterable[Fact],
    ) -> None:
        self._depth, tree = len(setting.levels), setting.tree
        self._known = {
            h: Fraction(self._depth),
            p: setting.p,
            branching.d: Fraction(tree.degree),
            **params,
        }
        self._sequences: Sequences = {branching.c: tree.__getitem__, **sequences}
        self._equations = [
            fact
            for fact in (*game.GIVENS, *definition)
            if fact.statement.relation == "==" and isinstance(fact.statement.left, AppliedUndef)
        ]
        self._terms: dict[tuple[Expr, tuple[Fraction, ...]], Fraction] = {}

    def exception(self, statement: Statement, scope: Scope) -> str | None:
        """Where the statement is false, among whole values from -1 to just past the depth."""
        for point in self.points(statement, scope):
            if not self.holds(statement, point):
                free = sorted(point.keys() - self._known.keys(), key=str)
                where = ", ".join(f"{symbol} = {point[symbol]}" for symbol in free)
                return f"{statement} is false at {where}" if where else f"{statement} is false"
        return None

    def points(self, statement: Statement, scope: Scope) -> Iterator[Point]:
        symbols = statement.symbols.union(*(each.symbols for each in scope))
        free = sorted(symbols - self._known.keys(), key=str)
        whole = [Fraction(number) for number in range(-1, self._depth + 2)]
        for values in product(*(whole if symbol.is_integer else _REALS for symbol in free)):
            point = self._known | dict(zip(free, values, strict=True))
            if all(self.holds(condition, point) for condition in scope):
                yield point

    def holds(self, statement: Statement, point: Point) -> bool:
        left, right = (self.of(side, point) for side in (statement.left, statement.right))
        return bool(_RELATIONS[statement.relation](left, right))

    def of(self, term: Expr, point: Point | None = None) -> Fraction:
        point = self._known if point is None else point
        if term.is_Rational:
            return Fraction(term.p, term.q)
        if term in point:
            return point[term]
        if term.is_Add or term.is_Mul:
            parts = (self.of(part, point) for part in term.args)
            return Fraction(sum(parts) if term.is_Add else math.prod(parts))
        if term.is_Pow and (power := self.of(term.exp, point)).denominator == 1:
            base = self.of(term.base, point)
            if (size_in_bits(base) - 1) * abs(power) > _MOST_BITS:
                raise TooLong(f"{text_of(term)} has too many digits")
            return base ** int(power)
        if isinstance(term, Sum) and len(term.limits) == 1:
            index, *ends = term.limits[0]
            low, high = (int(self.of(end, point)) for end in ends)
            if high - low > _MOST_TERMS:
                raise TooLong(f"{text_of(term)} has too many terms")
            points = ({**point, index: Fraction(number)} for number in range(low, high + 1))
            return Fraction(sum(self.of(term.function, each) for each in points))
        if isinstance(term, AppliedUndef):
            key = term.func, tuple(self.of(argument, point) for argument in term.args)
            if key not in self._terms:
                self._terms[key] = self._term(*key)
            return self._terms[key]
        raise NoValue(f"{text_of(term)} cannot be computed")

    def _term(self, sequence: Expr, arguments: tuple[Fraction, ...]) -> Fraction:
        if sequence in self._sequences and all(each.denominator == 1 for each in arguments):
            return Fraction(self._sequences[sequence](*map(int, arguments)))
        for fact in self._equations:
            left = fact.statement.left
            if left.func != sequence or len(left.args) != len(arguments):
                continue
            pairs = list(zip(left.args, arguments, strict=True))
            point = {part: value for part, value in pairs if part.is_Symbol} | self._known
            fits = all(self.of(part, point) == value for part, value in pairs)
            if fits and all(self.holds(condition, point) for condition in fact.scope):
                return self.of(fact.statement.right, point)
        raise NoValue(f"nothing defines {text_of(sequence(*arguments))}")
