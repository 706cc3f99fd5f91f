"""Certain lower bounds on what any table with the property can achieve."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from flint import arb

from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint
from qincheck.paths.designing.programme import Prices

# By (level, length of the path).
ByReward = dict[tuple[int, int], Number]


def pointwise_bound(brief: Brief, constraints: Sequence[Constraint]) -> Number:
    """The bound from the least rewards that the constraints on single rewards force.

    It needs no solver. For the cost of known outcomes, or under a random walk, it is the optimum
    once it has the constraints that matter.
    """
    floor = brief.balls.number(brief.floor)
    least = {(level, level + hops): floor for level, hops in brief.cells}
    # Deepest levels first, and within a level its deepest answers, but equations before holders.
    for each in sorted(constraints, key=_turn, reverse=True):
        honest, *others = each.honest
        if not others:
            earned = sum(
                run.weight * least[level, run.length]
                for run in each.deviating
                for level in range(run.first, run.last + 1)
            )
            cell = honest.first, honest.length
            least[cell] = least[cell].max((earned - each.allowance) / honest.weight)
    if brief.near:
        own = brief.near.cells()
        return sum((least[i, i + s] - brief.balls.number(r)).max(0) for i, s, r in own)
    paths = [sum(least[i, n] for i in range(1, n + 1)) for n in brief.setting.levels]
    if brief.objective == "expected":
        return brief.balls.largest(sum(map(mul, point.law, paths)) for point in brief.grid.points)
    return brief.balls.largest(paths)


def _turn(constraint: Constraint) -> tuple[int, bool, bool, int]:
    level, _, length, _ = constraint.honest[0]
    return level, length > level, not constraint.is_equation, length


def certified_bound(brief: Brief, prices: Prices, achieved: Number) -> Number:
    """A bound from the solver's multipliers, however inexact they are.

    Adding nonnegative multiples of the constraints to the objective can only lower it. The sum
    splits by reward, and each part is minimised over the values that its reward can have in a
    table that is within the budget and no worse than `achieved`.
    """
    number, floor = brief.balls.number, brief.balls.number(brief.floor)
    slopes, total = _weighted_sum(prices)
    caps = [price.max(0) for price in prices.paths] or [arb(0)] * brief.depth
    if brief.objective == "worst":
        # The worst cost is at least any average of the paths' costs.
        caps = [price / sum(caps) for price in caps]
    elif brief.budget is not None:
        total -= number(brief.budget) * sum(caps)
    law = _mixed_law(prices) or [arb(0)] * brief.depth
    ceilings = _ceilings(brief, law, achieved)
    for level, hops in brief.cells:
        length = level + hops
        slope = slopes[level, length] + caps[length - 1] + law[length - 1]
        ends = (floor, ceilings[level, length])
        if brief.near is not None:
            own = number(brief.near[level, hops])
            parts = [slope * reward + abs(reward - own) for reward in (*ends, own.max(floor))]
        else:
            parts = [slope * reward for reward in ends]
        total += -brief.balls.largest(-part for part in parts)
    return total


def _weighted_sum(prices: Prices) -> tuple[ByReward, Number]:
    """The weight of each reward in the weighted sum of the constraints, and its constant."""
    slopes: ByReward = defaultdict(lambda: arb(0))
    constant = arb(0)
    for constraint, multiplier in prices.constraints:
        if multiplier > 0 or constraint.is_equation:
            constant -= multiplier * constraint.allowance
            for runs, sign in ((constraint.deviating, 1), (constraint.honest, -1)):
                for first, last, length, weight in runs:
                    step = sign * multiplier * weight
                    for level in range(first, last + 1):
                        slopes[level, length] += step
    return slopes, constant


def _mixed_law(prices: Prices) -> list[Number]:
    """The largest expected cost is at least any average of those in single settings."""
    shares = [(point.law, share) for point, share in prices.points if share > 0]
    whole = sum(share for _, share in shares)
    weighted = ([chance * share / whole for chance in law] for law, share in shares)
    return [sum(chances) for chances in zip(*weighted, strict=True)]


def _ceilings(brief: Brief, law: list[Number], achieved: Number) -> ByReward:
    """No reward is above these in a table that is within the budget and no worse."""
    number = brief.balls.number
    ceilings: ByReward = {}
    for length in brief.setting.levels:
        most = achieved / law[length - 1] if brief.objective == "expected" else achieved
        on_path = arb.pos_inf() if brief.budget is None else number(brief.budget)
        for level in range(1, length + 1):
            if brief.objective == "expected" and level < length:
                # A path may be too unlikely to cost anything, but a holder can fake all of it.
                on_path = on_path.min(_collected(brief, level, length, ceilings[level, level]))
            own = number(brief.near[level, length - level]) if brief.near else 0
            ceilings[level, length] = on_path.min(own + most).upper()
    return ceilings


def _collected(brief: Brief, level: int, length: int, reward: Number) -> Number:
    """The most that a holder with this reward may collect by fakes down to `length`."""
    fakes, point = length - level, brief.grid.points[0]
    if brief.is_ex_post:
        return reward + brief.balls.number(brief.fake_cost * fakes)
    win = point.contest.win
    return (win(level, 0) * reward + brief.allowance(point, level, fakes)) / win(level, fakes)
