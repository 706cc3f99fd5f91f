"""Telling a gain from the rounding of floats.

A plan may hide a float, as in `Fraction(0.1 * stake)`. So a replay also runs it on stakes that
notice floats, and that keep arithmetic with them exact wherever they can.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from qincheck.numeric.parsing import parse_number
from qincheck.numeric.powers import power
from qincheck.numeric.quantity import Quantity, rounded

MARGIN = Fraction(1, 10**10)
"""With floats, a difference below this share of the rewards involved is taken for rounding."""
NOTE = (
    "The plan uses floats, so figures are rounded, and a difference that rounding could explain "
    "is not counted. Use Fraction and qincheck.power to keep them certain."
)


@dataclass
class FloatUse:
    mixed: bool = False
    """A float met a stake, and was read as the decimal that it stands for."""
    converted: bool = False
    """A stake became a float, as in `math.sqrt`."""


_use: ContextVar[FloatUse] = ContextVar("floats")


@contextmanager
def watching() -> Iterator[FloatUse]:
    token = _use.set(use := FloatUse())
    try:
        yield use
    finally:
        _use.reset(token)


def _watched(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def method(self: Fraction, other: object) -> object:
        if isinstance(other, float) and math.isfinite(other):
            _use.get(FloatUse()).mixed = True
            other = parse_number(other, "a number in the plan")
        result = operation(self, other)
        return Watched(result) if type(result) is Fraction else result

    return method


def _power(base: Any, exponent: Any) -> object:
    if isinstance(base, Fraction | int) and getattr(exponent, "denominator", None) == 1:
        return Fraction(base) ** int(exponent)
    return power(base, exponent)


class Watched(Fraction):
    """A stake, or a number made from one."""

    __slots__ = ()

    __add__ = __radd__ = _watched(Fraction.__add__)
    __mul__ = __rmul__ = _watched(Fraction.__mul__)
    __sub__, __rsub__ = _watched(Fraction.__sub__), _watched(Fraction.__rsub__)
    __truediv__, __rtruediv__ = _watched(Fraction.__truediv__), _watched(Fraction.__rtruediv__)
    __floordiv__, __rfloordiv__ = _watched(Fraction.__floordiv__), _watched(Fraction.__rfloordiv__)
    __mod__, __rmod__ = _watched(Fraction.__mod__), _watched(Fraction.__rmod__)
    __pow__, __rpow__ = _watched(_power), _watched(lambda self, base: _power(base, self))

    def __neg__(self) -> Fraction:
        return Watched(-self.numerator, self.denominator)

    def __abs__(self) -> Fraction:
        return -self if self < 0 else self

    def __float__(self) -> float:
        _use.get(FloatUse()).converted = True
        return self.numerator / self.denominator


def looks_rounded(value: Quantity) -> bool:
    """Whether a fraction has the 53 bits of a float, give or take a few trailing zeros."""
    if not isinstance(value, Fraction) or value.denominator.bit_count() != 1:
        return False
    return value.denominator > 1 and 44 <= value.numerator.bit_length() <= 53


def tidy(value: Quantity) -> Quantity:
    """Without the digits that are only the rounding of a float."""
    return rounded(value, 14, round) if isinstance(value, Fraction) and value else value
