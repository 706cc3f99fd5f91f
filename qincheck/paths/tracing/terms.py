"""Symbols that compute as Python's `int` and `Fraction` do, and branch when they are compared."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from typing import Any, NoReturn

import sympy

from qincheck.numeric.parsing import parse_number
from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.proving.statements import Expr, Statement

Power = sympy.Function("power")
"""A power whose exponent is whole and not negative, and 1 at 0 ** 0. SymPy leaves it alone."""
Floor = sympy.Function("floor_of")

_LONGEST_LOOP = 64
_HIGHEST_POWER = 10_000
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Kind(Enum):
    """The Python type that a term would have. A sum or a product has the later of two."""

    INT = 1
    EITHER = 2
    """`int` or `Fraction` by its value, as a parameter with an `int` default is."""
    FRACTION = 3
    OTHER = 4
    """A chance with an error bound, or a SymPy number. Only its arithmetic is known."""


class WholeMatters(NotSymbolic):
    """It could be followed if the parameters were always fractions."""


class WholeGivesFloats(WholeMatters):
    pass


def expression(value: object) -> Expr:
    if isinstance(value, Term):
        return value.expr
    if isinstance(value, sympy.Expr):
        return value
    number = parse_number(value, "a reward")
    return sympy.Rational(number.numerator, number.denominator)


def with_powers(term: Expr) -> Expr:
    """In SymPy's own powers and floors, for people to read."""
    return sympy.S(term).replace(Power, sympy.Pow).replace(Floor, sympy.floor)


def term_of(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, int):
        return Term(sympy.Integer(int(value)), Kind.INT)
    if type(value) is Fraction:
        return Term(sympy.Rational(value.numerator, value.denominator), Kind.FRACTION)
    if type(value) is float:
        return Term(expression(value), _floating(f"it computes with the float {value}"))
    raise NotSymbolic("it combines a symbol with something that is no int and no Fraction")


def holds(left: Expr, relation: str, right: Expr) -> bool:
    if (gap := left - right).is_Rational:
        return bool(_RELATIONS[relation](gap.p, 0))
    return current().decide(Statement(sympy.S(left), relation, sympy.S(right)))


def power(base: object, exponent: object) -> Any:
    """Python's `**`. `Fraction` would turn into a float before it asked the symbol."""
    if not isinstance(base, Term) and not isinstance(exponent, Term):
        return base**exponent  # type: ignore[operator]
    low, high = term_of(base), term_of(exponent)
    by_fraction = high.kind is Kind.FRACTION and high.expr.is_Integer
    if high.kind is not Kind.INT and not by_fraction:
        return Term(low.expr**high.expr, _floating("it takes a power that may not be whole"))
    if holds(high.expr, ">=", 0):
        return Term(_raised(low.expr, high.expr), low.kind)
    _require_divisor(low)
    kind = _quotient_kind(low, high, "it raises an int to a negative power")
    return Term(1 / _raised(low.expr, -high.expr), kind)


def _raised(base: Expr, exponent: Expr) -> Expr:
    if base == 1 or (base == 0 and not exponent.is_Integer):
        return sympy.S.One if base == 1 or holds(exponent, "==", 0) else sympy.S.Zero
    if base.is_Rational and base < 0 and not exponent.is_Integer and current().trace.exact:
        sign = 1 if holds(exponent, "==", 2 * Floor(exponent / 2)) else -1
        return sign * _raised(-base, exponent)
    if not exponent.is_Integer:
        return Power(base, exponent)
    if exponent > _HIGHEST_POWER:
        raise NotSymbolic("it takes too high a power")
    return base**exponent


def _floating(reason: str, refusal: type[NotSymbolic] = NotSymbolic) -> Kind:
    trace = current().trace
    if trace.exact:
        raise refusal(f"{reason}; use Fraction, since floats round")
    trace.floats = True
    return Kind.OTHER


def _joint(first: Term, second: Term) -> Kind:
    return Kind(max(first.kind.value, second.kind.value))


def _quotient_kind(top: Term, bottom: Term, deed: str) -> Kind:
    kind = _joint(top, bottom)
    if kind is Kind.INT:
        return _floating(f"{deed}, which gives a float")
    if kind is Kind.EITHER:
        return _floating(
            f"where a parameter is whole {deed}, which gives a float", WholeGivesFloats
        )
    return kind


def _require_divisor(divisor: Term, kind: Kind = Kind.FRACTION) -> None:
    known = Kind.OTHER not in (kind, divisor.kind)
    if (known or current().trace.exact) and holds(divisor.expr, "==", 0):
        raise ZeroDivisionError if known else NotSymbolic("it may divide by 0")


def _quotient(top: Term, bottom: Term) -> Term:
    _require_divisor(bottom, top.kind)
    return Term(top.expr / bottom.expr, _quotient_kind(top, bottom, "it divides an int by an int"))


