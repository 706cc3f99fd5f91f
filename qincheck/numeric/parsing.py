"""Text and Python values to exact fractions, within limits that are checked first."""

import math
import numbers
import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.numeric.arithmetic import Enclosed

MAX_DIGITS = 50_000
MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))

_DECIMAL = re.compile(r"[+-]?(\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


def parse_number(value: object, name: str) -> Fraction:
    """The exact value of `0.1`, `1e30`, `3/4` or a Python number. `name` is for the error."""
    if isinstance(value, bool):
        raise _not_a_number(value, name)
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, numbers.Real):
        number = _from_float(float(value), name)
    elif isinstance(value, str | Decimal):
        number = _from_text(str(value).strip(), name)
    elif isinstance(value, Enclosed):
        raise InputError(
            f"{name} {quoted(value)} is not exact; round it, with setting.round_up(value) "
            "for 20 digits, round(value, 2) for cents or math.ceil(value) for a whole number"
        )
    else:
        raise _not_a_number(value, name)
    if size_in_bits(number) > MAX_BITS:
        raise _too_long(value, name)
    return number


def parse_whole(value: object, name: str, low: int, high: int) -> int:
    with suppress(InputError):
        number = parse_number(value, name)
        if number.denominator == 1 and low <= number <= high:
            return int(number)
    raise InputError(
        f"{name} {quoted(value)} is not allowed; use a whole number from {low} to {high}"
    )


def size_in_bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _from_float(value: float, name: str) -> Fraction:
    if not math.isfinite(value):
        raise _not_a_number(value, name)
    # A float that prints short was typed as a decimal (0.1); any other was computed (2**-40).
    short = f"{value:.15g}"
    return Fraction(short) if float(short) == value else Fraction(value)


def _from_text(text: str, name: str) -> Fraction:
    top, slash, bottom = text.partition("/")
    numerator = _from_decimal(top.strip(), text, name)
    denominator = _from_decimal(bottom.strip(), text, name) if slash else 1
    if denominator == 0:
        raise InputError(f"{name} {quoted(text)} divides by zero; use a denominator above 0")
    return numerator / denominator


def _from_decimal(part: str, text: str, name: str) -> Fraction:
    match = _DECIMAL.fullmatch(part)
    if match is None:
        raise _not_a_number(text, name)
    digits, exponent = match[1], match[2] or "0"
    if len(digits) > MAX_DIGITS + 2 or len(exponent) > 12 or abs(int(exponent)) > MAX_DIGITS:
        raise _too_long(text, name)
    return Fraction(Decimal(part))  # Unlike int(), Decimal reads any number of digits.


def _not_a_number(value: object, name: str) -> InputError:
    return InputError(f"{name} {quoted(value)} is not a number; write one like 10, 0.25 or 1/4")


def _too_long(value: object, name: str) -> InputError:
    return InputError(
        f"{name} {quoted(value)} is beyond the limit; use a number of at most {MAX_DIGITS:,} digits"
    )
