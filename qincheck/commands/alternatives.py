"""`alternatives`."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from qincheck.commands.flags import AttackerFlags, Values, explained, request_of
from qincheck.commands.models import plan_keywords, plans_in
from qincheck.plans import alternatives as safe_plans
from qincheck.plans.trees import TreeLike
from qincheck.registry.plans import PlanLike
from qincheck.registry.sources import FileFlags


class _Flags(AttackerFlags, FileFlags, total=False):
    pass


@explained(
    _Flags,
    plan="a registered name, `file.py:function`, a tier file, a function or a `Plan`",
    tree="a file of members, or rows (member, referrer, stake)",
    time_limit="seconds for the checks",
)
def alternatives(
    plan: PlanLike,
    tree: TreeLike,
    *,
    params: Values = None,
    time_limit: float | None = None,
    **flags: Unpack[_Flags],
) -> safe_plans.Alternatives:
    """The plans that claim to be sybil-proof, scaled to this plan's total and checked here."""
    request = replace(request_of(flags, _Flags), tree=tree)
    [found], members = plans_in([plan], request)
    return safe_plans.alternatives(
        found, members, params=params, time_limit=time_limit, **plan_keywords(request)
    )
