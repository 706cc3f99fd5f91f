"""Exact real algebra in one variable: rational functions, their roots, and sets of intervals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, total_ordering
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from qincheck.numeric.arithmetic import Arithmetic, Balls, Number, to_fmpq, to_fraction
from qincheck.numeric.quantity import Quantity, certified


class Ratio:
    """A quotient of polynomials, in lowest terms."""

    def __init__(self, top: Any, bottom: Any = 1) -> None:
        top, bottom = fmpq_poly(top), fmpq_poly(bottom)
        if bottom == 0:
            raise ZeroDivisionError
        common = top.gcd(bottom) * bottom[bottom.degree()]
        self.top, self.bottom = top // common, bottom // common

    def __add__(self, other: Any) -> Ratio:
        other = ratio_of(other)
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Any) -> Ratio:
        other = ratio_of(other)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, power: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if power >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(power), bottom ** abs(power))

    def __sub__(self, other: Any) -> Ratio:
        return self + ratio_of(other) * -1

    def __rsub__(self, other: Any) -> Ratio:
        return ratio_of(other) - self

    def __truediv__(self, other: Any) -> Ratio:
        return self * ratio_of(other) ** -1

    def __rtruediv__(self, other: Any) -> Ratio:
        return ratio_of(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def __call__(self, x: Number) -> Number:
        return self.top(x) / self.bottom(x)


def ratio_of(value: Any) -> Ratio:
    return value if isinstance(value, Ratio) else Ratio([to_fmpq(value)])


class Ratios(Arithmetic):
    def number(self, value: Any) -> Number:
        return ratio_of(value)


@total_ordering
class Root:
    """A real root of an irreducible polynomial: a fraction, or the only root in (low, high)."""

    def __init__(self, polynomial: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self.polynomial, self.low, self.high = polynomial, low, high

    @classmethod
    def of(cls, value: Any) -> Root:
        exact = to_fmpq(value)
        return cls(fmpz_poly([-exact.p, exact.q]), exact, exact)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Root) or self.polynomial != other.polynomial:
            return False
        low, high = max(self.low, other.low), min(self.high, other.high)
        return bool(low <= high and self.polynomial(low) * self.polynomial(high) <= 0)

    def __lt__(self, other: Root) -> bool:
        self.part_from(other)
        return bool(self.high < other.low)

    def part_from(self, other: Root) -> None:
        """Narrow both intervals until they are apart, unless the numbers are equal."""
        if self != other:
            while not (self.high < other.low or other.high < self.low):
                self.narrow()
                other.narrow()

    def narrow(self) -> None:
        middle = (self.low + self.high) / 2
        if (self.polynomial(middle) > 0) == (self.polynomial(self.high) > 0):
            self.high = middle
        else:
            self.low = middle

    def quantity(self) -> Quantity:
        while self.low != self.high:
            with Balls(256).active():
                if (decimal := certified(arb(self.low).union(arb(self.high)))) is not None:
                    return decimal
            self.narrow()
        return to_fraction(self.low)


def roots(polynomial: fmpq_poly) -> list[Root]:
    if polynomial.degree() < 1:
        return []
    _, factors = polynomial.numer().factor()
    return [root for factor, _ in factors for root in _real_roots(tuple(factor.coeffs()))]


@lru_cache(maxsize=256)
def _real_roots(coefficients: tuple[Any, ...]) -> list[Root]:
    factor = fmpz_poly(list(coefficients))
    factor = -factor if coefficients[-1] < 0 else factor
    if factor.degree() == 1:
        return [Root.of(fmpq(-factor[0], factor[1]))]
    # Arb isolates all roots, and gives exactly the real ones an imaginary part of exactly 0.
    with Balls(64).active():
        balls = [root.real for root, _ in factor.complex_roots() if root.imag.is_zero()]
    ends = ((to_fraction(ball.mid()), to_fraction(ball.rad())) for ball in balls)
    return [Root(factor, to_fmpq(mid - radius), to_fmpq(mid + radius)) for mid, radius in ends]


@dataclass(frozen=True)
class End:
    at: Root | None
    """`None` is infinite."""
    closed: bool
    cause: object = None


@dataclass(frozen=True)
class Span:
    low: End
    high: End

    @property
    def is_point(self) -> bool:
        return self.low.at is not None and self.low.at == self.high.at


def inside(low: Root | None, high: Root | None) -> fmpq:
    """A short fraction strictly between two different numbers."""
    if low is None or high is None:
        return fmpq(high.low.floor() - 1 if high else low.high.ceil() + 1 if low else 0)
    if not low < high:  # The comparison also narrows them until they are apart.
        raise ValueError("the ends are not in order")
    below, above = to_fraction(low.high), to_fraction(high.low)
    scale = 1 << (4 // (above - below)).bit_length()
    return to_fmpq(Fraction(round((below + above) / 2 * scale), scale))


def cut(span: Span, points: Sequence[Root], cause: object) -> Iterator[Span]:
    """The span's open stretches between the points, and its single points, in order."""
    if span.is_point:
        yield span
        return
    low, high = span.low, span.high
    inner = sorted(x for x in points if (not low.at or low.at < x) and (not high.at or x < high.at))
    inner = [x for place, x in enumerate(inner) if not place or x != inner[place - 1]]
    stops = [low, *(End(x, True, cause) for x in inner), high]
    for start, stop in pairwise(stops):
        if start.closed:
            yield Span(start, start)
        yield Span(replace(start, closed=False), replace(stop, closed=False))
    if high.closed:
        yield Span(high, high)


def where_not_positive(spans: Sequence[Span], function: Ratio, cause: object) -> list[Span]:
    """The part of the spans where function <= 0. It must have no pole in them."""
    if function.top == 0:
        return list(spans)
    zeros = roots(function.top)
    kept: list[Span] = []
    for span in spans:
        joined = False
        for piece in cut(span, zeros, cause):
            if not _is_not_positive(function, piece, zeros):
                if joined and not piece.is_point:
                    kept[-1] = Span(kept[-1].low, replace(kept[-1].high, cause=cause))
                joined = False
            elif joined:
                kept[-1] = Span(kept[-1].low, piece.high)
            else:
                first = piece.low.at is span.low.at
                kept.append(piece if first else Span(replace(piece.low, cause=cause), piece.high))
                joined = True
    return kept


def _is_not_positive(function: Ratio, piece: Span, zeros: Sequence[Root]) -> bool:
    point = piece.low.at
    if point is None or not piece.is_point:
        return bool(function(inside(point, piece.high.at)) <= 0)
    if point in zeros:
        return True
    # Once its interval holds no zero and no pole, any fraction in it has the point's sign.
    for other in (*zeros, *roots(function.bottom)):
        point.part_from(other)
    return bool(function(point.low) <= 0)
