"""From the best table in real numbers to a good one in multiples of a step."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from qincheck.model.table import RewardTable, tabulate
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.optimum import optimise
from qincheck.paths.designing.repair import repair
from qincheck.paths.earnings.listing import worst_cost
from qincheck.paths.earnings.paths import Paths

_TIGHTENINGS = 4
_NOISE = Fraction(1, 10**4)


def in_steps(brief: Brief, smooth: RewardTable, fallback: RewardTable | None) -> RewardTable:
    """The best that is found within the budget. Without a fallback it may be over the budget."""
    tables = list(_repaired(brief, smooth))
    budget = brief.budget
    for _ in range(_TIGHTENINGS):
        if budget is None or brief.budget is None or any(map(brief.fits, tables)):
            break
        # Aim below the budget by as much as rounding went above it.
        budget -= min(worst_cost(Paths(table.rows)) for table in tables) - brief.budget
        tighter = replace(brief, step=None, budget=max(budget, Fraction(0)))
        if not tighter.fits(smooth := optimise(tighter, smooth).table):
            break
        tables = list(_repaired(brief, smooth))
    tables += [fallback] if fallback else []
    with brief.balls.active():
        return min(tables, key=lambda table: (not brief.fits(table), brief.value(table).mid()))


def _repaired(brief: Brief, smooth: RewardTable) -> Iterator[RewardTable]:
    """Rounding a reward down costs its own level, and rounding it up costs those above."""
    step = brief.step or 1

    def whole_steps(way: Callable[[Fraction], int], nudge: Fraction) -> RewardTable:
        return tabulate(lambda *cell: way(smooth[cell] / step + nudge) * step, brief.depth)

    nearest = whole_steps(round, Fraction(0))
    proposals = nearest, whole_steps(math.floor, _NOISE), whole_steps(math.ceil, -_NOISE)
    for proposal in dict.fromkeys(proposals):
        yield repair(brief, proposal)
        if not brief.seconds_left():
            return
