"""Exact real algebra in one variable: roots, and sets of intervals between them."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, total_ordering
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from qincheck.numeric.arithmetic import Balls, to_fmpq, to_fraction
from qincheck.numeric.quantity import Quantity, certified
from qincheck.paths.symbolic.ratios import Ratio

_HALVINGS = 4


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

    def has(self, point: Root, side: int = 0) -> bool:
        """Whether it holds the point, or with a side of -1 or 1, what lies just beside it."""
        low, high = self.low, self.high
        above = not low.at or low.at < point or (low.at == point and side + low.closed > 0)
        below = not high.at or point < high.at or (high.at == point and high.closed - side > 0)
        return above and below


def roots_around(polynomial: fmpq_poly, span: Span) -> list[Root]:
    """At least the roots in the span's enclosure. Most have none there, which is quick to see."""
    if span.low.at is None or polynomial == 0:
        return roots(polynomial)
    low, high = span.low.at.low, span.high.at.high if span.high.at else None
    if low != high and _may_vanish_between(polynomial, low, high, _HALVINGS):
        return roots(polynomial)
    return [Root.of(end) for end in (low, high) if end is not None and polynomial(end) == 0]


def _may_vanish_between(polynomial: fmpq_poly, low: fmpq, high: fmpq | None, halvings: int) -> bool:
    """Map the open interval onto x > 0, where coefficients of one sign leave no root."""
    mapped = polynomial(fmpq_poly([low, 1 if high is None else high - low])).numer()
    if high is not None:
        mapped = fmpz_poly(mapped.coeffs()[::-1])(fmpz_poly([1, 1]))
    if len({term > 0 for term in mapped.coeffs() if term != 0}) == 1:
        return False
    middle = 2 * abs(low) + 1 if high is None else (low + high) / 2
    if not halvings or polynomial(middle) == 0:
        return True
    halves = ((low, middle), (middle, high))
    return any(_may_vanish_between(polynomial, *half, halvings - 1) for half in halves)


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
    return where_sign(spans, function, (-1, 0), cause)


def where_sign(
    spans: Sequence[Span], function: Ratio, signs: Container[int], cause: object
) -> list[Span]:
    """The part of the spans where the function has one of these signs. It has no pole in them."""
    if function.top == 0:
        return list(spans) if 0 in signs else []
    kept: list[Span] = []
    for span in spans:
        zeros, joined = roots_around(function.top, span), False
        for piece in cut(span, zeros, cause):
            if _sign(function, piece, zeros) not in signs:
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


def _sign(function: Ratio, piece: Span, zeros: Sequence[Root]) -> int:
    point = piece.low.at
    if point is None or not piece.is_point:
        return 1 if function(inside(point, piece.high.at)) > 0 else -1
    if point in zeros:
        return 0
    # Once its interval holds no zero and no pole, any fraction in it has the point's sign.
    for other in (*zeros, *roots_around(function.bottom, piece)):
        point.part_from(other)
    return 1 if function(point.low) > 0 else -1
