"""Assertions for Python tests. Each fails with the attack and the command that reproduces it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qincheck.commands.verdicts import Rule, check
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.render.forms import reproduce_command

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult


def assert_holds(
    mechanism: Rule, setting: Setting | None = None, property: str = "sybil-proof", **keywords: Any
) -> Result | PlanResult:
    """The property certainly holds. The arguments are those of `check`.

    A plan is never certain to be sybil-proof; use `assert_not_refuted` for that.
    """
    __tracebackhide__ = True
    return _asserted(check(mechanism, setting, property, **keywords), Verdict.HOLDS)


def assert_refuted(
    mechanism: Rule, setting: Setting | None = None, property: str = "sybil-proof", **keywords: Any
) -> Result | PlanResult:
    """The property certainly fails in this setting, or on `tree`. The arguments are `check`'s."""
    __tracebackhide__ = True
    return _asserted(check(mechanism, setting, property, **keywords), Verdict.REFUTED)


def assert_not_refuted(
    mechanism: Rule, property: str = "sybil-proof", **keywords: Any
) -> Result | PlanResult:
    """Nothing is found and nothing left undecided.

    The arguments are those of `search`, or with `tree` those of `check` for a plan.
    """
    __tracebackhide__ = True
    from qincheck.commands.searches import search

    if keywords.get("tree") is None:
        return _asserted(search(mechanism, property, **keywords), Verdict.NOT_REFUTED)
    result = check(mechanism, None, property, **keywords)
    return _asserted(result, Verdict.NOT_REFUTED, Verdict.HOLDS)


def complaint(result: Result | PlanResult, *wanted: Verdict) -> str | None:
    """What to show if the result is not one of those wanted."""
    if result.verdict in wanted and (result.counterexample or not result.undecided):
        return None
    got = "some settings are undecided" if result.verdict in wanted else f"got {result.verdict}"
    text = f"expected {wanted[0]}, but {got}\n\n{result}"
    if not result.counterexample and (command := reproduce_command(result)):
        text += f"\n\nReproduce: {command}"
    return text


def _asserted(result: Result | PlanResult, *wanted: Verdict) -> Result | PlanResult:
    __tracebackhide__ = True
    if text := complaint(result, *wanted):
        raise AssertionError(text)
    return result
