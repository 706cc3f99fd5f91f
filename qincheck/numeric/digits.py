"""The decimal digits of a ball, whatever its exponent. Nothing here reads a global precision."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext

from flint import arb, fmpz

_FORMAT = re.compile(
    r"(?P<pad>.?[<>=^])?[-+ ]?z?#?0?(?P<width>\d*)[,_]?(?:\.(?P<places>\d+))?(?P<kind>[eEfFgG%]?)"
)
_DECIMALS = Context(28, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=0, clamp=0, traps=[])
_TINY, _HUGE = arb((1, -(2**31))), arb((1, 2**31))
_DOUBLE_DIGITS, _DOUBLE_EXPONENT = 15, 300


def whole_text(whole: int) -> str:
    # str() refuses integers of more than 4,300 digits.
    return str(whole) if whole.bit_length() < 2000 else str(fmpz(whole))


def sure_digits(ball: arb, most: int) -> int:
    """How many significant digits are right to within one unit of the last."""
    return max(0, min(most, (int(ball.rel_accuracy_bits()) - 3) * 3 // 10))


def ball_text(ball: arb, most: int) -> str:
    """Only digits that are right. Where none is, a bound on the distance from 0."""
    if digits := sure_digits(ball, most):
        return _midpoint_text(ball, digits)
    return f"0 ± 1e{whole_text(_exponent_above(ball))}"


def leading_digits(ball: arb, digits: int) -> tuple[int, int]:
    """(m, e): the midpoint is about m * 10**e, and m has no more than this many digits."""
    mantissa, _, exponent = _midpoint_text(ball, digits).partition("e")
    whole, _, places = mantissa.partition(".")
    return _whole(whole + places), _whole(exponent or "0") - len(places)


def formatted(ball: arb, spec: str, default_digits: int) -> str:
    """As `format` of a float. If that would show unsure digits, the sure ones stand instead."""
    if (parts := _FORMAT.fullmatch(spec)) is None:
        raise ValueError(f"invalid format specifier {spec!r} for a real number")
    kind, places = parts["kind"].lower(), int(parts["places"] or 6)
    exponent = _exponent_above(ball)
    if kind in ("f", "%"):
        places += 2 * (kind == "%")
        wanted = exponent + places
        if wanted < 0 or ball == 0:
            return format(0.0, spec)
    elif kind or parts["places"]:
        wanted = max(places + (kind == "e"), 1)
    else:
        wanted = sure_digits(ball, default_digits) or 1
    sure = sure_digits(ball, min(wanted, 100_000) + 10)
    if sure >= max(wanted, 1) and (ball == 0 or _TINY < ball < _HUGE or _TINY < -ball < _HUGE):
        if wanted <= _DOUBLE_DIGITS and abs(exponent) < _DOUBLE_EXPONENT and spec and kind:
            return format(float(ball), spec)
        with localcontext(_DECIMALS):
            digits = sure if kind or parts["places"] else wanted
            return format(Decimal(_midpoint_text(ball, digits)), spec)
    text = ball_text(ball, min(max(wanted, 1), default_digits))
    return format(text, f"{(parts['pad'] or '>').replace('=', '>')}{parts['width']}")


def _midpoint_text(ball: arb, digits: int) -> str:
    middle = ball.mid()
    if _TINY < middle < _HUGE or abs((binary := middle.man_exp())[1]) < 2**32:
        return str(middle.str(digits, radius=False))
    # Arb spends the digits of a huge exponent out of those asked for.
    scaled, _, shift = middle.mid_rad_10exp(digits + 6 + binary[1].bit_length())
    mantissa, _, exponent = arb(scaled).str(digits, radius=False).partition("e")
    return f"{mantissa}e{whole_text(int(shift) + int(exponent))}"


def _exponent_above(ball: arb) -> int:
    """An e, nearly the least, with all of the ball within 10**e of 0."""
    middle, radius, shift = ball.mid_rad_10exp(3)
    return len(str(abs(middle) + radius)) + int(shift)


def _whole(text: str) -> int:
    return int(text) if len(text) < 600 else int(fmpz(text.lstrip("+")))
