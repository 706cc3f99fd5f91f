"""`design`."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Unpack

from qincheck.errors import InputError
from qincheck.files.reading import all_heeded, parse_reading
from qincheck.model.adversary import Adversary
from qincheck.model.result import Verdict
from qincheck.model.setting import Setting, rarity_text
from qincheck.model.shown import Shown
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import Quantity, rounded, scientific, short_text
from qincheck.paths.checking.caveats import OUTSIDE_THE_MODEL
from qincheck.paths.checking.verdicts import Values, parse_time_limit
from qincheck.paths.designing.brief import Brief, distance
from qincheck.paths.designing.briefing import amount, briefed
from qincheck.paths.designing.grid import grid_for
from qincheck.paths.designing.search import Found, lower_bound, search, seconds_until, verdict_on
from qincheck.paths.earnings.listing import Rewards, cost_summary, worst_cost
from qincheck.paths.earnings.paths import Paths
from qincheck.registry.sources import FileFlags, MechanismLike, Source, find_mechanism

TIME_LIMIT = 300.0

_USEFUL_BOUND = 1e-3
# The solver's share of the time. The rest is kept for the certificate.
_SHARE_AT_A_POINT, _SHARE_OVER_A_RANGE = 0.9, 0.5
_NUDGE = Fraction(1, 100)
_CUT_SHORT = "The time ran out before the gap to the bound was closed; raise --time-limit."


class Change(NamedTuple):
    level: int
    hops: int
    before: Fraction
    after: Fraction


@dataclass(frozen=True, kw_only=True, repr=False)
class Design(Shown):
    """A certified table and what it costs. It is true only if the verdict is `holds`."""

    _wording = "design:design"

    verdict: Verdict
    """`holds` with a certified table; `refuted` (for a budget) or `undecided` without one."""
    property: str
    objective: str
    """`expected`, `worst`, or `near` for the sum of the absolute changes."""
    setting: Setting
    rewards: Rewards | None = None
    """Over a range, its expected cost is a certified upper bound on the largest, and its chance
    of an answer the least in a corner."""
    value: Quantity | None = None
    lower_bound: Fraction | None = None
    bound_is_certified: bool = False
    least_budget: Fraction | None = None
    """If the budget is too small: the least one for which a table was found."""
    original: Rewards | None = None
    changes: tuple[Change, ...] = ()
    notes: tuple[str, ...] = ()
    budget: Fraction | None = None
    fake_cost: Fraction = Fraction(0)
    round: Fraction | None = None
    centre: Design | None = None
    """Over a range: the same design for its centre alone."""

    def __bool__(self) -> bool:
        return self.verdict == Verdict.HOLDS


def design(
    setting: Setting,
    property: str = "sybil-proof",
    *,
    minimize: str | None = None,
    budget: object = None,
    floor: object = None,
    near: MechanismLike | Source | None = None,
    params: Values = None,
    fake_cost: object = None,
    round: object = None,
    time_limit: float = TIME_LIMIT,
    **files: Unpack[FileFlags],
) -> Design:
    """The cheapest table with the property, or with `near` the one closest to that mechanism's.

    setting: where the table must hold. The rarity and a family's number may be ranges, as in
        `Setting("binomial:2,0.7..0.8", "5..20", 10)`; it then holds for every value in them.
    property: `sybil-proof`, `sybil-proof-informed` or `sybil-proof-ex-post`.
    minimize: the `expected` cost (the default; over a range, the largest) or the `worst`.
    budget: the most that one path may cost.
    floor: the least reward: 1 by default, and 0 with `near`.
    near: a mechanism or a table to change as little as possible, by the sum of the changes.
    params: that mechanism's parameters.
    fake_cost: what each fake costs an attacker.
    round: every reward is a multiple of this, such as `"0.01"`.
    time_limit: seconds until the best table so far is certified, or the verdict is `undecided`.
    files: `columns` and `sheet` say how to read `near`, if it is a file.
    """
    deadline = time.monotonic() + parse_time_limit(time_limit)
    with all_heeded(reading := parse_reading(**files), last=True):
        near = None if near is None else find_mechanism(near, reading)
    brief, notes = briefed(
        setting,
        property,
        minimize=minimize,
        budget=budget,
        floor=floor,
        near=near,
        params=params,
        fake_cost=fake_cost,
        step=round,
    )
    made = _designed(brief, deadline)
    if made and brief.setting.span and brief.grid.points and time.monotonic() < deadline:
        middle = brief.setting.centre
        grid = grid_for(middle, property == "sybil-proof-informed")
        centre = _designed(replace(brief, setting=middle, grid=grid, slack=Fraction(0)), deadline)
        # A design that was cut short would make the range look cheaper than it is.
        made = replace(made, centre=centre if centre and _CUT_SHORT not in centre.notes else None)
    elif made.rewards and not brief.setting.span and not brief.is_ex_post:
        notes += (_on_slack(brief, made.rewards.table, deadline),)
    if made.rewards:
        rising = () if brief.is_ex_post else Adversary(brief.fake_cost).caveats(made.rewards.table)
        notes += (*rising, OUTSIDE_THE_MODEL)
    asked = None if budget is None else amount(budget, "budget")
    return replace(made, budget=asked, notes=(*notes, *made.notes))


def _designed(brief: Brief, deadline: float) -> Design:
    now = time.monotonic()
    share = _SHARE_OVER_A_RANGE if brief.slack else _SHARE_AT_A_POINT
    brief = replace(brief, deadline=now + share * (deadline - now))
    found = search(brief, deadline)
    asked = Design(
        verdict=found.finding.verdict,
        property=brief.property,
        objective=brief.objective,
        setting=brief.setting,
        fake_cost=brief.fake_cost,
        round=brief.step,
    )
    if found.is_over_budget:
        return _over_budget(asked, brief, found)
    if not asked:
        cells = "".join(f": {cell} is undecided" for cell in found.finding.undecided[:1])
        # The checker would name its own share of the time as the limit.
        is_late = time.monotonic() > deadline
        reasons = ("The time ran out; raise --time-limit.",) if is_late else found.finding.notes
        most = short_text(worst_cost(Paths(found.best.table.rows)))
        what = f"A table with a worst-case cost of {most} was found but not certified{cells}."
        return replace(asked, notes=(what, *reasons))
    return _with_table(asked, brief, found, deadline)


def _over_budget(asked: Design, brief: Brief, found: Found) -> Design:
    bound = lower_bound(replace(brief, objective="worst"), found.best.certain_bound)
    is_refuted = brief.budget is not None and brief.budget < bound
    return replace(
        asked,
        verdict=Verdict.REFUTED if is_refuted else Verdict.UNDECIDED,
        objective="worst",
        lower_bound=bound,
        bound_is_certified=True,
        least_budget=worst_cost(Paths(found.best.table.rows)) if asked else None,
        notes=() if is_refuted or brief.seconds_left() else (_on_gap(brief),),
    )


def _with_table(asked: Design, brief: Brief, found: Found, deadline: float) -> Design:
    best, own = found.best, brief.near
    rewards = _costs(brief, best.table, deadline)
    value = rewards.expected_cost if brief.objective == "expected" else rewards.worst_cost
    bound, estimate = best.certain_bound, best.solvers_bound
    with brief.balls.active():
        is_certified = estimate is None or not estimate.min(best.value) > bound * (
            1 + _USEFUL_BOUND
        )
        bound = bound if is_certified else best.value.min(estimate)
        has_gap = best.value > bound * (1 + _USEFUL_BOUND)
    changed = (
        Change(i, s, own[i, s], r) for i, s, r in best.table.cells() if own and own[i, s] != r
    )
    return replace(
        asked,
        rewards=rewards,
        value=distance(own, best.table) if own else value,
        lower_bound=lower_bound(brief, bound),
        bound_is_certified=is_certified,
        original=_costs(brief, own, deadline) if own else None,
        changes=tuple(changed),
        notes=(_on_gap(brief),) if has_gap else (),
    )


def _costs(brief: Brief, table: RewardTable, deadline: float) -> Rewards:
    if not brief.setting.span or not brief.grid.points:
        return cost_summary(table, brief.setting)
    from qincheck.paths.ranges.cost import largest_expected_cost

    each = (
        corner.setting.evaluator.quantity(lambda chances: chances.any_answer(brief.depth))
        for corner in brief.grid.corners
    )
    # By their digits: chances next to 1 are too close to be ordered for certain.
    chance = min(each, key=lambda chance: scientific(chance)[::-1])
    most, _ = largest_expected_cost(table, brief.setting, seconds_until(deadline))
    return Rewards(table, brief.setting, chance, most, worst_cost(Paths(table.rows)))


def _on_gap(brief: Brief) -> str:
    if not brief.seconds_left():
        return _CUT_SHORT
    causes = {"rounding": brief.step, "the margin that a range needs": brief.slack}
    if named := " and ".join(cause for cause, applies in causes.items() if applies):
        return f"The bound leaves out {named}, so there is a gap, and a better table may exist."
    return "The solver could not close the gap to the bound, so a better table may exist."


def _on_slack(brief: Brief, table: RewardTable, deadline: float) -> str:
    """It is said to have no slack only when a nearby setting refutes it."""
    setting = brief.setting
    rarity = 1 / setting.p
    ends = rarity / 2 if rarity > 2 else (1 + rarity) / 2, 2 * rarity
    advice = f"design for a range, such as --rarity {'..'.join(map(rarity_text, ends))}."
    for nearby in (rarity * (1 + _NUDGE), rarity * (1 - _NUDGE)):
        if time.monotonic() > deadline:
            break
        try:
            neighbour = replace(setting, rarity=rounded(nearby, 4, math.ceil))
        except InputError:
            continue
        if verdict_on(brief, table, neighbour, 1).verdict == Verdict.REFUTED:
            where = rarity_text(1 / neighbour.p)
            return f"This table has no slack: at rarity {where} it is refuted. For some, {advice}"
    return (
        f"This table is certified for this one setting, with no slack built in. For some, {advice}"
    )
