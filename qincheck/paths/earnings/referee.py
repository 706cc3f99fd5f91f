"""Certain answers to "does this deviation gain?", from the cheapest arithmetic that gives one."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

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


class Referee:
    """One table in one setting, with its payoffs kept for each arithmetic that has been used."""

    def __init__(self, table: RewardTable, setting: Setting) -> None:
        self.table, self.setting, self.paths = table, setting, Paths(table.rows)
        self.first_balls = next(setting.evaluator.balls())
        self._games: dict[Arithmetic, Game] = {}
        self._best: dict[tuple[Deviation, Arithmetic], tuple[Number, bool]] = {}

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

    def is_dominated(self, deviation: Deviation, fake_cost: Fraction) -> bool:
        walks = self.game(self.first_balls).contest.walks
        return is_dominated(self.paths, deviation, walks, fake_cost)

    def best_payoff(self, game: Game, deviation: Deviation) -> tuple[Number, bool]:
        """`withholding.best_payoff`, computed once in each arithmetic."""
        key = (deviation, game.chances.arithmetic)
        if key not in self._best:
            self._best[key] = best_payoff(game, deviation)
        return self._best[key]

    def relative_gain(
        self, game: Game, deviation: Deviation, fake_cost: Fraction = Fraction(0)
    ) -> Number:
        """The gain net of the cost of its fakes, both without the level's common factor."""
        level, fakes, holder, children, _ = deviation
        payoff, withholds = self.best_payoff(game, deviation)
        if not fakes and not withholds:
            return game.chances.number(0)
        gain = payoff - game.honest(level, holder, children)
        if fakes and fake_cost:
            return gain - game.chances.number(fakes * fake_cost) / game.contest.factor(level)
        return gain

    def gain(
        self, deviation: Deviation, arithmetic: Arithmetic, fake_cost: Fraction = Fraction(0)
    ) -> Number | None:
        """`relative_gain`, or `None` if exact numbers would be too large."""
        try:
            with arithmetic.active():
                return self.relative_gain(self.game(arithmetic), deviation, fake_cost)
        except TooLarge:
            return None

    def ball(self, deviation: Deviation, gain: Number) -> arb:
        """A gain from `gain`, with the common factor, so that levels can be compared."""
        with self.first_balls.active():
            factor: arb = self.game(self.first_balls).contest.factor(deviation.level)
            return factor * self.first_balls.number(gain)
