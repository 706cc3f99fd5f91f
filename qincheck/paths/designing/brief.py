"""What is to be designed."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Balls, Number
from qincheck.paths.designing.grid import Grid, Point
from qincheck.paths.earnings.listing import worst_cost
from qincheck.paths.earnings.paths import Paths


@dataclass(frozen=True, kw_only=True)
class Brief:
    setting: Setting
    grid: Grid
    """The settings whose constraints are used: one, some from a range, or none without a tree."""
    property: str
    objective: Literal["expected", "worst", "near"]
    floor: Fraction
    budget: Fraction | None = None
    near: RewardTable | None = None
    fake_cost: Fraction = Fraction(0)
    step: Fraction | None = None
    """Every reward is a multiple of this, as the floor and the budget already are."""
    slack: Fraction = Fraction(0)
    """Attacks must not pay even if they earn this share more. It covers the gaps of a grid."""
    deadline: float = math.inf

    @cached_property
    def depth(self) -> int:
        return len(self.setting.levels)

    @cached_property
    def is_ex_post(self) -> bool:
        return self.property == "sybil-proof-ex-post"

    @cached_property
    def balls(self) -> Balls:
        return self.grid.balls

    @cached_property
    def cells(self) -> list[tuple[int, int]]:
        """(level, hops), in the order of `RewardTable.cells`."""
        levels = self.setting.levels
        return [(level, hops) for level in levels for hops in range(self.depth - level + 1)]

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def fits(self, table: RewardTable) -> bool:
        return self.budget is None or worst_cost(Paths(table.rows)) <= self.budget

    def allowance(self, point: Point, level: int, fakes: int) -> Number:
        """What the fakes cost, in the units of payoffs that leave out `Contest.factor`."""
        if not self.fake_cost:
            return 0
        return self.balls.number(self.fake_cost * fakes) / point.contest.factor(level)

    def value(self, table: RewardTable) -> Number:
        """The objective. An expected cost is the largest on the grid."""
        if self.objective == "expected":
            return self.balls.largest(self.grid.expected_costs(table))
        exact = distance(self.near, table) if self.near else worst_cost(Paths(table.rows))
        return self.balls.number(exact)


def distance(one: RewardTable, other: RewardTable) -> Fraction:
    """The sum of the absolute changes."""
    return sum((abs(reward - other[i, s]) for i, s, reward in one.cells()), Fraction(0))
