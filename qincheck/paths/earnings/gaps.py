"""T(level, fakes, hops) - r(level, hops): what fakes add when the outcome is known."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

from qincheck.model.adversary import Adversary
from qincheck.numeric.arithmetic import Number, to_fmpq, to_fraction
from qincheck.paths.earnings.deadline import Deadline
from qincheck.paths.earnings.scaled import ScaledRows
from qincheck.progress import track

if TYPE_CHECKING:
    from qincheck.paths.earnings.gap_screen import GapBounds

# This many cells are compared sooner than NumPy is imported, and whatever the time limit.
_FEW_CELLS = 1_000_000


class Gap(NamedTuple):
    size: Fraction
    level: int
    fakes: int
    hops: int


class Widest(NamedTuple):
    gap: Gap | None
    """It is certainly wider than the cost of its fakes."""
    complete: bool
    """No other is wider."""


@dataclass
class Gaps:
    """The gaps of an adversary's agents. With `sign` -1, what a group gains by posing as one."""

    scaled: ScaledRows
    adversary: Adversary
    most_fakes: int
    deadline: Deadline
    sign: int = 1

    def widest(self, per_fake: bool = False, any_will_do: bool = False) -> Widest:
        """Net of the cost of its fakes, or for each fake. Of equal gaps, the first."""
        cost = to_fmpq(self.adversary.fake_cost) * self.scaled.scale
        best, top, work, deadline = None, 0, 0, self.deadline
        floor, complete = 0.0, self._bounds is None or self._bounds.complete
        for level, fakes, hops, bound in self._candidates(per_fake):
            if bound < floor:
                break
            if self._bounds and work > _FEW_CELLS and deadline.is_late():
                complete = False
                break
            size, at = self._extreme(level, fakes, hops)
            work += hops.stop - hops.start + 30
            score = to_fmpq(size) / fakes if per_fake else size - cost * fakes if cost else size
            if score > top or (best and score == top and (level, fakes) < best[1:3]):
                deadline = deadline if best else deadline.for_ranking()
                best, top = (size, level, fakes, at), score
                if any_will_do:
                    break
                if self._bounds:
                    floor = self._bounds.below(to_fraction(to_fmpq(score)) / self.scaled.scale)
        return Widest(best and Gap(self.scaled.unscaled(best[0]), *best[1:]), complete)

    def _candidates(self, per_fake: bool) -> Iterable[tuple[int, int, slice, float]]:
        """(level, fakes, hops, a bound), by falling bound."""
        if self._bounds is None:
            return self._every_row()
        cost = Fraction(0) if per_fake else self.adversary.fake_cost
        rows = track(self._bounds.ranked(cost, per_fake), "certifying")
        return (
            (level, fakes, self._hops(level, fakes) if at < 0 else slice(at, at + 1), bound)
            for level, fakes, at, bound in rows
        )

    def _every_row(self) -> Iterator[tuple[int, int, slice, float]]:
        depth = len(self.scaled.rows)
        for level in track(self.adversary.levels(depth), "outcomes"):
            for fakes in range(1, min(self.most_fakes, depth - level) + 1):
                if (hops := self._hops(level, fakes)).start < hops.stop:
                    yield level, fakes, hops, math.inf

    def _hops(self, level: int, fakes: int) -> slice:
        room = len(self.scaled.rows) - level - fakes
        return slice(0 if self.adversary.holders else 1, room + 1 if self.adversary.relays else 1)

    def _extreme(self, level: int, fakes: int, hops: slice) -> tuple[Number, int]:
        pair = self.scaled.collected(level, fakes, hops), self.scaled.rows[level - 1][hops]
        gaps = list(map(sub, *pair[:: self.sign]))
        size = max(gaps)
        return size, hops.start + gaps.index(size)

    @cached_property
    def _bounds(self) -> GapBounds | None:
        depth = len(self.scaled.rows)
        rows = len(self.adversary.levels(depth)) * min(self.most_fakes, depth)
        is_quadratic = self.adversary.level or not self.adversary.relays
        if is_quadratic or rows * depth <= 6 * _FEW_CELLS:
            return None
        from qincheck.paths.earnings.gap_screen import bound_gaps

        return bound_gaps(self)
