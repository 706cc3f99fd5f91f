"""From a proposal in floats to an exact table that has the property all over the grid.

Levels are fixed from the deepest up. An agent's attacks collect only from its own level and
deeper ones, so a level can be mended without spoiling those already done.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TypeVar

import numpy as np

from qincheck.model.attack import Deviation
from qincheck.model.chances import Chances
from qincheck.model.evaluation import QUICK_EXACT
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, TooLarge, to_fmpq, to_fraction
from qincheck.numeric.parsing import size_in_bits
from qincheck.numeric.quantity import rounded
from qincheck.paths.designing.attacks import walking_needs
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.estimates import ERROR, SPECK, Doubles, Pay
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.withholding import best_payoff
from qincheck.progress import track

Threat = TypeVar("Threat")
Rows = list[list[Fraction]]

_DIGITS = 12
_NOISE = Fraction(1, 10**9)
_SHORT_BITS = 1024


def repair(brief: Brief, proposal: RewardTable, digits: int = _DIGITS) -> RewardTable:
    rows = [[Fraction(0)] * len(row) for row in proposal.rows]
    pay = Pay(proposal)
    with brief.balls.active(), np.errstate(all="ignore"):
        for level in track(brief.setting.levels[::-1], "repairing"):
            row = [_tidied(brief, (level, s), r) for s, r in enumerate(proposal.rows[level - 1])]
            rows[level - 1] = row
            if brief.is_ex_post:
                _mend_known_outcomes(brief, rows, level)
            else:
                _Level(brief, rows, level, digits, pay).mend()
                pay.keep(row)
    return RewardTable(tuple(map(tuple, rows)))


def _tidied(brief: Brief, cell: tuple[int, int], reward: Fraction) -> Fraction:
    """A short decimal, or the floor or the user's own reward where only noise tells them apart."""
    if brief.step:
        return max(_payable(brief, reward), brief.floor)
    for anchor in (brief.floor, *([brief.near[cell]] if brief.near else [])):
        if anchor >= brief.floor and abs(reward - anchor) <= _NOISE * anchor:
            return anchor
    return max(rounded(reward, _DIGITS, round), brief.floor)


def _payable(brief: Brief, amount: Fraction) -> Fraction:
    return math.ceil(amount / brief.step) * brief.step if brief.step else amount


def _wish(brief: Brief, cell: tuple[int, int], proposed: Fraction) -> Fraction:
    """What a reward would be if no attack mattered. Lowering one never helps a higher level."""
    if not brief.near:
        return brief.floor
    own = round(brief.near[cell] / brief.step) * brief.step if brief.step else brief.near[cell]
    return max(brief.floor, min(proposed, own))


def _mend_known_outcomes(brief: Brief, rows: Rows, level: int) -> None:
    row, below, cost = rows[level - 1], Paths(rows), to_fmpq(brief.fake_cost)
    for hops in reversed(range(len(row))):
        # Where fakes are free, deterring one at every level deters any number.
        counts = range(1, len(row) - hops)[: None if brief.fake_cost else 1]
        attacks = (
            to_fmpq(row[hops + fakes]) + below.collected(level + 1, fakes - 1, hops) - cost * fakes
            for fakes in counts
        )
        least = _payable(brief, to_fraction(max(attacks, default=0)))
        row[hops] = max(_wish(brief, (level, hops), row[hops]), least)


