"""Quotients of polynomials in one variable, as a kind of number."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy
from flint import fmpq_poly

from qincheck.numeric.arithmetic import Arithmetic, Number, to_fmpq
from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.proving.statements import Expr


class Ratio:
    """A quotient of polynomials, in lowest terms."""

    def __init__(self, top: Any, bottom: Any = 1) -> None:
        top, bottom = fmpq_poly(top), fmpq_poly(bottom)
        if bottom == 0:
            raise ZeroDivisionError
        common = top.gcd(bottom) * bottom[bottom.degree()]
        self.top, self.bottom = top // common, bottom // common

    def __add__(self, other: Any) -> Ratio:
        other = ratio_of(other)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Any) -> Ratio:
        other = ratio_of(other)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, power: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if power >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(power), bottom ** abs(power))

    def __sub__(self, other: Any) -> Ratio:
        return self + ratio_of(other) * -1

    def __rsub__(self, other: Any) -> Ratio:
        return ratio_of(other) - self

    def __truediv__(self, other: Any) -> Ratio:
        return self * ratio_of(other) ** -1

    def __rtruediv__(self, other: Any) -> Ratio:
        return ratio_of(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def __call__(self, x: Number) -> Number:
        return self.top(x) / self.bottom(x)


def ratio_of(value: Any) -> Ratio:
    return value if isinstance(value, Ratio) else Ratio([to_fmpq(value)])


class Ratios(Arithmetic):
    def number(self, value: Any) -> Number:
        return ratio_of(value)


SYMBOL = sympy.Symbol("x", real=True)
VARIABLE = Ratio([0, 1])


class Converter:
    """SymPy expressions to rational functions."""

    def __init__(self) -> None:
        self._seen: dict[Expr, Ratio] = {SYMBOL: VARIABLE}

    def __call__(self, term: Expr) -> Ratio:
        if term not in self._seen:
            self._seen[term] = self._converted(term)
        return self._seen[term]

    def _converted(self, term: Expr) -> Ratio:
        if term.is_Rational:
            return ratio_of(Fraction(term.p, term.q))
        if term.is_Add or term.is_Mul:
            return reduce(add if term.is_Add else mul, map(self, term.args))
        if not (term.is_Pow and term.exp.is_Integer):
            raise NotSymbolic("its rewards are not quotients of polynomials in it")
        return self(term.base) ** int(term.exp)
