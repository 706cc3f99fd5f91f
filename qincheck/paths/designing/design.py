"""`design`."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from qincheck.errors import Incomplete, InputError, quoted, unknown
from qincheck.model.property import DESIGNABLE
from qincheck.model.result import Verdict
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, to_fraction
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import Quantity, rounded
from qincheck.paths.checking.verdicts import Values, check, instantiate
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.optimum import Optimum, distance, fits, optimise
from qincheck.paths.earnings.listing import Rewards, cost_summary, worst_cost
from qincheck.paths.earnings.paths import Paths
from qincheck.registry.sources import MechanismLike

MAX_DEPTH = 200

_USEFUL_BOUND = 1e-3


class Change(NamedTuple):
    level: int
    hops: int
    before: Fraction
    after: Fraction


@dataclass(frozen=True, kw_only=True)
class Design:
    verdict: Verdict
    """`holds` with a certified table; `refuted` or `undecided`, without one, for a budget."""
    property: str
    objective: str
    """`expected`, `worst`, or `near` for the sum of the absolute changes."""
    setting: Setting
    rewards: Rewards | None = None
    value: Quantity | None = None
    lower_bound: Fraction | None = None
    bound_is_certified: bool = False
    least_budget: Fraction | None = None
    """If the budget is too small: the least one for which a table was found."""
    original: Rewards | None = None
    changes: tuple[Change, ...] = ()
    notes: tuple[str, ...] = ()


def design(
    setting: Setting,
    property: str = "sybil-proof",
    *,
    minimize: str | None = None,
    budget: object = None,
    floor: object = None,
    near: MechanismLike | None = None,
    params: Values = None,
) -> Design:
    """The cheapest table with the property, or with `near` the one closest to that mechanism's.

    `floor` is the least reward: 1 by default, and 0 with `near`.
    """
    brief, notes = _brief(setting, property, minimize, budget, floor, near, params)
    asked = Design(
        verdict=Verdict.HOLDS,
        property=property,
        objective=brief.objective,
        setting=brief.setting,
        notes=notes,
    )
    best = _without_budget(replace(brief, budget=None))
    if brief.budget is not None and not fits(brief, best.table):
        frugal = best
        if brief.objective != "worst":
            frugal = optimise(replace(brief, objective="worst", budget=None, near=None))
        if brief.budget >= _rounded_down(frugal.certain_bound):
            best = optimise(brief, frugal.table)
        if not fits(brief, best.table):
            return _over_budget(asked, brief.budget, frugal)
    if brief.objective == "worst" and brief.has_tree:
        best = replace(best, table=_cheaper_on_average(brief, best))
    return _certified(asked, brief, best)


def _brief(
    setting: Setting,
    property: str,
    minimize: str | None,
    budget: object,
    floor: object,
    near: MechanismLike | None,
    params: Values,
) -> tuple[Brief, tuple[str, ...]]:
    if property not in DESIGNABLE:
        raise InputError(
            f"design does not cover {quoted(property)}; choose {', '.join(DESIGNABLE)}"
        )
    if minimize not in (None, "expected", "worst"):
        raise unknown("cost to minimize", minimize, ("expected", "worst"))
    if near is not None and minimize:
        raise InputError("--near minimizes the change, not a cost; leave --minimize out")
    if near is None and params:
        raise InputError("parameters belong to a mechanism; add --near, or leave --param out")
    if (setting.depth or 0) > MAX_DEPTH:
        raise InputError(f"depth {setting.depth} is too large to design; use {MAX_DEPTH} or less")
    limit = None if budget is None else _amount(budget, "budget")
    least = _amount(int(near is None) if floor is None else floor, "floor")
    if near is None:
        setting = Setting(
            setting.offspring, setting.rarity, setting.depth, setting.selection or "sp"
        )
        brief = Brief(
            setting, property, "worst" if minimize == "worst" else "expected", least, limit
        )
        notes = tuple(filter(None, [setting.offspring.note if setting.offspring else ""]))
    else:
        own = instantiate(near, setting, params)
        brief, notes = Brief(own.setting, property, "near", least, limit, own.table), own.notes
    if brief.depth > MAX_DEPTH:
        raise InputError(f"depth {brief.depth} is too large to design; use {MAX_DEPTH} or less")
    if brief.is_ex_post and brief.objective == "expected" and not brief.has_tree:
        raise Incomplete(
            "the expected cost needs --offspring and --rarity; give them, or use --minimize worst"
        )
    if not brief.is_ex_post:
        _ = brief.setting.evaluator  # Names what is missing before any work is done.
    return brief, notes


def _amount(value: object, name: str) -> Fraction:
    if (amount := parse_number(value, name)) < 0:
        raise InputError(f"{name} {quoted(value)} is negative; use 0 or more")
    return amount


def _without_budget(brief: Brief) -> Optimum:
    own = brief.near
    if own and all(reward >= brief.floor for _, _, reward in own.cells()):
        holds = check(own, brief.setting, brief.property).verdict == Verdict.HOLDS
        return optimise(brief, own if holds else None)
    return optimise(brief)


def _cheaper_on_average(brief: Brief, best: Optimum) -> RewardTable:
    """Many tables share the least worst cost, and the solver's pick is needlessly dear."""
    # The bound comes first: an optimum of exactly 20 is found as 20.00000000001.
    for worst in (_rounded_down(best.certain_bound), _worst(best.table)):
        cap = rounded(worst, 8, math.ceil)  # A little room for rounding.
        capped = replace(brief, objective="expected", budget=min(cap, brief.budget or cap))
        if fits(capped, table := optimise(capped, best.table).table):
            return table
    return best.table


