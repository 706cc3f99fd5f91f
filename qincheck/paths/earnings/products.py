"""Every payoff of a deep table at once, as products of matrices of balls.

What a relay collects is split at a level between the agent and its last fake. Each part then
depends on only one of the two, so halving the levels again and again turns all the sums into matrix
products. Differences of prefix sums would do with one product, but could cancel to nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from operator import add, mul

from flint import arb, arb_mat

from qincheck.model.table import runs
from qincheck.paths.earnings.game import Game
from qincheck.progress import track

Row = list[arb]

_ZERO = arb(0)


def all_payoffs(game: Game) -> tuple[list[Row], list[Row]]:
    """For relays and for holders: [level - 1][fakes], without the level's common factor."""
    contest, depth = game.contest, game.paths.depth
    rewards = [_balls(game, row) for row in game.paths.rows]
    relays: list[Row] = [[] for _ in rewards]
    for level, row in enumerate(rewards[:-1], start=1):
        values = map(mul, contest.wins(level)[1:], row[1:])
        relays[level - 1] = [sum(map(mul, contest.selected_hops(depth - level), values), _ZERO)]
    # In this order each level gets its numbers of fakes from few to many.
    for first, middle, end in track(list(_halves(1, depth)), "payoffs"):
        for level, row in enumerate(_across(game, rewards, first, middle, end), start=first):
            relays[level - 1] += row
    collected: Row = []
    holders = []
    for level in range(depth, 0, -1):
        collected = list(map(add, [_ZERO, *collected], rewards[level - 1]))
        holders.append(list(map(mul, contest.wins(level), collected)))
    return relays, holders[::-1]


def _balls(game: Game, row: Sequence[Fraction]) -> Row:
    balls = {id(reward): game.chances.number(reward) for reward in runs(tuple(row))}
    return [balls[id(reward)] for reward in row]


def _halves(first: int, end: int) -> Iterator[tuple[int, int, int]]:
    if end - first > 1:
        middle = (first + end) // 2
        yield from _halves(first, middle)
        yield first, middle, end
        yield from _halves(middle, end)


def _across(game: Game, rewards: list[Row], first: int, middle: int, end: int) -> list[Row]:
    """The agent at a level in [first, middle), and its last fake at one in [middle, end).

    Each row below runs over the levels of the answer, from middle + 1 to the depth.
    """
    contest, depth = game.contest, game.paths.depth
    upward, downward = range(middle - 1, first - 1, -1), range(middle, end)
    wins = [contest.wins(level)[middle + 1 - level :] for level in upward]
    above = accumulate((rewards[level - 1][middle + 1 - level :] for level in upward), _plus)
    paid_above = [list(map(mul, win, pay)) for win, pay in zip(wins, above, strict=True)]
    laws, paid_below, below = [], [], [_ZERO] * (depth - middle + 1)
    for last in downward:
        too_shallow, law = [_ZERO] * (last - middle), contest.selected_hops(depth - last)
        below = _plus(below[1:], rewards[last - 1][1:])
        laws.append(too_shallow + law)
        paid_below.append(too_shallow + list(map(mul, law, below)))
    total = _product(paid_above, laws) + _product(wins, paid_below)
    rows: list[Row] = total.tolist()
    return rows[::-1]


def _plus(left: Row, right: Row) -> Row:
    return list(map(add, left, right))


def _product(left: list[Row], right: list[Row]) -> arb_mat:
    return arb_mat(left) * arb_mat(right).transpose()
