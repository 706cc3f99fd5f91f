"""`check`, `audit` and `rewards`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from qincheck.commands.flags import CheckFlags, Flags, TreeFlags, Values, explained, request_of
from qincheck.commands.models import (
    is_about_a_plan,
    mechanisms_in,
    plan_keywords,
    plans_in,
    property_name,
)
from qincheck.model.property import TIME_LIMIT, Property
from qincheck.model.result import Audit, Result
from qincheck.model.setting import Setting
from qincheck.paths.checking import verdicts
from qincheck.paths.checking.audits import audit_instance
from qincheck.paths.earnings.listing import Rewards, cost_summary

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

        keywords = plan_keywords(request, setting) | {"params": params, "time_limit": time_limit}
        [plan], tree = plans_in([mechanism], request)
        return plans.check(plan, tree, property_name(property), **keywords)
    [source] = mechanisms_in([mechanism], request)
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

        keywords = plan_keywords(request, setting) | {"params": params, "time_limit": time_limit}
        [plan], tree = plans_in([mechanism], request)
        return plans.audit(plan, tree, **keywords)
    [source] = mechanisms_in([mechanism], request)
    instance = verdicts.instantiate(source, setting, params)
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

        plan_keywords(request, setting)
        [plan], tree = plans_in([mechanism], request)
        return payouts.rewards(plan, tree, params=params)
    [source] = mechanisms_in([mechanism], request)
    instance = verdicts.instantiate(source, setting, params)
    return replace(cost_summary(instance.table, instance.setting), notes=instance.notes)
