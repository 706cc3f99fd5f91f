"""The JSON and the command of a result of either model. A plan's wording loads only for a plan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qincheck.model.result import Audit, Result
from qincheck.render import commands, data

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult
    from qincheck.plans.verdicts import PlanAudit


def result_data(result: Result | PlanResult) -> dict[str, Any]:
    if isinstance(result, Result):
        return data.result_data(result)
    from qincheck.render import plan_data

    return plan_data.result_data(result)


def audit_data(audit: Audit | PlanAudit) -> dict[str, Any]:
    return {"properties": [result_data(each) for each in audit], "skipped": dict(audit.skipped)}


def reproduce_command(result: Result | PlanResult) -> str | None:
    if isinstance(result, Result):
        return commands.reproduce_command(result)
    from qincheck.render import plan_commands

    return plan_commands.reproduce_command(result)
