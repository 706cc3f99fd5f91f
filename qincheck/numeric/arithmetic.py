"""The kinds of number that a formula can run on. Formulas use only + - * / and this interface."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, TypeVar

from flint import arb, arb_poly, ctx, fmpq

# A ball, an exact fraction or a symbolic expression, by the arithmetic in use.
Number = Any
Result = TypeVar("Result")

# flint's precision is global, and cached sequences grow in place.
_LOCK = threading.RLock()


class TooLarge(ArithmeticError):
    """An exact number would pass the size allowed for it."""


class Enclosed:
    """A number that is known only to lie in a ball."""

    __slots__ = ("_ball",)
    _ball: arb


def ball_of(value: Enclosed) -> arb:
    return value._ball


def at_precision(bits: int, function: Callable[..., Result], *arguments: Any) -> Result:
    """`Balls(bits).active()` around one call, in a fraction of the time."""
    with _LOCK:
        before, ctx.prec = ctx.prec, bits
        try:
            return function(*arguments)
        finally:
            ctx.prec = before


class Arithmetic:
    """Exact arithmetic on any ordered field; subclasses say what the numbers are."""

    def number(self, value: Any) -> Number:
        raise NotImplementedError

    def active(self) -> AbstractContextManager[object]:
        """The context in which this arithmetic's numbers must be combined."""
        return _LOCK

    def admit(self, bits: int) -> None:
        """Raise `TooLarge` if an exact number of this size is not affordable."""

    def polynomial(self, coefficients: Sequence[Number]) -> Callable[[Number], Number]:
        return lambda x: reduce(lambda total, term: total * x + term, reversed(coefficients))

    def largest(self, values: Iterable[Number]) -> Number:
        return max(values)

    def sortable(self, values: Sequence[Number]) -> tuple[Sequence[Number], Number]:
        """Stand-ins for `values` that can be ordered, and a zero as wide as the difference."""
        return values, self.number(0)


@dataclass(frozen=True)
class Exact(Arithmetic):
    max_bits: int

    def number(self, value: Any) -> Number:
        if isinstance(value, Enclosed):
            raise TooLarge
        return to_fmpq(value)

    def admit(self, bits: int) -> None:
        if bits > self.max_bits:
            raise TooLarge


@dataclass(frozen=True)
class Balls(Arithmetic):
    """Intervals that contain the true value. A comparison is True only when it is certain."""

    bits: int

    def number(self, value: Any) -> Number:
        if isinstance(value, arb):
            return value
        return ball_of(value) if isinstance(value, Enclosed) else arb(to_fmpq(value))

    @contextmanager
    def active(self) -> Iterator[None]:
        with _LOCK:
            before, ctx.prec = ctx.prec, self.bits
            try:
                yield
            finally:
                ctx.prec = before

    def polynomial(self, coefficients: Sequence[Number]) -> Callable[[Number], Number]:
        evaluate: Callable[[Number], Number] = arb_poly(list(coefficients))
        return evaluate

    def largest(self, values: Iterable[Number]) -> Number:
        # The built-in max depends on the order of balls that overlap.
        return reduce(arb.max, map(self.number, values))

    def sortable(self, values: Sequence[Number]) -> tuple[Sequence[Number], Number]:
        widest = max((value.rad() for value in values), default=arb(0))
        return [value.mid() for value in values], arb(0, widest)


def to_fmpq(value: Any) -> Number:
    return value if isinstance(value, fmpq) else fmpq(value.numerator, value.denominator)


def to_fraction(value: Number) -> Fraction:
    """An `fmpq`, or a ball of radius zero and moderate exponent, as a fraction."""
    if isinstance(value, arb):
        mantissa, exponent = value.man_exp()
        return Fraction(int(mantissa) << max(int(exponent), 0), 1 << max(-int(exponent), 0))
    return Fraction(int(value.numerator), int(value.denominator))
