"""Assertions for Python tests. Each fails with the attack and the command that reproduces it."""

from __future__ import annotations

from typing import Any

from qincheck.commands.verdicts import check
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.registry.sources import MechanismLike
from qincheck.render.commands import reproduce_command
from qincheck.render.text import result_text


def assert_holds(
    mechanism: MechanismLike, setting: Setting, property: str = "sybil-proof", **keywords: Any
) -> Result:
    """The property certainly holds in this setting. Takes the keywords of `check`."""
    __tracebackhide__ = True
    return _asserted(check(mechanism, setting, property, **keywords), Verdict.HOLDS)


def assert_refuted(
    mechanism: MechanismLike, setting: Setting, property: str = "sybil-proof", **keywords: Any
) -> Result:
    """The property certainly fails in this setting. Takes the keywords of `check`."""
    __tracebackhide__ = True
    return _asserted(check(mechanism, setting, property, **keywords), Verdict.REFUTED)


def assert_not_refuted(
    mechanism: MechanismLike, property: str = "sybil-proof", **keywords: Any
) -> Result:
    """A search finds nothing and leaves nothing undecided. Takes the keywords of `search`."""
    __tracebackhide__ = True
    from qincheck.commands.searches import search

    return _asserted(search(mechanism, property, **keywords), Verdict.NOT_REFUTED)


def complaint(result: Result, *wanted: Verdict) -> str | None:
    """What to show if the result is not one of those wanted."""
    if result.verdict in wanted and (result.counterexample or not result.undecided):
        return None
    got = "some settings are undecided" if result.verdict in wanted else f"got {result.verdict}"
    text = f"expected {wanted[0]}, but {got}\n\n{result_text(result)}"
    if not result.counterexample and (command := reproduce_command(result)):
        text += f"\n\nReproduce: {command}"
    return text


def _asserted(result: Result, wanted: Verdict) -> Result:
    __tracebackhide__ = True
    if text := complaint(result, wanted):
        raise AssertionError(text)
    return result
