"""Sets of values of one symbol: as branches divide them, and as conditions narrow them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from qincheck.numeric.arithmetic import to_fraction
from qincheck.paths.symbolic.conditions import Cause, Condition
from qincheck.paths.symbolic.ratios import Converter
from qincheck.paths.symbolic.reals import End, Root, Span, cut, where_not_positive, where_sign
from qincheck.proving.statements import Statement

_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
_BRANCH = object()
"""The cause of an end at which the code takes another way."""
_MOST_WHOLES = 1001
_SOME_WHOLES = 100


@dataclass(frozen=True)
class Line:
    """A `Domain`, decided exactly."""

    spans: tuple[Span, ...]
    convert: Converter

    def where(self, condition: Statement) -> Line | None:
        gap = self.convert(condition.left - condition.right)
        spans = where_sign(self.spans, gap, _SIGNS[condition.relation], _BRANCH)
        return Line(tuple(spans), self.convert) if spans else None


class Narrowed:
    """What is left of one case's values, and what took the rest."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans, self.imposed = list(spans), 0
        self._history: list[tuple[list[Span], Cause | None]] = [(self.spans, None)]

    @property
    def last_cause(self) -> Cause | None:
        return self._history[-1][1]

    def impose(self, conditions: Iterable[Condition]) -> None:
        for function, cause in conditions if self.spans else ():
            self.imposed += 1
            if (spans := where_not_positive(self.spans, function, cause)) != self.spans:
                self.spans = spans
                self._history.append((spans, cause))
            if not spans:
                break

    def cause_at(self, point: Root, side: int) -> Cause | None:
        lost = (
            cause for spans, cause in self._history if not any(x.has(point, side) for x in spans)
        )
        return next(lost, None)


def joined(pieces: Iterable[Span]) -> list[Span]:
    """In order, and as one where they touch. They must not overlap."""
    spans: list[Span] = []
    for piece in sorted(pieces, key=lambda x: (bool(x.low.at), x.low.at, not x.low.closed)):
        if (
            spans
            and spans[-1].high.at == piece.low.at
            and (spans[-1].high.closed or piece.low.closed)
        ):
            spans[-1] = Span(spans[-1].low, piece.high)
        else:
            spans.append(piece)
    return spans


def explained(spans: Iterable[Span], parts: Sequence[Narrowed]) -> list[Span]:
    """An end at a branch gets the cause for which the case beyond it fails."""

    def caused(end: End, side: int) -> End:
        if end.at is None or end.cause is not _BRANCH:
            return end
        causes = (part.cause_at(end.at, side * end.closed) for part in parts)
        return replace(end, cause=next(filter(None, causes), None))

    return [Span(caused(span.low, -1), caused(span.high, 1)) for span in spans]


def toggled(spans: Sequence[Span], point: Root, cause: Cause) -> list[Span]:
    """With the point if they lack it, and otherwise without it."""
    end = End(point, True, cause)
    if not any(span.has(point) for span in spans):
        return joined([*spans, Span(end, end)])

    def blamed(other: End) -> End:
        return replace(other, cause=cause) if other.at == point else other

    pieces = (piece for span in spans for piece in cut(span, [point], cause))
    return joined(Span(blamed(x.low), blamed(x.high)) for x in pieces if not x.has(point))


def whole_values(domain: Span) -> tuple[range, bool]:
    """Its whole values and True, or if there are too many, those nearest 0 and False."""
    low, high = -math.inf, math.inf
    if domain.low.at:
        low = math.ceil(to_fraction(domain.low.at.low))
    if domain.high.at:
        top = to_fraction(domain.high.at.low)
        high = math.floor(top) if domain.high.closed else math.ceil(top) - 1
    if are_all := high < low + _MOST_WHOLES:
        return range(int(low), int(high) + 1), are_all
    centre = int(min(max(0, low), high))
    first, last = max(low, centre - _SOME_WHOLES), min(high, centre + _SOME_WHOLES)
    return range(int(first), int(last) + 1), are_all
