"""The keywords that the commands' functions share: one for each flag."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from qincheck.errors import InputError, unknown
from qincheck.files.reading import Reading, parse_reading
from qincheck.model.offspring import names_a_file
from qincheck.model.property import NAMED_OPTIONS
from qincheck.registry.sources import FileFlags

if TYPE_CHECKING:
    from qincheck.plans.trees import TreeLike

Function = TypeVar("Function", bound=Callable[..., Any])
Values = Mapping[str, object] | None


class AgentFlags(FileFlags, total=False):
    level: object
    holder: bool
    relay: bool


class OptionFlags(AgentFlags, total=False):
    budget: object
    group_size: object
    fake_cost: object


class TreeFlags(FileFlags, total=False):
    tree: TreeLike | None


class AttackerFlags(TypedDict, total=False):
    max_fakes: object
    unit: object
    min_stake: object


class SearchFlags(OptionFlags, AttackerFlags, total=False):
    pass


class Flags(SearchFlags, TreeFlags, total=False):
    member: object


class CheckFlags(Flags, total=False):
    attack: object


FOR_PLANS = ("member", "max_fakes", "unit", "min_stake", "attack")

_HELP = {
    "mechanism": "a registered name, `file.py:function`, a table or tier file, a function, a "
    "`Mechanism`, a `RewardTable` or a `Plan`",
    "mechanisms": "one or several, each as for `check`",
    "setting": "a `Setting`: offspring, rarity, depth and selection rule",
    "property": "its name, such as `sybil-proof-ex-post`, or a `Property`",
    "params": 'the rule\'s parameters by name, such as `{"ratio": "1/2"}`',
    "options": "the property's options by name",
    "time_limit": "seconds for close calls, after which a verdict is `undecided` (60); a plan has "
    "no limit unless one is given",
    "output": "the file to write",
    "budget": "for `within-budget`: the most for one path, or a plan's share of all stakes",
    "group_size": "for `collusion-proof`: the largest group",
    "fake_cost": "an attack must gain more than this for each fake",
    "level": "only an attacker at this level",
    "holder": "only an attacker that holds an answer",
    "relay": "only one that does not",
    "tree": "makes the rule a plan: a file of members, or rows (member, referrer, stake)",
    "member": "for a plan: only this member",
    "max_fakes": "for a plan: the most fakes in an attack",
    "unit": "for a plan: stake moves in multiples of this",
    "min_stake": "for a plan: what each account must hold",
    "attack": "for a plan: also try these accounts of that member",
    "columns": 'a file\'s columns by role, such as `{"member": "ID", "referrer": 2}`',
    "root": "the referrers that mean nobody",
    "cut_bad_links": "cut cycles and second referrers instead of refusing them",
    "sheet": "a workbook's sheet",
}


def explained(flags: Any, **own: str) -> Callable[[Function], Function]:
    """Add a line for each argument, and for each key of `flags`, to what `help()` shows."""

    def explain(function: Function) -> Function:
        names = [*inspect.signature(function).parameters, *flags.__annotations__]
        lines = [f"    {n}: {own.get(n) or _HELP[n]}." for n in names if n != "flags"]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Arguments:", *lines])
        return function

    return explain


@dataclass(frozen=True)
class Request:
    """The keywords of one call, sorted by what they are for."""

    reading: Reading
    options: dict[str, object]
    tree: TreeLike | None
    for_plans: dict[str, object]


def request_of(flags: Mapping[str, Any], allowed: Any, options: Values = None) -> Request:
    for name in flags.keys() - allowed.__annotations__.keys():
        if name in ("offspring", "rarity", "depth", "selection"):
            raise TypeError(f"{name} is part of the setting; pass qincheck.Setting({name}=...)")
        raise TypeError(str(unknown("keyword", name, allowed.__annotations__)))
    given = {name: value for name, value in flags.items() if is_given(value)}
    named = {name: given[name] for name in NAMED_OPTIONS if name in given}
    for name in named.keys() & (options or {}).keys():
        raise InputError(f"{name!r} is set twice; keep one value")
    reading = parse_reading(**{k: v for k, v in given.items() if k in FileFlags.__annotations__})
    for_plans = {name: given[name] for name in FOR_PLANS if name in given}
    return Request(reading, {**(options or {}), **named}, given.get("tree"), for_plans)


def is_given(value: object) -> bool:
    return value is not None and value is not False


def listed(rules: Any) -> list[Any]:
    """One rule or several, as a list."""
    return list(rules) if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]


def offspring_of(given: Any, reading: Reading, drop_last_generation: bool = False) -> Any:
    """The offspring in a file, read as the flags say. Anything else is left as it is."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and names_a_file(given)):
        from qincheck.files.offspring import offspring_in

        return offspring_in(given, reading, drop_last_generation)
    if drop_last_generation:
        raise InputError("--drop-last-generation needs a file of referrals as the --offspring")
    return given
