"""The best table within the budget, with the checker's word on it."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from fractions import Fraction

from qincheck.model.result import Finding, Verdict
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, to_fraction
from qincheck.numeric.quantity import rounded
from qincheck.paths.checking.verdicts import find_question, instantiate, judge
from qincheck.paths.designing.attacks import broken_constraints
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.optimum import Optimum, optimise
from qincheck.paths.designing.repair import repair
from qincheck.paths.designing.rounding import in_steps
from qincheck.paths.earnings.listing import worst_cost
from qincheck.paths.earnings.paths import Paths

# The table in hand when time runs out is still worth a short look by the checker.
_LAST_SECONDS = 1.0


@dataclass(frozen=True)
class Found:
    best: Optimum
    finding: Finding
    """It is never `refuted`."""
    is_over_budget: bool = False
    """Then `best` has the least worst cost instead."""


def search(brief: Brief, deadline: float) -> Found:
    """The checker has until `deadline`, and the solver until the brief's own."""
    free = replace(brief, budget=None)
    if (own := _sound_original(free, deadline)) and brief.fits(own.best.table):
        return own
    best = _solved(free)
    if brief.fits(best.table):
        found = _certified(free, best, deadline)
        if brief.fits(found.best.table):
            return found
    frugal = replace(free, objective="worst", near=None)
    least = _certified(frugal, best if frugal == free else _solved(frugal), deadline)
    if brief.budget is not None and brief.budget >= lower_bound(frugal, least.best.certain_bound):
        best = _solved(brief, least.best.table)
        if brief.fits(best.table) and brief.fits(
            (found := _certified(brief, best, deadline)).best.table
        ):
            return found
        if brief.fits(least.best.table):
            with brief.balls.active():
                value = brief.value(least.best.table)
            return replace(least, best=replace(best, table=least.best.table, value=value))
    return replace(least, is_over_budget=True)


def lower_bound(brief: Brief, ball: Number) -> Fraction:
    """A short number at or below the ball, or for a sum of steps the next such sum."""
    low = max(to_fraction(ball.mid()) - to_fraction(ball.rad()), Fraction(0))
    if brief.step and brief.objective == "worst":
        return math.ceil(low / brief.step) * brief.step
    return rounded(low, 15, math.floor)


def verdict_on(brief: Brief, table: RewardTable, setting: Setting, seconds: float) -> Finding:
    options = {"fake_cost": brief.fake_cost} if brief.fake_cost else {}
    if setting.span and not brief.is_ex_post:
        from qincheck.paths.ranges.certificate import certify

        return certify(table, setting, brief.property, options, seconds, verdict_only=True)
    question = find_question(brief.property, options)
    return judge(instantiate(table, setting.centre, None), question, seconds, verdict_only=True)


def _sound_original(brief: Brief, deadline: float) -> Found | None:
    own, step = brief.near, brief.step
    if not own or any(r < brief.floor or (step and r % step) for _, _, r in own.cells()):
        return None
    with brief.balls.active():
        if brief.slack and broken_constraints(replace(brief, slack=Fraction(0)), own, ()):
            return None
        nothing = brief.value(own)
    finding = verdict_on(brief, own, brief.setting, seconds_until(deadline) / 4)
    return Found(Optimum(own, nothing, nothing), finding) if finding.verdict.passes else None


def _solved(brief: Brief, start: RewardTable | None = None) -> Optimum:
    """The bounds are for any table with the property: they owe nothing to slack or rounding."""
    smooth = replace(brief, step=None)
    best = optimise(smooth, start)
    table = best.table
    if brief.objective == "worst" and brief.grid.points:
        table = _cheaper_on_average(smooth, best)
    if brief.slack:
        best = optimise(replace(smooth, slack=Fraction(0)), table)
    if brief.step:
        table = in_steps(brief, table, start)
    with brief.balls.active():
        return replace(best, table=table, value=brief.value(table))


def _cheaper_on_average(brief: Brief, best: Optimum) -> RewardTable:
    """Many tables share the least worst cost, and the solver's pick is needlessly dear."""
    # The bound comes first: an optimum of exactly 20 is found as 20.00000000001.
    worsts = (lower_bound(brief, best.certain_bound), worst_cost(Paths(best.table.rows)))
    for cap in dict.fromkeys(rounded(worst, 8, math.ceil) for worst in worsts):
        if cap * (1 + Fraction(1, 10**9)) < worsts[1]:
            continue
        capped = replace(brief, objective="expected", budget=min(cap, brief.budget or cap))
        if capped.fits(table := optimise(capped, best.table).table):
            return table
    return best.table


def _certified(brief: Brief, best: Optimum, deadline: float) -> Found:
    """Over a range, each setting that refutes the table joins the grid, and the table is mended."""
    while True:
        finding = verdict_on(brief, best.table, brief.setting, seconds_until(deadline))
        if finding.counterexample is None:
            return Found(best, finding)
        known = {point.setting for point in brief.grid.points}
        points = getattr(finding, "points", ()) or [finding.counterexample.setting]
        if brief.is_ex_post or not brief.setting.span:
            raise AssertionError(f"the repaired table is refuted: {finding.counterexample}")
        if time.monotonic() > deadline:
            return Found(best, Finding(Verdict.UNDECIDED))
        for point in dict.fromkeys(points):
            if point not in known:
                brief.grid.add(point)
        table = repair(brief, best.table)
        if table == best.table:
            raise AssertionError(f"the repaired table is refuted: {finding.counterexample}")
        with brief.balls.active():
            best = replace(best, table=table, value=brief.value(table))


def seconds_until(deadline: float) -> float:
    return max(deadline - time.monotonic(), _LAST_SECONDS)
