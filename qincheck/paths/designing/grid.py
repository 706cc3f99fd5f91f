"""The single settings that stand for a range while a table is sought."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import mul

from qincheck.model.setting import Setting
from qincheck.model.span import Axis
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Balls, Number
from qincheck.numeric.quantity import rounded
from qincheck.paths.designing.estimates import Estimates
from qincheck.paths.earnings.game import Contest
from qincheck.paths.earnings.paths import Paths

# By the number of ranges: the most values of each, and the slack. A certificate needs more boxes
# for less slack, and far more with two ranges than with one.
_MOST_VALUES = {1: 33, 2: 9, 3: 5}
_SLACK = {0: Fraction(0), 1: Fraction(1, 1000), 2: Fraction(1, 200), 3: Fraction(1, 200)}
_SPACING = 0.1


@dataclass(frozen=True, eq=False)
class Point:
    setting: Setting
    contest: Contest
    sizes: tuple[int, ...]
    """The numbers of children that a relay may see, where 0 means that it does not look."""

    @property
    def law(self) -> list[Number]:
        """For each level from 1, the chance that the selected answer lies there."""
        return self.contest.selected_hops(self.contest.depth)


class Grid:
    """It grows by each setting in which a table is refuted."""

    def __init__(
        self, corners: Sequence[Setting], inside: Sequence[Setting] = (), informed: bool = False
    ) -> None:
        self._informed = informed
        firsts = (next(setting.evaluator.balls()) for setting in corners)
        self.balls = max(firsts, key=lambda balls: balls.bits, default=Balls(128))
        self.points: list[Point] = []
        self._estimates: Estimates | None = None
        for setting in dict.fromkeys([*corners, *inside]):
            self.add(setting)
        self.corners = self.points[: len(set(corners))]
        self.races = any(point.contest.races for point in self.points)
        self.walks = any(point.contest.walks for point in self.points)

    def add(self, setting: Setting) -> None:
        chances = setting.evaluator.chances(self.balls)
        contest = Contest(chances, str(setting.selection), len(setting.levels))
        sizes = setting.tree.family_sizes if self._informed else (0,)
        self.points.append(Point(setting, contest, sizes))
        self._estimates = None

    @property
    def estimates(self) -> Estimates:
        self._estimates = self._estimates or Estimates(self.points)
        return self._estimates

    def expected_costs(self, table: RewardTable) -> list[Number]:
        paths = Paths(table.rows)
        totals = [self.balls.number(paths.total(length + 1)) for length in range(table.depth)]
        return [sum(map(mul, point.law, totals)) for point in self.points]


def grid_for(setting: Setting, informed: bool) -> Grid:
    if not setting.axes:
        has_tree = setting.offspring is not None and setting.rarity is not None
        return Grid([setting] * has_tree, (), informed)
    values = [_values(axis, _MOST_VALUES[len(setting.axes)]) for axis in setting.axes]
    corners = product(*((each[0], each[-1]) for each in values))
    return Grid(
        [setting.at(*corner) for corner in corners],
        [setting.at(*point) for point in product(*values)],
        informed,
    )


def slack_for(setting: Setting) -> Fraction:
    """A narrow range needs less, and whole numbers none."""
    widths = [_width(axis) for axis in setting.axes if not axis.whole]
    share = rounded(Fraction(min(max(sum(widths), 1e-4), 1)), 1, math.ceil)
    return _SLACK[len(widths)] * share


def _width(axis: Axis) -> float:
    """Roughly, by how many factors of e the chances change. Offspring acts at every level."""
    low, high = axis.range.low, axis.range.high
    if axis.part == "offspring":
        return float(10 * (high - low) / high)
    return math.log(high.numerator * low.denominator) - math.log(high.denominator * low.numerator)


def _values(axis: Axis, most: int) -> list[Fraction]:
    low, high = axis.range.low, axis.range.high
    if axis.range.open_high:
        high -= (high - low) / 10**6
    steps = min(max(math.ceil(_width(axis) / _SPACING), 2), most - 1)
    inside = [low + (high - low) * step / steps for step in range(1, steps)]
    if axis.whole:
        return sorted({low, *(Fraction(round(value)) for value in inside), high})
    if axis.part == "rarity" and high > 2 * low:
        ratio = Fraction(math.exp(_width(axis) / steps))
        inside = [low * ratio**step for step in range(1, steps)]
    short = {rounded(value, 4, round) for value in inside}
    return [low, *sorted(value for value in short if low < value < high), high]
