"""`alternatives`: the plans that claim to be sybil-proof, scaled to pay what another pays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

from qincheck.errors import InputError
from qincheck.model.plan_layout import Layout
from qincheck.model.shown import Shown
from qincheck.numeric.approximate import sign
from qincheck.numeric.quantity import Quantity, rounded, scientific
from qincheck.plans.payouts import Payouts, payouts_of
from qincheck.plans.results import PlanResult
from qincheck.plans.running import total_of
from qincheck.plans.terms import Clock, parse_terms
from qincheck.plans.trees import TreeLike, TreeSource
from qincheck.plans.verdicts import Instance, Values, decide, instantiate
from qincheck.progress import track
from qincheck.registry.plans import PlanLike, PlanSource, find_plan
from qincheck.registry.plugins import installed


@dataclass(frozen=True)
class Offer:
    payouts: Payouts
    for_recruiting: Quantity
    """How much less the plan would pay if nobody had referred anybody."""
    moved: Quantity
    """How much members lose between them, against the present plan."""
    result: PlanResult | None = None
    """A brief check on the same tree."""


@dataclass(frozen=True, repr=False)
class Alternatives(Shown):
    _wording = "plan_payouts:alternatives"

    present: Offer
    offers: tuple[Offer, ...]
    """The one that changes members' rewards least comes first."""

    def _brief(self) -> str:
        names = ", ".join(offer.payouts.plan for offer in self.offers)
        return f"to {self.present.payouts.plan}: {names}"


def alternatives(
    plan: PlanLike | PlanSource,
    tree: TreeLike | TreeSource,
    *,
    params: Values = None,
    max_fakes: object = None,
    unit: object = None,
    min_stake: object = None,
    time_limit: float | None = None,
) -> Alternatives:
    """The installed plans that claim to be sybil-proof, each scaled to this plan's total.

    `params` are this plan's. Each of the others gets a brief `check` on the tree, with
    `max_fakes`, `unit` and `min_stake`, within one `time_limit`.
    """
    terms = parse_terms("sybil-proof", max_fakes=max_fakes, unit=unit, min_stake=min_stake)
    clock, instance = Clock(time_limit), instantiate(plan, tree, params)
    forest, present = instance.tree.forest, payouts_of(instance)
    if sign(present.total) != 1 or not present.stake:
        raise InputError(
            f"{present.plan} pays nothing on this tree, or nobody has a stake, "
            "so there is no total to match; give a tree with referrals and stakes"
        )
    flat = Layout(replace(forest, referrers=(None,) * len(forest.ids)))

    def offer(other: Instance, paid: Payouts) -> Offer:
        changes = (present.rewards[name] - reward for name, reward in paid.rewards.items())
        losses = total_of(change for change in changes if sign(change) == 1)
        return Offer(paid, paid.total - payouts_of(replace(other, layout=flat)).total, losses)

    offers = []
    for name in track(list(installed().plans().entries), "plans"):
        if other := _matched(instance, find_plan(name), present.total):
            result = decide(other, terms, clock.share(1), brief=True)
            offers.append(replace(offer(other, payouts_of(other)), result=result))
    offers.sort(key=lambda each: (not each.result, _decimal(each.moved)))
    return Alternatives(offer(instance, present), tuple(offers))


def _matched(instance: Instance, source: PlanSource, total: Quantity) -> Instance | None:
    plan = source.plan
    if "sybil-proof" not in plan.claims or plan.scaled_by is None:
        return None
    typical = median_low(stake for stake in instance.tree.forest.stakes if stake)
    params = {plan.sized_by: rounded(typical, 2, round)} if plan.sized_by else {}
    unscaled = replace(instance, source=source, params=params | {plan.scaled_by: Fraction(1)})
    paid = payouts_of(unscaled).total
    if sign(paid) != 1:
        return None
    scale = rounded(_decimal(total / paid), 4, round)
    return replace(unscaled, params=params | {plan.scaled_by: scale})


def _decimal(value: Quantity) -> Fraction:
    mantissa, exponent = scientific(value)
    return mantissa * Fraction(10) ** exponent
