"""The numbers in results: a fraction where that is affordable, else a certified decimal."""

from __future__ import annotations

import math
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb

from qincheck.numeric.approximate import DIGITS as DIGITS
from qincheck.numeric.approximate import Approximate as Approximate
from qincheck.numeric.approximate import enclosing
from qincheck.numeric.arithmetic import ball_of
from qincheck.numeric.digits import leading_digits, sure_digits, whole_text

Quantity = Fraction | Approximate

_limit_lock = threading.Lock()
# One entry for each use in progress. The first is the limit that they all found.
_lifted_limits: list[int] = []


def is_sharp(ball: arb, digits: int = DIGITS) -> bool:
    """Whether the ball is narrow enough to fix that many digits."""
    return bool(ball.rel_accuracy_bits() >= 3.34 * digits + 20)


def certified(ball: arb, digits: int = DIGITS) -> Quantity | None:
    """The ball as a decimal, if it is sharp."""
    if not is_sharp(ball, digits):
        return None
    return Fraction(0) if ball == 0 else enclosing(ball, digits)


def exact_text(value: Quantity | int) -> str:
    """Every digit: `13152/5`, or the decimal as it was certified."""
    if isinstance(value, Approximate):
        return value.text
    top = whole_text(value.numerator)
    return top if value.denominator == 1 else f"{top}/{whole_text(value.denominator)}"


def plain_text(value: Fraction) -> str:
    """An exact number as people write it: a decimal if one of up to 40 places is exact."""
    if value.denominator == 1 or 10**40 % value.denominator:
        return exact_text(value)
    digits = whole_text(abs(value.numerator) * (10**40 // value.denominator)).rjust(41, "0")
    return f"{'-' if value < 0 else ''}{digits[:-40]}.{digits[-40:].rstrip('0')}"


def short_text(value: Quantity | int, digits: int = 6) -> str:
    """Rounded to `digits` significant digits, for people. A large sum of money keeps its cents."""
    if isinstance(value, Approximate):
        if not (digits := sure_digits(ball_of(value), digits)):
            return value.text
        whole, shift = leading_digits(ball_of(value), digits)
    else:
        if isinstance(value, Fraction) and 100 % value.denominator == 0 and 10**4 <= value < 10**12:
            digits = max(digits, 14) if digits >= 6 else digits
        value = Fraction(value)
        shift = _power_of_ten(value) + 1 - digits
        whole = round(_shifted(value, -shift))
    if not whole:
        return "0"
    sign, figures = "-" * (whole < 0), whole_text(abs(whole))
    exponent, figures = shift + len(figures) - 1, figures.rstrip("0")
    if not -5 <= exponent < max(digits, 12):
        return f"{sign}{figures[0]}{'.' * (len(figures) > 1)}{figures[1:]}e{whole_text(exponent)}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{figures}"
    units, places = figures[: exponent + 1].ljust(exponent + 1, "0"), figures[exponent + 1 :]
    return f"{sign}{units}{'.' * bool(places)}{places}"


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
        digits = sure_digits(ball_of(value), value._length)
        value, shift = leading_digits(ball_of(value), digits) if digits else (0, 0)
    number = Fraction(value)
    exponent = _power_of_ten(number)
    return _shifted(number, -exponent), exponent + shift if number else 0


@contextmanager
def long_integers_printed() -> Iterator[None]:
    """For libraries that print our numbers. Python's limit guards against sizes that we refuse."""
    with _limit_lock:
        _lifted_limits.append(sys.get_int_max_str_digits())
        sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        with _limit_lock:
            limit = _lifted_limits.pop()
            if not _lifted_limits:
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
