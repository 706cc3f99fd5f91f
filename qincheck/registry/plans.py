"""A plan from whatever the user named: a plugin's, `file.py:function`, or a file of tiers."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from qincheck.errors import InputError, quoted
from qincheck.files.reading import AS_IT_COMES, Reading, read_and_narrow
from qincheck.model.member import Member
from qincheck.model.plan import Plan, Reward
from qincheck.model.tree import Tree
from qincheck.numeric.quantity import short_text
from qincheck.registry.modules import load_module
from qincheck.registry.plugins import installed
from qincheck.registry.sources import address_of, names_a_file, rule_among

PlanLike = str | os.PathLike[str] | Plan | Callable[..., Any]

_RATE = re.compile("rate|share", re.IGNORECASE)


@dataclass(frozen=True)
class PlanSource:
    plan: Plan
    text: str
    """What names it on a command line."""
    plugins: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    """How its file was read."""


def is_plan(wanted: object) -> bool:
    """Whether this means a plan even without a tree."""
    if not isinstance(wanted, str):
        return isinstance(wanted, Plan | PlanSource)
    file, _, name = wanted.rpartition(":")
    if file.endswith(".py"):
        return isinstance(vars(load_module(Path(file)).module).get(name), Plan)
    return wanted not in installed().mechanisms().entries and wanted in installed().plans().entries


def find_plan(wanted: PlanLike | PlanSource, reading: Reading = AS_IT_COMES) -> PlanSource:
    if isinstance(wanted, PlanSource):
        return wanted
    if isinstance(wanted, Plan):
        return PlanSource(wanted, address_of(wanted.function) or wanted.name)
    if callable(wanted):
        name = getattr(wanted, "__name__", "plan")
        return PlanSource(Plan(name, wanted), address_of(wanted) or name)
    if not isinstance(wanted, str | os.PathLike):
        raise InputError(f"{quoted(wanted)} is not a plan; give a name, a function or a tier file")
    text, plans = os.fspath(wanted), installed().plans()
    if text in installed().mechanisms().entries and text not in plans.entries:
        raise InputError(
            f"{text} is a mechanism for one path, not a plan; leave --tree out, "
            f"or choose from {', '.join(plans.entries)}"
        )
    if text in plans.entries or not names_a_file(text):
        plan, origin = plans.find(text)
        return PlanSource(plan, text, (origin.file,) if origin.file else ())
    file, _, name = text.rpartition(":")
    if file.endswith(".py"):
        members = vars(load_module(Path(file)).module)
        return PlanSource(rule_among(members, name, Plan, f"plan in {Path(file)}"), text)
    if text.endswith(".py"):
        raise InputError(f"{quoted(text)} names no function; write {text}:FUNCTION")
    return _from_tier_file(text, reading)


def _from_tier_file(text: str, reading: Reading) -> PlanSource:
    from qincheck.files.rewards import Tiers, read_rewards

    stored, reading = read_and_narrow(read_rewards, Path(text), reading)
    if not isinstance(stored, Tiers):
        raise InputError(
            f"{text} is a table by level and hops, which pays one path; "
            "leave --tree out, or give a file with the columns tier,reward"
        )
    if not stored.unit:
        _refuse_rates(text, stored.shares, stored.heading)
    is_share = stored.unit == "%"
    paid = [
        (k, share / 100 if is_share else share) for k, share in enumerate(stored.shares) if share
    ]
    counted: Callable[[Member, int], Fraction | int] = Member.tier if is_share else Member.stakers

    def tiers(tree: Tree) -> Reward:
        return lambda member: sum(rate * base for k, rate in paid if (base := counted(member, k)))

    figures = ", ".join(short_text(share) + "%" * is_share for share in stored.shares[:8])
    figures += ", ..." * (len(stored.shares) > 8)
    note = (
        f"{text} is read as shares of each stake: {figures}, from tier 0, the member's own."
        if is_share
        else f"{text} is read as amounts, paid once for each member who has a stake of any size: "
        f"{figures}, from tier 0, the member itself. For shares of a stake, add % signs."
    )
    return PlanSource(Plan(text, tiers), text, (), (*stored.notes, note), reading.flags)


def _refuse_rates(text: str, numbers: Sequence[Fraction], heading: str) -> None:
    """Bare numbers are amounts, unless they look as much like shares."""
    first, are_small = next(filter(None, numbers), 0), max(numbers) <= 1
    if (first and _RATE.search(heading)) or (are_small and any(each % 1 for each in numbers)):
        shown, percent = short_text(first), short_text(first * 100 if are_small else first)
        raise InputError(
            f"{text}: {shown} could be a share of a stake or an amount; "
            f"write the tiers like {percent}%, or for amounts put a currency in the header: ($)"
        )
