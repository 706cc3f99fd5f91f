"""Every payoff without withholding, and the costs to the root."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from qincheck.errors import InputError, OutOfScope
from qincheck.model.evaluation import LARGEST_EXACT
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, TooLarge, to_fraction
from qincheck.numeric.quantity import Quantity, certified
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.referee import Referee
from qincheck.progress import track


class Payoff(NamedTuple):
    level: int
    fakes: int
    holder: bool
    payoff: Quantity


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


def list_payoffs(table: RewardTable, setting: Setting, exact: bool) -> tuple[Payoff, ...]:
    referee = Referee(table, setting)
    if exact:
        try:
            with LARGEST_EXACT.active():
                game = referee.game(LARGEST_EXACT)
                game.chances.first_answer(table.depth)
                return tuple(Payoff(*cell, to_fraction(value)) for cell, value in _cells(game))
        except TooLarge:
            raise InputError(
                f"exact payoffs at depth {table.depth} would have over 300,000 digits each; "
                "leave out --exact or use a smaller depth"
            ) from None
    for balls in setting.evaluator.balls():
        with balls.active():
            payoffs = []
            for cell, value in _cells(referee.game(balls)):
                if (decimal := certified(value)) is None:
                    break
                payoffs.append(Payoff(*cell, decimal))
            else:
                return tuple(payoffs)
    raise OutOfScope("the payoffs cannot be certified to 20 digits; use a smaller depth")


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


def _cells(game: Game) -> Iterator[tuple[tuple[int, int, bool], Number]]:
    depth = game.paths.depth
    for level in track(range(1, depth + 1), "payoffs"):
        factor = game.contest.factor(level)
        for fakes in range(depth - level):
            yield (level, fakes, False), factor * game.relay(level, fakes)
        for fakes in range(depth - level + 1):
            yield (level, fakes, True), factor * game.holder(level, fakes)