class _Level:
    """Doubles pick out the attacks that may need the most, and balls say how much."""

    def __init__(self, brief: Brief, rows: Rows, level: int, digits: int, pay: Pay) -> None:
        self._brief, self._rows, self._level, self._digits = brief, rows, level, digits
        self._row, self._pay = rows[level - 1], pay
        self._room = brief.depth - level
        self._estimates = brief.grid.estimates
        self._stretch = float(1 + brief.slack)
        self._cost = brief.balls.number(brief.fake_cost / pay.unit)

    def mend(self) -> None:
        row, grid = self._row, self._brief.grid
        if grid.walks and self._room:
            row[1:] = [max(self._wish(1), self._flat_reward())] * self._room
        elif self._room:
            row[1] = self._wish(1)
            for hops in range(self._room - 1, 0, -1) if grid.races else ():
                if row[hops] < row[hops + 1]:
                    row[hops] = max(row[hops], self._outweighing(hops))
            row[1] = self._referral()
        row[0] = self._holder(self._wish(0))

    def _wish(self, hops: int) -> Fraction:
        return _wish(self._brief, (self._level, hops), self._row[hops])

    def _outweighing(self, hops: int) -> Fraction:
        """The reward at which an answer is worth as much as one a hop deeper."""
        level, deeper = self._level, self._row[hops + 1]

        def need(game: Game, _: None) -> Number:
            share = game.contest.win(level, hops + 1) / game.contest.win(level, hops)
            return share * game.chances.number(deeper * (1 + self._brief.slack))

        wins, races = self._estimates.wins(level, 1), self._estimates.races
        shares = np.where(wins[:, hops] > SPECK, wins[:, hops] / wins[:, hops - 1], np.nan)
        bar = np.fmax.reduce([float(self._row[hops] / deeper) / self._stretch, *shares[races]])
        (points,) = np.nonzero(races & ~(shares * (1 + ERROR) < bar))
        return min(deeper, self._least(need, {point: [None] for point in points.tolist()}))

    def _holder(self, wish: Fraction) -> Fraction:
        level, estimates, collected = self._level, self._estimates, self._pay.of(self._row)

        def need(game: Game, place: list[int]) -> Number:
            fakes = place[0] + 1
            return self._net(game, game.holder(level, fakes), fakes) / game.contest.win(level, 0)

        payoffs = estimates.holders(level, collected)[:, 1:] * self._stretch
        costs = estimates.fakes(level, 0, self._cost)[:, 1:]
        threats = self._threats(payoffs, costs, np.ones(1), collected[1:, 0] > 0, wish)
        return max(wish, self._least(need, threats))

    def _referral(self) -> Fraction:
        """No attack with fakes collects the agent's own reward at one hop, which is 0 for now."""
        level, estimates = self._level, self._estimates
        wish, self._row[1] = self._row[1], Fraction(0)

        def need(game: Game, place: list[int]) -> Number:
            size, fakes = place[0], place[1] + 1
            best, _ = best_payoff(game, Deviation(level, fakes, False, size))
            weight = game.contest.selected_hops(1, size)[0] * game.contest.win(level, 1)
            return (self._net(game, best, fakes) - game.relay(level, 0, size)) / weight

        collected = self._pay.of(self._row)
        values, weights = estimates.values(level, collected), estimates.first[..., :1]
        plain = estimates.relays(values)
        offsets = plain[..., :1] + estimates.fakes(level, 1, self._cost)[:, None]
        enough = (offsets + weights * self._pay.double(wish)) / self._stretch * (1 - ERROR)
        payoffs = estimates.best_relays(values, enough)[..., 1:] * self._stretch
        paid = collected[1:-1, 1:].sum(axis=1) > 0
        threats = self._threats(payoffs, offsets[..., 1:], weights, paid, wish)
        for point, places in threats.items():
            places[:] = [[int(estimates.sizes[point, size]), fakes] for size, fakes in places]
        return max(wish, self._least(need, threats))

    def _flat_reward(self) -> Fraction:
        needs = walking_needs(self._brief, Paths(self._rows), self._level)
        bar = self._brief.balls.largest([0, *(need for need, _, _ in needs)]).lower()
        threats: dict[int, list[Deviation]] = {}
        for estimate, point, deviation in needs:
            if not estimate < bar:
                threats.setdefault(point, []).append(deviation)

        def need(game: Game, deviation: Deviation) -> Number:
            level, fakes, _, size, _ = deviation
            law = game.contest.first_hops(self._room, size)
            added = sum(law[:-fakes]) * game.paths.collected(level + 1, fakes - 1, 1)
            return self._net(game, added, fakes) / sum(law[-fakes:])

        return self._least(need, threats)

    def _net(self, game: Game, payoff: Number, fakes: int) -> Number:
        brief, number = self._brief, game.chances.number
        net = payoff * number(1 + brief.slack)
        if brief.fake_cost:
            net -= number(brief.fake_cost * fakes) / game.contest.factor(self._level)
        return net

    def _threats(
        self, payoffs: Doubles, offsets: Doubles, weights: Doubles, paid: np.ndarray, wish: Fraction
    ) -> dict[int, list[list[int]]]:
        """By setting, where (payoff - offset) / weight may be largest, and above the wish."""
        doubt = ERROR * (payoffs + offsets) + SPECK
        weights = np.where(weights > SPECK, weights, np.nan)
        lows, highs = ((payoffs - offsets + sign * doubt) / weights for sign in (-1, 1))
        bar = np.fmax.reduce(lows, axis=None, initial=self._pay.double(wish) * (1 - ERROR))
        threats: dict[int, list[list[int]]] = {}
        for point, *place in np.argwhere(paid & ~(highs < bar)).tolist():
            threats.setdefault(point, []).append(place)
        return threats

    def _least(
        self, need: Callable[[Game, Threat], Number], threats: Mapping[int, list[Threat]]
    ) -> Fraction:
        """Exact where nothing races and the fraction is short, so that ties stay ties."""
        paths, least = Paths(self._rows), Fraction(0)

        def largest(selection: str, own: list[Threat], chances: Chances) -> Number:
            game = Game(paths, chances, selection)
            return chances.largest([chances.number(0), *(need(game, each) for each in own)])

        for point, own in threats.items():
            setting = self._brief.grid.points[point].setting
            formula = partial(largest, str(setting.selection), own)
            exact = None
            if setting.tree.degree == 1 and not self._brief.slack:
                with suppress(TooLarge):
                    exact = setting.evaluator.exactly(formula, QUICK_EXACT)
            if exact is None or size_in_bits(exact) > _SHORT_BITS:
                exact = setting.round_up(formula, self._digits)
            least = max(least, exact)
        return _payable(self._brief, least)
