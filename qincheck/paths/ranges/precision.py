"""The two kinds of rounded number that bounds are computed in.

Only + - * and / are used, which both IEEE 754 and `decimal` round correctly.
"""

from __future__ import annotations

import decimal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Doubles, decimals, whole numbers or truth values.
Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Precision:
    dtype: type
    digits: int
    divide: Callable[[int, int], Any]
    unit: Any
    """At least four times the relative error of one operation."""
    tiny: Any
    """Far more than an operation can lose to underflow."""
    slowdown: int = 1
    """About how many times longer than with doubles an operation takes."""

    @property
    def safety(self) -> Any:
        """Covers the rounding of a bound itself: up to a million operations on positive numbers."""
        return 1 + 2**21 * self.unit

    def number(self, value: Fraction | int) -> Any:
        return self.divide(value.numerator, value.denominator)

    def array(self, values: Iterable[Fraction | int]) -> Array:
        return np.array([self.number(value) for value in values], dtype=self.dtype)

    @contextmanager
    def active(self) -> Iterator[None]:
        # A double that overflows makes its bound infinite or NaN, and that settles nothing.
        with np.errstate(all="ignore"), decimal.localcontext(_context(self.digits)):
            yield


def _context(digits: int) -> decimal.Context:
    return decimal.Context(
        digits,
        decimal.ROUND_HALF_EVEN,
        decimal.MIN_EMIN,
        decimal.MAX_EMAX,
        clamp=0,
        traps=[decimal.DivisionByZero, decimal.InvalidOperation, decimal.Overflow],
    )


def _double(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        return np.inf if top > 0 else -np.inf


# The square of `tiny` is still a normal double; subnormal ones are many times slower.
DOUBLES = Precision(np.float64, 17, _double, 2.0**-51, 2.0**-400)


def decimals(digits: int) -> Precision:
    """Far slower than doubles, but nothing overflows."""
    unit, tiny = Decimal(f"2e{1 - digits}"), Decimal(f"1e{decimal.MIN_EMIN // 4}")
    return Precision(object, digits, _context(digits).divide, unit, tiny, slowdown=40)
