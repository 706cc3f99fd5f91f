"""`check`, `audit` and `rewards`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from qincheck.commands.flags import CheckFlags, Flags, TreeFlags, Values, explained, request_of
from qincheck.commands.models import is_about_a_plan, plan_keywords, property_name, tree_of
from qincheck.model.property import TIME_LIMIT, Property
from qincheck.model.result import Audit, Result
from qincheck.model.setting import Setting
from qincheck.paths.checking import verdicts
from qincheck.paths.checking.audits import audit_instance
from qincheck.paths.earnings.listing import Rewards, cost_summary
from qincheck.registry.sources import find_mechanism

if TYPE_CHECKING:
    from qincheck.plans.payouts import Payouts
    from qincheck.plans.results import PlanResult
    from qincheck.plans.verdicts import PlanAudit

# A mechanism or a plan, in any of the forms that the registry takes.
Rule = Any


@explained(CheckFlags, setting="a `Setting`, whose rarity and family may be ranges; not for a plan")
def check(
    mechanism: Rule,
    setting: Setting | None = None,
    property: str | Property = "sybil-proof",
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float | None = None,
    **flags: Unpack[CheckFlags],
) -> Result | PlanResult:
    """A verdict on one property. The result is false if it is refuted or undecided."""
    request = request_of(flags, CheckFlags, options)
    if is_about_a_plan(mechanism, request):
        from qincheck.plans import verdicts as plans

        return plans.check(
            mechanism,
            tree_of(request),
            property_name(property),
            params=params,
            time_limit=time_limit,
            reading=request.reading,
            **plan_keywords(request, setting),
        )
    source = find_mechanism(mechanism, request.reading)
    limit = TIME_LIMIT if time_limit is None else time_limit
    if isinstance(setting, Setting) and setting.span:
        from qincheck.paths.ranges.checking import check_range

        question = verdicts.find_question(property, request.options)
        return check_range(source, setting, question, params, verdicts.parse_time_limit(limit))
    return verdicts.check(
        source, setting, property, params=params, options=request.options, time_limit=limit
    )


@explained(Flags, time_limit="seconds for all properties together (60, or for a plan no limit)")
def audit(
    mechanism: Rule,
    setting: Setting | None = None,
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float | None = None,
    **flags: Unpack[Flags],
) -> Audit | PlanAudit:
    """`check` for every installed property that the arguments are enough for, as a tuple."""
    request = request_of(flags, Flags, options)
    if is_about_a_plan(mechanism, request):
        from qincheck.plans import verdicts as plans

        return plans.audit(
            mechanism,
            tree_of(request),
            params=params,
            time_limit=time_limit,
            reading=request.reading,
            **plan_keywords(request, setting),
        )
    instance = verdicts.instantiate(find_mechanism(mechanism, request.reading), setting, params)
    limit = TIME_LIMIT if time_limit is None else time_limit
    return audit_instance(instance, request.options, limit)


@explained(TreeFlags)
def rewards(
    mechanism: Rule,
    setting: Setting | None = None,
    *,
    params: Values = None,
    **flags: Unpack[TreeFlags],
) -> Rewards | Payouts:
    """A mechanism's exact table and its costs, or what a plan pays each member of a tree."""
    request = request_of(flags, TreeFlags)
    if is_about_a_plan(mechanism, request):
        from qincheck.plans import payouts

        unused = plan_keywords(request, setting)
        return payouts.rewards(
            mechanism, tree_of(request), params=params, reading=request.reading, **unused
        )
    instance = verdicts.instantiate(find_mechanism(mechanism, request.reading), setting, params)
    return replace(cost_summary(instance.table, instance.setting), notes=instance.notes)
