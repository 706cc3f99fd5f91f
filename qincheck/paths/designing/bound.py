"""Certain lower bounds on what any table with the property can achieve."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from flint import arb

from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint
from qincheck.paths.designing.programme import Solution


def pointwise_bound(brief: Brief, constraints: Sequence[Constraint]) -> Number:
    """The cost of the least rewards that the constraints on single rewards force.

    It needs no solver. For known outcomes, and under a random walk, it is the optimum.
    """
    floor = brief.balls.number(brief.floor)
    least = {(level, level + hops): floor for level, hops in brief.cells}
    for deviating, (honest, *others), _, _ in reversed(constraints):  # Deepest levels first.
        if not others:
            earned = sum(
                run.weight * least[level, run.length]
                for run in deviating
                for level in range(run.first, run.last + 1)
            )
            cell = honest.first, honest.length
            least[cell] = least[cell].max(earned / honest.weight)
    paths = [sum(least[i, n] for i in range(1, n + 1)) for n in brief.setting.levels]
    if brief.objective == "expected":
        return sum(map(mul, brief.contest.selected_hops(brief.depth), paths))
    return brief.balls.largest(paths) if brief.objective == "worst" else arb(0)


def certified_bound(brief: Brief, solution: Solution, achieved: Number) -> Number:
    """A bound from the solver's multipliers, however inexact they are.

    Adding nonnegative multiples of the constraints to the objective can only lower it. The sum
    splits by reward, and each part is minimised over the values that its reward can have in a
    table that is within the budget and no worse than `achieved`.
    """
    number, floor = brief.balls.number, brief.balls.number(brief.floor)
    slopes = _slopes(solution)
    prices = [price.max(0) for price in solution.path_prices]
    cap = None if brief.budget is None else number(brief.budget)
    total = arb(0)
    if brief.objective == "worst":
        # The worst cost is at least any average of the paths' costs.
        prices, cap = [price / sum(prices) for price in prices], achieved
    elif cap is None:
        prices = [arb(0)] * brief.depth
    else:
        total -= cap * sum(prices)
    law = brief.contest.selected_hops(brief.depth) if brief.objective == "expected" else []
    for level, hops in brief.cells:
        length = level + hops
        slope = slopes[level, length] + prices[length - 1]
        if brief.near is not None:
            own = number(brief.near[level, hops])
            corners = (floor, own.max(floor), own + achieved)
            parts = [slope * reward + abs(reward - own) for reward in corners]
        elif law:
            most = achieved / law[length - 1]
            slope += law[length - 1]
            parts = [slope * floor, slope * (most if cap is None else most.min(cap))]
        else:
            parts = [slope * floor, slope * cap]
        total += -brief.balls.largest(-part for part in parts)
    return total


def _slopes(solution: Solution) -> dict[tuple[int, int], Number]:
    """By (level, length): the weight of that reward in the weighted sum of the constraints."""
    slopes: dict[tuple[int, int], Number] = defaultdict(lambda: arb(0))
    for constraint, multiplier in solution.multipliers:
        if multiplier > 0 or constraint.is_equation:
            for runs, sign in ((constraint.deviating, 1), (constraint.honest, -1)):
                for first, last, length, weight in runs:
                    step = sign * multiplier * weight
                    for level in range(first, last + 1):
                        slopes[level, length] += step
    return slopes