def _over_budget(asked: Design, budget: Fraction, frugal: Optimum) -> Design:
    bound = _rounded_down(frugal.certain_bound)
    return replace(
        asked,
        verdict=Verdict.REFUTED if budget < bound else Verdict.UNDECIDED,
        objective="worst",
        lower_bound=bound,
        bound_is_certified=True,
        least_budget=_worst(frugal.table),
    )


def _certified(asked: Design, brief: Brief, best: Optimum) -> Design:
    result = check(best.table, brief.setting, brief.property)
    if result.verdict == Verdict.REFUTED:
        raise AssertionError(f"the repaired table is refuted: {result.counterexample}")
    if result.verdict != Verdict.HOLDS:
        note = f"A table was found but not certified: {result.undecided[0]} is undecided."
        return replace(asked, verdict=Verdict.UNDECIDED, notes=(*asked.notes, note))
    rewards, own = cost_summary(best.table, brief.setting), brief.near
    value = rewards.expected_cost if brief.objective == "expected" else rewards.worst_cost
    bound, notes = best.certain_bound, asked.notes
    is_certified = best.solvers_bound is None or not best.value > bound * (1 + _USEFUL_BOUND)
    if not is_certified:
        with brief.balls.active():
            bound = best.value.min(best.solvers_bound)
    if best.value > bound * (1 + _USEFUL_BOUND):
        notes += ("The solver could not close the gap to the bound, so a better table may exist.",)
    changed = (
        Change(i, s, own[i, s], r) for i, s, r in best.table.cells() if own and own[i, s] != r
    )
    return replace(
        asked,
        rewards=rewards,
        value=distance(own, best.table) if own else value,
        lower_bound=_rounded_down(bound),
        bound_is_certified=is_certified,
        original=cost_summary(own, brief.setting) if own else None,
        changes=tuple(changed),
        notes=notes,
    )


def _worst(table: RewardTable) -> Fraction:
    return worst_cost(Paths(table.rows))


def _rounded_down(ball: Number) -> Fraction:
    low = max(to_fraction(ball.mid()) - to_fraction(ball.rad()), Fraction(0))
    return rounded(low, 15, math.floor)
