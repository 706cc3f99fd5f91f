"""Parts of a range. A box is a segment on each of two axes, and is held as their two numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count

import numpy as np

from qincheck.model.setting import Setting
from qincheck.model.span import Axis
from qincheck.numeric.quantity import rounded
from qincheck.numeric.ranges import Range
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.precision import Array

FAMILY, RARITY = 0, 1


@dataclass(frozen=True)
class Segment:
    low: Fraction
    high: Fraction
    cuts: int = 0
    """How often the range was halved to get it."""


class Ruler:
    """The segments of one axis, numbered as they are made. Number 0 is the whole range."""

    def __init__(self, axis: Axis | None, fixed: Fraction = Fraction(0)) -> None:
        self.axis = axis
        self.whole = Segment(axis.range.low, axis.range.high) if axis else Segment(fixed, fixed)
        self.segments = [self.whole]
        self._numbers = {self.whole: 0}
        self._halves: dict[int, tuple[int, int]] = {}

    def each(self, numbers: Array, measure: Callable[[Segment], object]) -> Array:
        distinct, places = np.unique(numbers, return_inverse=True)
        return np.array([measure(self.segments[number]) for number in distinct])[places]

    def is_wide(self, numbers: Array) -> Array:
        return self.each(numbers, lambda segment: segment.low < segment.high).astype(bool)

    def cuts(self, numbers: Array) -> Array:
        return self.each(numbers, lambda segment: segment.cuts)

    def halves(self, numbers: Array) -> Array:
        """[row, half]."""
        distinct, places = np.unique(numbers, return_inverse=True)
        return np.array([self._halved(number) for number in distinct], int).reshape(-1, 2)[places]

    def ends(self, numbers: Array, upward: Array) -> Array:
        """The end of the range that lies that way, as a segment; or -1 if it is not reached."""
        low, high = self.whole.low, self.whole.high
        at_low = self.each(numbers, lambda each: low == each.low < each.high).astype(bool)
        at_high = self.each(numbers, lambda each: each.low < each.high == high).astype(bool)
        return np.where(
            upward,
            np.where(at_high, self.end(high), -1),
            np.where(at_low, self.end(low), -1),
        )

    def end(self, value: Fraction) -> int:
        return self._number(Segment(value, value))

    def middle(self, segment: Segment) -> Fraction:
        """The value at the centre of a form. The rarity's forms are linear in 1/rarity."""
        if self.axis and self.axis.part == "rarity":
            return 2 / (1 / segment.low + 1 / segment.high)
        return (segment.low + segment.high) / 2

    def _halved(self, number: int) -> tuple[int, int]:
        if number not in self._halves:
            segment = self.segments[number]
            cut, cuts = self._cut(segment), segment.cuts + 1
            self._halves[number] = (
                self._number(Segment(segment.low, cut, cuts)),
                self._number(Segment(cut, segment.high, cuts)),
            )
        return self._halves[number]

    def _cut(self, segment: Segment) -> Fraction:
        """A short number near the middle, so that what is left open is easy to read."""
        assert self.axis
        centre = replace(self.axis, range=Range(segment.low, segment.high)).centre
        leeway = min(centre - segment.low, segment.high - centre) / 8
        tries = (rounded(centre, digits, round) for digits in count(1))
        return next(near for near in tries if abs(near - centre) <= leeway)

    def _number(self, segment: Segment) -> int:
        if segment not in self._numbers:
            self._numbers[segment] = len(self.segments)
            self.segments.append(segment)
        return self._numbers[segment]


@dataclass(frozen=True)
class Rows:
    """Claims, each on a box. A box may be the face that speaks for a wider one, its `source`."""

    data: Array

    @classmethod
    def whole(cls, claims: int) -> Rows:
        return cls(np.vstack([np.arange(claims), np.zeros((4, claims), int)]))

    @classmethod
    def joined(cls, several: Sequence[Rows]) -> Rows:
        return cls(np.concatenate([rows.data for rows in several], axis=1))

    @property
    def claims(self) -> Array:
        numbers: Array = self.data[0]
        return numbers

    @property
    def boxes(self) -> Array:
        """[axis, row]."""
        return self.data[1:3]

    @property
    def sources(self) -> Array:
        return self.data[3:5]

    def __len__(self) -> int:
        return int(self.data.shape[1])

    def __getitem__(self, index: Array | slice) -> Rows:
        return Rows(self.data[:, index])


class Plane:
    """A setting whose ranges all take real values: the rarity, a family's number, or both."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        axes = {axis.part: axis for axis in setting.axes}
        self.rulers = (
            Ruler(axes.get("offspring")),
            Ruler(axes.get("rarity"), setting.rarity or Fraction(0)),
        )

    def corner(self, box: Array) -> Setting:
        """The setting that a box of no width stands for."""
        return self.setting.at(*self.centre(box))

    def centre(self, box: Array) -> tuple[Fraction, ...]:
        """The values on the setting's own axes at the centre of a box's forms."""
        pairs = zip(self.rulers, box, strict=True)
        return tuple(ruler.middle(ruler.segments[number]) for ruler, number in pairs if ruler.axis)

    def is_wide(self, boxes: Array) -> Array:
        """[axis, row] for boxes [axis, row]."""
        return np.array([r.is_wide(row) for r, row in zip(self.rulers, boxes, strict=True)])

    def faces(self, rows: Rows, form: Form) -> tuple[Array, Rows]:
        """Where the form only rises towards an end of the range, its largest value lies there.

        Returns the rows for which that is so, and those rows moved to their ends.
        """
        faces, moved = Rows(rows.data.copy()), np.zeros(len(rows), bool)
        for axis, ruler in enumerate(self.rulers):
            ends = ruler.ends(rows.boxes[axis], form.slope[axis] > 0)
            monotone = (abs(form.slope[axis]) > form.drift[axis]) & ~form.rough & (ends >= 0)
            faces.boxes[axis, monotone] = ends[monotone]
            moved |= monotone
        return moved, faces[moved]

    def halved(self, rows: Rows, form: Form | None = None) -> Rows:
        """Each box cut across the axis on which the form moves most, or else the one cut least."""
        if not len(rows):
            return rows
        wide = self.is_wide(rows.boxes)
        cuts = [ruler.cuts(row) for ruler, row in zip(self.rulers, rows.boxes, strict=True)]
        by_rarity = cuts[RARITY] < cuts[FAMILY]
        if form is not None:
            moves = abs(form.slope) + form.drift
            telling = (form.reach > 2 * form.noise) & (form.reach < np.inf)
            by_rarity = np.where(telling, moves[RARITY] > moves[FAMILY], by_rarity)
        by_rarity = wide[RARITY] & (by_rarity | ~wide[FAMILY])
        parts = []
        for axis, chosen in ((FAMILY, ~by_rarity), (RARITY, by_rarity)):
            for half in self.rulers[axis].halves(rows.boxes[axis, chosen]).T:
                part = rows[chosen]
                part.boxes[axis] = part.sources[axis] = half
                parts.append(part)
        return Rows.joined(parts)


def distinct(*columns: Array) -> tuple[Array, Array]:
    """The first row with each combination of values, and each row's place among those."""
    keys = np.ravel_multi_index(columns, [int(column.max()) + 1 for column in columns])
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, places
