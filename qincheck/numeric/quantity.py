"""The numbers in results: a fraction where that is affordable, else a certified decimal."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import total_ordering

from flint import arb, fmpz

DIGITS = 20


@total_ordering
@dataclass(frozen=True, eq=False)
class Approximate:
    """A decimal that is right to within one unit of its last digit.

    It is no `Decimal` because a chance on a deep tree can have an exponent of 60 digits.
    """

    text: str

    def __str__(self) -> str:
        return self.text

    def __float__(self) -> float:
        return float(self.text)

    def __hash__(self) -> int:
        return hash(float(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Approximate | Fraction | int | float):
            return NotImplemented
        return _order_key(self) == _order_key(other)

    def __lt__(self, other: Quantity | int | float) -> bool:
        return _order_key(self) < _order_key(other)


Quantity = Fraction | Approximate


def certified(ball: arb, digits: int = DIGITS) -> Quantity | None:
    """The ball as a decimal, if it is narrow enough to fix that many digits."""
    if ball.is_zero():
        return Fraction(0)
    if ball.rel_accuracy_bits() < 3.33 * digits + 20:
        return None
    # Arb spends the digits of a huge exponent out of those asked for.
    spare = 6 + ball.mid().man_exp()[1].bit_length()
    middle, radius, shift = ball.mid_rad_10exp(digits + spare)
    surplus = len(str(abs(middle))) - digits
    if surplus < 1 or 2 * radius >= 10**surplus:
        return None
    text = str((abs(middle) + 5 * 10 ** (surplus - 1)) // 10**surplus)
    exponent = int(shift) + surplus + len(text) - 1
    sign, text = "-" if middle < 0 else "", text[:digits]
    if 0 <= exponent < digits - 1:
        return Approximate(f"{sign}{text[: exponent + 1]}.{text[exponent + 1 :]}")
    if -5 <= exponent < 0:
        return Approximate(f"{sign}0.{'0' * (-exponent - 1)}{text}")
    return Approximate(f"{sign}{text[0]}.{text[1:]}e{_digits(exponent)}")


def exact_text(value: Quantity | int) -> str:
    """Every digit: `13152/5`, or the decimal as it was certified."""
    if isinstance(value, Approximate):
        return value.text
    top = _digits(value.numerator)
    return top if value.denominator == 1 else f"{top}/{_digits(value.denominator)}"


def plain_text(value: Fraction) -> str:
    """An exact number as people write it: a decimal if one of up to 40 places is exact."""
    if value.denominator == 1 or 10**40 % value.denominator:
        return exact_text(value)
    digits = _digits(abs(value.numerator) * (10**40 // value.denominator)).rjust(41, "0")
    return f"{'-' if value < 0 else ''}{digits[:-40]}.{digits[-40:].rstrip('0')}"


def short_text(value: Quantity | int, digits: int = 6) -> str:
    """Rounded to `digits` significant digits, for people."""
    mantissa, exponent = scientific(value)
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(mantissa.numerator), Decimal(mantissa.denominator))
    if -5 <= exponent < max(digits, 12):
        return f"{context.normalize(context.scaleb(rounded, exponent)):f}"
    if abs(rounded) == 10:
        rounded, exponent = rounded / 10, exponent + 1
    return f"{context.normalize(rounded):f}e{_digits(exponent)}"


def distinct_texts(first: Quantity, second: Quantity) -> tuple[str, str]:
    """Both rounded for people, with enough digits, up to 60, to tell them apart."""
    for digits in (6, 9, 12, 20, 30, 45, 60):
        texts = short_text(first, digits), short_text(second, digits)
        if texts[0] != texts[1]:
            return texts
    return short_text(first), short_text(second)


def rounded(value: Fraction, digits: int, to_whole: Callable[[Fraction], int]) -> Fraction:
    """To that many significant digits, by `math.ceil`, `math.floor` or `round`."""
    unit = Fraction(10) ** (scientific(value)[1] + 1 - digits)
    return to_whole(value / unit) * unit


def scientific(value: Quantity | int | float) -> tuple[Fraction, int]:
    """(m, e) with value = m * 10**e and 1 <= |m| < 10, or (0, 0)."""
    shift = 0
    if isinstance(value, Approximate):
        digits, _, power = value.text.partition("e")
        value, shift = Fraction(Decimal(digits)), int(Decimal(power or 0))
    number = Fraction(value)
    if number == 0:
        return number, 0
    exponent = math.floor(math.log10(abs(number.numerator)) - math.log10(number.denominator))
    mantissa = number / Fraction(10) ** exponent
    if abs(mantissa) >= 10:
        return mantissa / 10, exponent + 1 + shift
    if abs(mantissa) < 1:
        return mantissa * 10, exponent - 1 + shift
    return mantissa, exponent + shift


def _order_key(value: Quantity | int | float) -> tuple[int, int, Fraction]:
    mantissa, exponent = scientific(value)
    sign = (mantissa > 0) - (mantissa < 0)
    return sign, sign * exponent, mantissa


def _digits(whole: int) -> str:
    # str() refuses integers of more than 4,300 digits.
    return str(whole) if whole.bit_length() < 2000 else str(fmpz(whole))
