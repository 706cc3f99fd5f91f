"""A first pass in doubles that bounds the widest gap of each level and number of fakes.

It only orders and sets aside; every gap that is reported is computed exactly. A gap is a
difference of two sums of at most `depth` rewards, none negative, so each sum is off by fewer than
depth + 4 units of roundoff, and the margin allows four times that. Small whole numbers add without
any error, which lets exact ties be set aside too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from qincheck.paths.earnings.doubles import (
    ALWAYS_SCREENED,
    SPECK,
    Doubles,
    double_below,
    net_bounds,
    scale_table,
)
from qincheck.progress import track

if TYPE_CHECKING:
    from qincheck.paths.earnings.gaps import Gaps


@dataclass(frozen=True)
class GapBounds:
    rows: Doubles
    """(level, fakes, the hops of the widest gap or -1 if that is open, a positive bound)."""
    unit: Fraction
    complete: bool

    def below(self, amount: Fraction) -> float:
        return double_below(amount / self.unit)

    def ranked(self, cost: Fraction, per_fake: bool) -> Iterator[tuple[int, int, int, float]]:
        fakes = self.rows[:, 1]
        bounds = net_bounds(self.rows[:, 3], fakes, cost / self.unit, per_fake)
        for index in np.argsort(-bounds, kind="stable")[: np.count_nonzero(bounds > 0)]:
            level, count, hops, _ = self.rows[index].tolist()
            yield int(level), int(count), int(hops), float(bounds[index])


def bound_gaps(gaps: Gaps) -> GapBounds:
    scaled, depth = gaps.scaled, gaps.scaled.table.depth
    if scaled.are_whole and max(map(max, scaled.rows)) * (depth + 1) < 2**53:
        rows = [np.array(row, dtype=np.float64) for row in scaled.rows]
        unit, margin = Fraction(1, scaled.scale), 0.0
    else:
        table = scale_table(scaled.table)
        rows = [table.by_path[level, level:] for level in range(1, depth + 1)]
        unit, margin = Fraction(2) ** table.exponent, 4 * (depth + 4) * 2.0**-53
    # [last identity, hops], with the sign. It is -inf where the answer would lie too deep.
    collected, found = np.zeros((depth + 1, depth)), [np.empty((0, 4))]
    with np.errstate(under="ignore"):
        for level in track(range(depth, 0, -1), "screening"):
            if (depth - level) ** 3 > ALWAYS_SCREENED and gaps.deadline.is_late():
                return GapBounds(np.concatenate(found), unit, False)
            row, most = rows[level - 1], min(gaps.most_fakes, depth - level)
            padded = np.concatenate((row * (gaps.sign + margin), np.full(len(row), -np.inf)))
            own = collected[level : level + most + 1, : len(row)]
            own += sliding_window_view(padded, len(row))[: most + 1]
            if most:
                bounds = own[1:] - row * (gaps.sign - margin)
                if not gaps.adversary.holders:
                    bounds[:, 0] = -np.inf
                found.append(_widest(level, bounds, own[1:], row, margin))
    return GapBounds(np.concatenate(found[::-1]), unit, True)


def _widest(level: int, bounds: Doubles, pay: Doubles, honest: Doubles, margin: float) -> Doubles:
    each, hops = np.arange(len(bounds)), bounds.argmax(axis=1)
    top = bounds[each, hops]
    if margin:
        least = top - 3 * margin * (np.abs(pay[each, hops]) + honest[hops]) - 2 * SPECK
        bounds[each, hops] = -np.inf
        hops, top = np.where(bounds.max(axis=1) < least, hops, -1), top + SPECK
    rows: Doubles = np.column_stack((np.full(len(each), level), each + 1, hops, top))[top > 0]
    return rows
