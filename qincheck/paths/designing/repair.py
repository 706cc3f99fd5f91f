"""From a proposal in floats to an exact table that has the property.

Levels are fixed from the deepest up. An agent's attacks collect only from its own level and
deeper ones, so a level can be mended without spoiling those already done.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from qincheck.model.attack import Deviation
from qincheck.model.chances import Chances
from qincheck.model.evaluation import QUICK_EXACT
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, TooLarge
from qincheck.numeric.parsing import size_in_bits
from qincheck.numeric.quantity import rounded
from qincheck.paths.designing.brief import Brief
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.withholding import best_payoff
from qincheck.progress import track

_DIGITS = 12
_NOISE = Fraction(1, 10**9)
_SHORT_BITS = 1024


def repair(brief: Brief, proposal: RewardTable, digits: int = _DIGITS) -> RewardTable:
    rows = [[Fraction(0)] * len(row) for row in proposal.rows]
    for level in track(brief.setting.levels[::-1], "repairing"):
        row = [_rounded(brief, (level, s), r) for s, r in enumerate(proposal.rows[level - 1])]
        rows[level - 1] = row
        if brief.is_ex_post:
            _mend_known_outcomes(brief, rows, level)
        else:
            _Level(brief, rows, level, digits).mend()
    return RewardTable(tuple(map(tuple, rows)))


def _rounded(brief: Brief, cell: tuple[int, int], reward: Fraction) -> Fraction:
    """A short decimal, or the floor or the user's own reward where only noise tells them apart."""
    for anchor in (brief.floor, *([brief.near[cell]] if brief.near else [])):
        if anchor >= brief.floor and abs(reward - anchor) <= _NOISE * anchor:
            return anchor
    return max(rounded(reward, _DIGITS, round), brief.floor)


def _wish(brief: Brief, cell: tuple[int, int], proposed: Fraction) -> Fraction:
    """What a reward would be if no attack mattered. Lowering one never helps a higher level."""
    return max(brief.floor, min(proposed, brief.near[cell])) if brief.near else brief.floor


def _mend_known_outcomes(brief: Brief, rows: list[list[Fraction]], level: int) -> None:
    row = rows[level - 1]
    for hops in reversed(range(len(row))):
        with_fake = row[hops + 1] + rows[level][hops] if hops + 1 < len(row) else 0
        row[hops] = max(_wish(brief, (level, hops), row[hops]), Fraction(with_fake))


class _Level:
    def __init__(self, brief: Brief, rows: list[list[Fraction]], level: int, digits: int) -> None:
        self._brief, self._rows, self._level, self._digits = brief, rows, level, digits
        self._row = rows[level - 1]
        self._room = brief.depth - level

    def mend(self) -> None:
        contest, row = self._brief.contest, self._row
        if contest.walks and self._room:
            row[1:] = [max(self._wish(1), self._least(self._flat_reward))] * self._room
        elif self._room:
            for hops in range(self._room - 1, 1, -1) if contest.races else ():
                if row[hops] < row[hops + 1]:
                    least = self._least(lambda game, s=hops: self._outweighing(game, s))  # type: ignore[misc]
                    row[hops] = max(row[hops], least)
            wish, row[1] = self._wish(1), Fraction(0)
            row[1] = max(wish, self._least(self._referral))
        row[0] = max(self._wish(0), self._least(self._holder))

    def _wish(self, hops: int) -> Fraction:
        return _wish(self._brief, (self._level, hops), self._row[hops])

    def _least(self, needed: Callable[[Game], Number]) -> Fraction:
        """Exact where nothing races and the fraction is short, so that ties stay ties."""
        setting, paths = self._brief.setting, Paths(self._rows)

        def formula(chances: Chances) -> Number:
            return needed(Game(paths, chances, str(setting.selection)))

        if setting.tree.degree == 1:
            with suppress(TooLarge):
                exact = setting.evaluator.exactly(formula, QUICK_EXACT)
                if size_in_bits(exact) <= _SHORT_BITS:
                    return exact
        return setting.round_up(formula, self._digits)

    def _holder(self, game: Game) -> Number:
        payoffs = (game.holder(self._level, fakes) for fakes in range(1, self._room + 1))
        return game.chances.largest([0, *payoffs]) / game.contest.win(self._level, 0)

    def _outweighing(self, game: Game, hops: int) -> Number:
        """The reward at which an answer is worth as much as one a hop deeper."""
        win, level = game.contest.win, self._level
        return win(level, hops + 1) * game.paths.reward(level, hops + 1) / win(level, hops)

    def _referral(self, game: Game) -> Number:
        """No attack with fakes collects the agent's own reward at one hop, which is 0 for now."""
        level, contest = self._level, game.contest
        needs = [self._outweighing(game, 1)] if contest.races and self._room > 1 else []
        for size in self._brief.family_sizes:
            rest = game.relay(level, 0, size)
            weight = contest.selected_hops(1, size)[0] * contest.win(level, 1)
            needs.append((self._best_with_fakes(game, size, rest) - rest) / weight)
        return game.chances.largest([0, *needs])

    def _best_with_fakes(self, game: Game, size: int, at_least: Number) -> Number:
        largest, level = game.chances.largest, self._level
        counts = range(1, self._room)
        best = largest([at_least, *(game.relay(level, fakes, size) for fakes in counts)])
        for fakes in counts if game.contest.races else ():
            # Withholding is dear to value, and earns at most the best from the first heard down.
            bound = ceiling = game.chances.number(0)
            values = game.values(level, fakes)
            for chance, value in zip(
                game.contest.first_hops(len(values), size)[::-1], values[::-1], strict=True
            ):
                ceiling = largest([ceiling, value])
                bound += chance * ceiling
            if not bound <= best:
                best = largest([best, best_payoff(game, Deviation(level, fakes, False, size))[0]])
        return best

    def _flat_reward(self, game: Game) -> Number:
        """Under a random walk: what one fake would add, against the deepest answers it loses."""
        needs = [game.chances.number(0)]
        for size in self._brief.family_sizes if self._room > 1 else ():
            *within_reach, lost = game.contest.first_hops(self._room, size)
            needs.append(sum(within_reach) * game.paths.reward(self._level + 1, 1) / lost)
        return game.chances.largest(needs)
