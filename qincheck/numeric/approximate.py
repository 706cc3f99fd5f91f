"""A real number that is known to lie in a narrow ball, and that never guesses."""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from hashlib import blake2b
from typing import Any

from flint import arb, fmpq

from qincheck.errors import InputError, OutOfScope
from qincheck.numeric.arithmetic import Enclosed, at_precision, to_fraction
from qincheck.numeric.digits import ball_text, formatted

DIGITS = 20
BITS = 192
_LARGEST_WHOLE = arb((1, 2**20))

Binary = tuple[int, int]


class Unsettled(OutOfScope, ArithmeticError):
    """The answer depends on digits that an `Approximate` does not have."""


def _raised(base: arb, exponent: arb) -> arb:
    if base > 0 or base == 0 or (exponent.is_exact() and exponent.contains_integer() and base < 0):
        if base == 0 and exponent < 0:
            raise ZeroDivisionError("0 to a negative power")
        return base**exponent
    if base < 0:
        raise InputError("a negative number has only whole powers; use a base of 0 or more")
    if exponent.is_exact() and exponent.contains_integer() and exponent >= 0:
        return arb(0, base.abs_upper() ** exponent) if exponent > 0 else arb(1)
    return arb.nan()


def _operators(exactly: Callable[[Any, Any], Any], tag: int) -> tuple[Any, Any]:
    """An operator and its reflection."""
    on_balls = _raised if exactly is operator.pow else exactly
    commutes = exactly in (operator.add, operator.mul)

    def combine(left: Any, right: Any, own: Approximate, other: object) -> Any:
        digits = own._length
        if type(other) is Approximate:
            digits = max(digits, other._length)
        elif type(other) not in (int, Fraction):
            if isinstance(other, float):
                return exactly(float(left), float(right))
            if not isinstance(other, numbers.Rational | Decimal):
                return NotImplemented
            plain = _rational(other)
            return exactly(own, plain) if own is left else exactly(plain, own)
        if own._exact is not None and on_balls is exactly:
            return exactly(own._exact, other) if own is left else exactly(other, own._exact)
        ball = at_precision(max(BITS, 4 * digits), _applied, on_balls, left, right)
        if not ball.is_finite():
            if exactly is operator.truediv and sign(right) == 0:
                raise ZeroDivisionError("division by zero")
            raise Unsettled(f"{left if on_balls is _raised else right} is too near 0 for this")
        first, second = _origin(left), _origin(right)
        if commutes and second < first:
            first, second = second, first
        return enclosing(ball, digits, hash((tag, first, second)))

    return (
        lambda self, other: combine(self, other, self, other),
        lambda self, other: combine(other, self, self, other),
    )


def _comparison(relation: Callable[[Any, Any], Any], opposite: Callable[[Any, Any], Any]) -> Any:
    def compare(self: Approximate, other: Any) -> Any:
        if isinstance(other, float | Decimal) and not _is_finite(other):
            return relation(0.0, float(other))
        if type(other) not in (Approximate, int, Fraction):
            if not isinstance(other, numbers.Rational | float | Decimal):
                return NotImplemented
            other = _rational(other)
        bits = max(BITS, self._ball.bits() + 64)
        ball = other._ball if type(other) is Approximate else at_precision(bits, _ball, other)
        if relation(self._ball, ball):
            return True
        if opposite(self._ball, ball):
            return False
        own, others = self._known(), other._known() if type(other) is Approximate else other
        if own is not None and others is not None:
            return relation(own, others)
        if type(other) is Approximate and self._identity() == other._identity():
            return relation(0, 0)
        raise Unsettled(
            f"{self} is too close to the other number to compare for certain; "
            "compare their float() values, or ask for exact ones"
        )

    return compare


