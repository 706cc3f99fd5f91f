"""The numbers in results: a fraction where that is affordable, else a certified decimal."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import total_ordering

from flint import arb, fmpz

DIGITS = 20


@total_ordering
@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Approximate:
    """A decimal that is right to within one unit of its last digit.

    It is no `Decimal` because a chance on a deep tree can have an exponent of 60 digits.
    """

    _binary: tuple[int, int]
    """m and e of a number m * 2**e that is far nearer the truth than the digits can show."""
    _length: int

    @property
    def text(self) -> str:
        number, digits = arb(self._binary), self._length
        if abs(self._binary[1]) < 2**32:
            return str(number.str(digits, radius=False))
        # Arb spends the digits of a huge exponent out of those asked for.
        middle, _, shift = number.mid_rad_10exp(digits + 6 + self._binary[1].bit_length())
        mantissa, _, exponent = arb(middle).str(digits, radius=False).partition("e")
        return f"{mantissa}e{_digits(int(shift) + int(exponent))}"

    def __repr__(self) -> str:
        return f"<Approximate {self.text}>"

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
    if ball.rel_accuracy_bits() < 3.33 * digits + 20:
        return None
    mantissa, exponent = ball.mid().man_exp()
    return Approximate((int(mantissa), int(exponent)), digits) if mantissa else Fraction(0)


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
    """Rounded to `digits` significant digits, for people. A large sum of money keeps its cents."""
    if isinstance(value, Fraction) and 100 % value.denominator == 0 and 10**4 <= value < 10**12:
        digits = max(digits, 14) if digits >= 6 else digits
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
    places = digits - 1 - _power_of_ten(value)
    return _shifted(to_whole(_shifted(value, places)), -places)


def scientific(value: Quantity | int | float) -> tuple[Fraction, int]:
    """(m, e) with value = m * 10**e and 1 <= |m| < 10, or (0, 0)."""
    shift = 0
    if isinstance(value, Approximate):
        digits, _, power = value.text.partition("e")
        value, shift = Fraction(Decimal(digits)), int(Decimal(power or 0))
    number = Fraction(value)
    exponent = _power_of_ten(number)
    return _shifted(number, -exponent), exponent + shift if number else 0


@contextmanager
def long_integers_printed() -> Iterator[None]:
    """For libraries that print our numbers. Python's limit guards against sizes that we refuse."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _power_of_ten(number: Fraction) -> int:
    top, bottom = abs(number.numerator), number.denominator
    if not top:
        return 0
    nearest = round(math.log10(top) - math.log10(bottom))
    below: bool = top * 10**-nearest < bottom if nearest < 0 else top < bottom * 10**nearest
    return nearest - below


def _shifted(number: Fraction | int, places: int) -> Fraction:
    if places < 0:
        return Fraction(number.numerator, number.denominator * 10**-places)
    return Fraction(number.numerator * 10**places, number.denominator)


def _order_key(value: Quantity | int | float) -> tuple[int, int, Fraction]:
    mantissa, exponent = scientific(value)
    sign = (mantissa > 0) - (mantissa < 0)
    return sign, sign * exponent, mantissa


def _digits(whole: int) -> str:
    # str() refuses integers of more than 4,300 digits.
    return str(whole) if whole.bit_length() < 2000 else str(fmpz(whole))
