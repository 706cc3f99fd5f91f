"""Powers and roots that are exact where they can be, and certified where not."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import fmpz

from qincheck.numeric.approximate import Approximate, approximate
from qincheck.numeric.parsing import parse_number, size_in_bits

_EXACT_BITS = 2048


def power(base: Any, exponent: Any) -> Any:
    """`base` to the power `exponent`, where `**` on fractions would give a float.

    Both are whole numbers, fractions or `Approximate` values; a float such as 0.5 is read as the
    decimal that it prints as. The result is a `Fraction` if it is rational and, unless the base is
    as long, has at most about 600 digits. Otherwise it is an `Approximate`.
    """
    base, exponent = _read(base, "base"), _read(exponent, "exponent")
    if type(base) is not Fraction or not isinstance(exponent, Fraction | Approximate):
        return base**exponent  # A chance inside `round_up`, or a symbol, has its own powers.
    if type(exponent) is Fraction and (root := _root(base, exponent.denominator)) is not None:
        bits = size_in_bits(root)
        if bits == 1 or bits * abs(exponent.numerator) <= max(_EXACT_BITS, size_in_bits(base)):
            return root**exponent.numerator
    return approximate(base) ** exponent


def _read(value: Any, name: str) -> Any:
    if type(value) is int:
        return Fraction(value)
    if type(value) is Fraction or not isinstance(value, numbers.Real | Decimal | str):
        return value
    return parse_number(value, f"a power's {name}")


def _root(number: Fraction, degree: int) -> Fraction | None:
    if degree == 1:
        return number
    top, bottom = number.as_integer_ratio()
    if top < 0 or (top_root := _whole_root(top, degree)) is None:
        return None
    bottom_root = _whole_root(bottom, degree)
    return None if bottom_root is None else Fraction(top_root, bottom_root)


def _whole_root(whole: int, degree: int) -> int | None:
    if whole.bit_length() <= degree:
        return whole if whole < 2 else None
    root = math.isqrt(whole) if degree == 2 else int(fmpz(whole).root(degree))
    return root if root**degree == whole else None