def floor_of(term: Term) -> Term:
    if term.kind is Kind.OTHER:
        raise NotSymbolic("it rounds a chance, a float or a SymPy number")
    if term.kind is Kind.INT:
        return term
    exact = term.expr.replace(_is_inverse_power, _as_a_power)
    return Term(sympy.floor(exact) if exact.is_Rational else Floor(exact), Kind.INT)


def _is_inverse_power(part: Expr) -> bool:
    is_inverse = part.is_Pow and part.exp == -1 and part.base.func == Power
    return bool(is_inverse and part.base.args[0].is_Rational and part.base.args[0] != 0)


def _as_a_power(inverse: Expr) -> Expr:
    """The solver then has no quotient to deal with."""
    base, exponent = inverse.base.args
    return Power(1 / base, exponent)


def _floor_quotient(top: Term, bottom: Term) -> Term:
    _require_divisor(bottom, top.kind)
    kind = max(_joint(top, bottom).value, Kind.FRACTION.value)
    return floor_of(Term(top.expr / bottom.expr, Kind(kind)))


def _remainder(top: Term, bottom: Term) -> Term:
    return Term(top.expr - bottom.expr * _floor_quotient(top, bottom).expr, _joint(top, bottom))


def _shift(apply: Callable[[Term, Term], Term]) -> Callable[[Term, Term], Term]:
    def shifted(value: Term, places: Term) -> Term:
        if _joint(value, places) is not Kind.INT or places < 0:
            raise NotSymbolic("it shifts what may not be an int, or by a negative count")
        return apply(value, Term(_raised(sympy.Integer(2), places.expr), Kind.INT))

    return shifted


def _ring(apply: Callable[[Expr, Expr], Expr]) -> Callable[[Term, Term], Term]:
    return lambda first, second: Term(apply(first.expr, second.expr), _joint(first, second))


def _both_ways(apply: Callable[[Term, Term], Term]) -> tuple[Any, Any]:
    def forward(self: Term, other: object) -> Any:
        return NotImplemented if isinstance(other, list | tuple) else apply(self, term_of(other))

    def backward(self: Term, other: object) -> Any:
        return NotImplemented if isinstance(other, list | tuple) else apply(term_of(other), self)

    return forward, backward


def _comparison(relation: str) -> Any:
    def method(self: Term, other: object) -> bool:
        if relation in ("==", "!=") and (other is None or type(other) in (str, tuple, list)):
            return relation == "!="
        if self.kind is Kind.OTHER or (isinstance(other, Term) and other.kind is Kind.OTHER):
            raise NotSymbolic("it branches on a chance, a float or a SymPy number")
        if type(other) is float:  # Python compares with a float's exact value.
            if not math.isfinite(other):
                return bool(_RELATIONS[relation](0, other))
            other = Fraction(other)
        return holds(self.expr, relation, term_of(other).expr)

    return method


def refusing(deed: str) -> Any:
    def method(*_: object) -> NoReturn:
        raise NotSymbolic(deed)

    return method


class Term:
    __slots__ = ("expr", "kind")

    def __init__(self, expr: Expr, kind: Kind = Kind.FRACTION) -> None:
        self.expr, self.kind = expr, kind

    __add__, __radd__ = _both_ways(_ring(operator.add))
    __sub__, __rsub__ = _both_ways(_ring(operator.sub))
    __mul__, __rmul__ = _both_ways(_ring(operator.mul))
    __truediv__, __rtruediv__ = _both_ways(_quotient)
    __floordiv__, __rfloordiv__ = _both_ways(_floor_quotient)
    __mod__, __rmod__ = _both_ways(_remainder)
    __lshift__, __rlshift__ = _both_ways(_shift(operator.mul))
    __rshift__, __rrshift__ = _both_ways(_shift(_floor_quotient))
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__, __ne__ = _comparison("=="), _comparison("!=")
    __hash__ = refusing("it hashes a symbol")
    __repr__ = __str__ = __format__ = refusing("it prints a symbol")
    __float__ = __complex__ = refusing("it turns a symbol into a float")
    __int__ = __round__ = __floor__ = __ceil__ = __trunc__ = refusing("it rounds a symbol")

    def __deepcopy__(self, memo: object = None) -> Term:
        return self

    __copy__ = __deepcopy__

    def __neg__(self) -> Term:
        return Term(-self.expr, self.kind)

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return self if self >= 0 else -self

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __index__(self) -> int:
        """Each value in turn, where the branches so far leave only a few."""
        if self.kind is not Kind.INT:
            refusal = WholeMatters if self.kind is Kind.EITHER else NotSymbolic
            raise refusal("it counts or indexes with a number that may not be whole")
        if self > _LONGEST_LOOP or self < -_LONGEST_LOOP:
            raise NotSymbolic("it counts or loops up to a symbol")
        return self.among(-_LONGEST_LOOP, _LONGEST_LOOP)

    def among(self, low: int, high: int) -> int:
        """The value of a whole term that is known to lie from `low` to `high`."""
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self <= middle else (middle + 1, high)
        return low
