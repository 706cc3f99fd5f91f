"""Certain answers to "does this deviation gain?", from the cheapest arithmetic that gives one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import arb

from qincheck.model.attack import Deviation
from qincheck.model.evaluation import LARGEST_EXACT, QUICK_EXACT, Formula
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Arithmetic, Number, TooLarge
from qincheck.paths.earnings.dominance import is_dominated
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.withholding import best_payoff

_BALL_BITS = 2**15


@dataclass
class Referee:
    """One table in one setting, with its payoffs kept for each arithmetic that has been used."""

    table: RewardTable
    setting: Setting
    paths: Paths = field(init=False)
    _games: dict[Arithmetic, Game] = field(default_factory=dict)
    _gains: dict[tuple[Deviation, Arithmetic], Number] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.paths = Paths(self.table.rows)
        self.first_balls = next(self.setting.evaluator.balls())

    def closer_looks(self) -> list[Arithmetic]:
        """What to try after `first_balls`, cheapest first. Only exact arithmetic settles a tie."""
        _, *finer = self.setting.evaluator.balls(max(_BALL_BITS, 4 * self.table.largest_bits))
        return [QUICK_EXACT, *finer, LARGEST_EXACT]

    def game(self, arithmetic: Arithmetic) -> Game:
        if arithmetic not in self._games:
            chances = self.setting.evaluator.chances(arithmetic)
            self._games[arithmetic] = Game(self.paths, chances, str(self.setting.selection))
        return self._games[arithmetic]

    def formula(self, payoff: Callable[[Game], Number], level: int | None = None) -> Formula:
        """A formula for `Evaluator`. With a level, that level's common factor is put back."""

        def evaluate(arithmetic: Arithmetic) -> Number:
            game = self.game(arithmetic)
            return payoff(game) if level is None else game.contest.factor(level) * payoff(game)

        return lambda chances: evaluate(chances.arithmetic)

    def is_dominated(self, deviation: Deviation) -> bool:
        return is_dominated(self.paths, deviation, self.game(self.first_balls).contest.walks)

    def gain(self, deviation: Deviation, arithmetic: Arithmetic) -> Number | None:
        """The gain without the common factor, or `None` if exact numbers would be too large."""
        key = (deviation, arithmetic)
        if key not in self._gains:
            try:
                with arithmetic.active():
                    self._gains[key] = relative_gain(self.game(arithmetic), deviation)
            except TooLarge:
                self._gains[key] = None
        return self._gains[key]

    def ball(self, deviation: Deviation, gain: Number) -> arb:
        """A gain from `gain`, with the common factor, so that levels can be compared."""
        with self.first_balls.active():
            factor: arb = self.game(self.first_balls).contest.factor(deviation.level)
            return factor * self.first_balls.number(gain)


def relative_gain(game: Game, deviation: Deviation) -> Number:
    payoff, withholds = best_payoff(game, deviation)
    if not deviation.fakes and not withholds:
        return game.chances.number(0)
    return payoff - game.honest(deviation.level, deviation.holder, deviation.children)
