"""What a table costs the root."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import to_fraction
from qincheck.numeric.quantity import Quantity, short_text
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.referee import Referee


@dataclass(frozen=True, repr=False)
class Rewards(Shown):
    """A table and its costs. The chance and the expected cost need an offspring and a rarity."""

    _wording = "tables:rewards"

    table: RewardTable
    setting: Setting
    success_probability: Quantity | None
    expected_cost: Quantity | None
    worst_cost: Fraction
    notes: tuple[str, ...] = ()

    def _brief(self) -> str:
        return f"of depth {self.table.depth}, worst cost {short_text(self.worst_cost)}"


def cost_summary(table: RewardTable, setting: Setting) -> Rewards:
    if setting.offspring is None or setting.rarity is None:
        return Rewards(table, setting, None, None, worst_cost(Paths(table.rows)))
    referee = Referee(table, setting)
    return Rewards(
        table,
        setting,
        setting.evaluator.quantity(lambda chances: chances.any_answer(table.depth)),
        setting.evaluator.quantity(referee.formula(Game.expected_cost)),
        worst_cost(referee.paths),
    )


def worst_cost(paths: Paths) -> Fraction:
    return to_fraction(max(map(paths.total, range(1, paths.depth + 1))))
