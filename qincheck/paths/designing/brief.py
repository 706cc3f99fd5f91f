"""What is to be designed."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Balls
from qincheck.paths.earnings.game import Contest


@dataclass(frozen=True)
class Brief:
    setting: Setting
    property: str
    objective: Literal["expected", "worst", "near"]
    floor: Fraction
    budget: Fraction | None = None
    near: RewardTable | None = None

    @cached_property
    def depth(self) -> int:
        return len(self.setting.levels)

    @cached_property
    def is_ex_post(self) -> bool:
        return self.property == "sybil-proof-ex-post"

    @cached_property
    def family_sizes(self) -> tuple[int, ...]:
        return self.setting.tree.family_sizes if self.property == "sybil-proof-informed" else (0,)

    @cached_property
    def has_tree(self) -> bool:
        return self.setting.offspring is not None and self.setting.rarity is not None

    @cached_property
    def balls(self) -> Balls:
        return next(self.setting.evaluator.balls()) if self.has_tree else Balls(128)

    @cached_property
    def contest(self) -> Contest:
        chances = self.setting.evaluator.chances(self.balls)
        return Contest(chances, str(self.setting.selection), self.depth)

    @cached_property
    def cells(self) -> list[tuple[int, int]]:
        """(level, hops), in the order of `RewardTable.cells`."""
        levels = self.setting.levels
        return [(level, hops) for level in levels for hops in range(self.depth - level + 1)]