class Approximate(Enclosed):
    """A real number with a proved error bound, for where a fraction is too long or impossible.

    It computes with whole numbers, fractions and its own kind, and with a float it gives a float.
    It prints only digits that are right to within one unit of the last. A comparison, `floor`,
    `ceil` or `round` is certain, or else raises an `InputError` that is an `ArithmeticError` too.
    Two values are equal if both are known exactly, or if one repeats the other's computation.
    """

    __slots__ = ("_exact", "_length", "_origin")

    _length: int
    """The most digits that are printed."""
    _origin: int
    """A fingerprint of the operations that gave it, by which a repeat is known."""
    _exact: Fraction | None

    def __init__(self, _binary: Binary, _length: int, _radius: Binary = (0, 0)) -> None:
        """From (m, e) for m * 2**e, as `pickle` does. Users get one from a result or `power`."""
        self._ball = arb(_binary, _radius) if _radius[0] else arb(_binary)
        self._length, self._origin, self._exact = _length, 0, None

    def __reduce__(self) -> tuple[object, ...]:
        arguments = _binary(self._ball.mid()), self._length, _binary(self._ball.rad())
        return Approximate, arguments, (None, {"_origin": self._origin, "_exact": self._exact})

    @property
    def text(self) -> str:
        return ball_text(self._ball, self._length)

    def __repr__(self) -> str:
        return f"<Approximate {self.text}>"

    def __str__(self) -> str:
        return self.text

    def __format__(self, spec: str) -> str:
        return formatted(self._ball, spec, self._length) if spec else self.text

    def __float__(self) -> float:
        return float(self._ball)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __hash__(self) -> int:
        if self._exact is not None:
            return hash(self._exact)
        if not self._ball.is_exact():
            return hash(self._identity())
        mantissa, exponent = _binary(self._ball)  # Python hashes a fraction by this residue.
        return hash(mantissa * pow(2, exponent, sys.hash_info.modulus))

    __add__, __radd__ = _operators(operator.add, 1)
    __sub__, __rsub__ = _operators(operator.sub, 2)
    __mul__, __rmul__ = _operators(operator.mul, 3)
    __truediv__, __rtruediv__ = _operators(operator.truediv, 4)
    __pow__, __rpow__ = _operators(operator.pow, 5)
    __lt__ = _comparison(operator.lt, operator.ge)
    __le__ = _comparison(operator.le, operator.gt)
    __gt__ = _comparison(operator.gt, operator.le)
    __ge__ = _comparison(operator.ge, operator.lt)
    __eq__ = _comparison(operator.eq, operator.ne)

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self / other)

    def __rfloordiv__(self, other: Any) -> Any:
        return math.floor(other / self)

    def __mod__(self, other: Any) -> Any:
        return self - other * (self // other)

    def __rmod__(self, other: Any) -> Any:
        return other - self * (other // self)

    def __pos__(self) -> Approximate:
        return self

    def __neg__(self) -> Any:
        return 0 - self

    def __abs__(self) -> Any:
        if (own := sign(self)) is not None:
            return -self if own < 0 else self
        ball = at_precision(BITS, abs, self._ball)
        return enclosing(ball, self._length, hash((6, _origin(self))))

    def __floor__(self) -> int:
        return self._whole(math.floor, arb.floor)

    def __ceil__(self) -> int:
        return self._whole(math.ceil, arb.ceil)

    def __trunc__(self) -> int:
        return self._whole(int, lambda x: x.floor() if x > 0 else x.ceil() if x < 0 else _zero(x))

    __int__ = __trunc__

    def __round__(self, ndigits: int | None = None) -> int | Fraction:
        if ndigits is None:
            return self._whole(round, lambda ball: (ball + 0.5).floor())
        scale = Fraction(10) ** ndigits
        whole: int = round(self * scale)
        return whole / scale

    def _whole(self, exactly: Callable[[Fraction], int], on_balls: Callable[[arb], arb]) -> int:
        if (known := self._known()) is not None:
            return exactly(known)
        if -_LARGEST_WHOLE < self._ball < _LARGEST_WHOLE:
            ball = at_precision(max(BITS, self._ball.bits() + 64), on_balls, self._ball)
            if ball.is_exact():
                return int(ball.unique_fmpz())
        raise Unsettled(
            f"{self} is not known well enough to round it there; "
            "in a rule, use setting.round_up or setting.ceil with a formula over the chances"
        )

    def _known(self) -> Fraction | None:
        if self._exact is None and self._ball.is_exact() and abs(_binary(self._ball)[1]) < 2**20:
            return to_fraction(self._ball)
        return self._exact

    def _identity(self) -> tuple[int, Binary, bool]:
        return self._origin, _binary(self._ball.mid()), self._known() is None


def enclosing(
    ball: arb, digits: int = DIGITS, origin: int = 0, exact: Fraction | None = None
) -> Approximate:
    """The number that lies in this ball. Its `exact` value, if given, settles close calls."""
    number = Approximate.__new__(Approximate)
    number._ball, number._length, number._origin, number._exact = ball, digits, origin, exact
    return number


def approximate(value: Fraction | int | Approximate) -> Approximate:
    """The same number at a fixed size, so that what is computed from it stops growing."""
    if isinstance(value, Approximate):
        return enclosing(value._ball, value._length, value._origin)
    return enclosing(at_precision(BITS, _ball, value), DIGITS, _origin(value))


def sign(value: Fraction | int | Approximate) -> int | None:
    """-1, 0 or 1, or `None` if that is not certain."""
    number = value
    if isinstance(value, Approximate):
        number = value._ball if value._exact is None else value._exact
    return 1 if number > 0 else -1 if number < 0 else 0 if number == 0 else None


def _applied(operation: Callable[[arb, arb], arb], left: Any, right: Any) -> arb:
    return operation(_ball(left), _ball(right))


def _ball(value: Any) -> arb:
    if type(value) is Approximate:
        return value._ball
    return arb(value) if type(value) is int else arb(fmpq(*value.as_integer_ratio()))


def _origin(value: Any) -> int:
    if type(value) is not Approximate:
        return _fingerprint(*value.as_integer_ratio())
    return value._origin or _fingerprint(*_binary(value._ball.mid()), 0)


def _fingerprint(*wholes: int) -> int:
    """`hash` alone is a remainder, which 2**300 shares with 2**361, and -1 with -2."""
    return hash(tuple(2 * n if abs(n) < 2**59 else _digest(n) for n in wholes))


def _digest(whole: int) -> int:
    return int.from_bytes(blake2b(f"{whole:x}".encode(), digest_size=8).digest())


def _is_finite(value: float | Decimal) -> bool:
    return value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)


def _rational(value: Any) -> Fraction:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value)


def _binary(point: arb) -> Binary:
    mantissa, exponent = point.man_exp()
    return int(mantissa), int(exponent)


def _zero(ball: arb) -> arb:
    return arb(0) if abs(ball) < 1 else ball
