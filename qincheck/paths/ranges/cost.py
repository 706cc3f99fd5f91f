"""The largest expected cost of a table over a range."""

from __future__ import annotations

import math
import time
from fractions import Fraction
from typing import Any

import numpy as np

from qincheck.model.property import TIME_LIMIT
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import to_fraction
from qincheck.numeric.quantity import rounded, scientific
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.ranges.boxes import RARITY, Plane, Rows
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.laws import Laws
from qincheck.paths.ranges.pieces import pieces
from qincheck.paths.ranges.points import shortened
from qincheck.paths.ranges.precision import DOUBLES, Precision, decimals
from qincheck.paths.ranges.weights import Offsprings

_TOLERANCE = 10**5
_DIGITS = 7
_MOST_CELLS = 300_000
_FIRST_CUTS = 4
_RARE_DIGITS = 50


def largest_expected_cost(
    table: RewardTable, setting: Setting, time_limit: float = TIME_LIMIT
) -> tuple[Fraction, Setting]:
    """A certain upper bound, and a point near where the cost is largest.

    The bound is within one part in 10^5, unless that would take too many boxes or too long.
    """
    paths, deadline = Paths(table.rows), time.monotonic() + time_limit
    totals = [to_fraction(paths.total(length)) for length in setting.levels]
    unit = max(totals)
    if not unit:
        return unit, setting.centre
    shares = [total / unit for total in totals]
    found = (_on_plane(Plane(piece), shares, deadline) for piece, _ in pieces(setting))
    bound, point = max(found, key=lambda pair: pair[0])
    return rounded(bound * unit, _DIGITS, math.ceil), point


def _on_plane(plane: Plane, totals: list[Fraction], deadline: float) -> tuple[Fraction, Setting]:
    smallest = min(total for total in totals if total) / plane.rulers[RARITY].whole.high
    precision = DOUBLES if scientific(smallest)[1] > -_RARE_DIGITS else decimals(30)
    most = _MOST_CELLS // precision.slowdown
    offsprings, rows = Offsprings(plane), Rows.whole(1)
    for _ in range(_FIRST_CUTS if plane.setting.span else 0):
        rows = plane.halved(rows)
    reached: Any = -1
    bound: Any = 0
    place = rows.boxes[:, 0]
    with precision.active():
        while len(rows):
            cost = _cost(plane, Laws(plane, offsprings, rows.boxes, precision), totals, precision)
            upper = np.where(cost.upper < 1, cost.upper, 1)  # No path costs more than 1.
            lower = np.where(cost.noise < 1, cost.centre - cost.noise, -1)
            if lower.max() > reached:
                reached, place = lower.max(), rows.boxes[:, lower.argmax()]
            left = ((upper - reached) * _TOLERANCE > upper) & plane.is_wide(rows.boxes).any(axis=0)
            crowded = left.sum() * len(totals) * offsprings.sizes.work > most
            left &= not crowded and time.monotonic() < deadline
            bound = max([bound, *upper[~left]])
            rows, cost = rows[left], cost[left]
            moved, faces = plane.faces(rows, cost)
            rows = Rows.joined([faces, plane.halved(rows[~moved], cost[~moved])])
    values = zip(plane.setting.axes, plane.centre(place), strict=True)
    return Fraction(bound), plane.setting.at(*(shortened(*each, _DIGITS) for each in values))


def _cost(plane: Plane, laws: Laws, totals: list[Fraction], precision: Precision) -> Form:
    steps = laws.steps(str(plane.setting.selection))
    selected = (steps * laws.tree.q[None]).products()[:-1] * steps
    paid = Form.constant(precision.array(totals)[:, None], precision)
    return (selected * paid).total() * laws.tree.p
