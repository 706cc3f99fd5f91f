"""A mechanism from whatever the user named: a plugin's, `file.py:function`, or a table file."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from qincheck.errors import TAKE_PLANS, InputError, quoted, unknown
from qincheck.files.reading import (
    AS_IT_COMES,
    Columns,
    Reading,
    Words,
    all_heeded,
    parse_reading,
    read_and_narrow,
)
from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.registry.modules import load_module
from qincheck.registry.plugins import Origin, installed

if TYPE_CHECKING:
    from qincheck.model.plan import Plan

Rule = TypeVar("Rule", Mechanism, "Plan")
MechanismLike = str | os.PathLike[str] | Mechanism | RewardTable | Callable[..., Any]


class FileFlags(TypedDict, total=False):
    columns: Columns
    root: Words
    cut_bad_links: bool
    sheet: Words


@dataclass(frozen=True)
class Source:
    mechanism: Mechanism
    text: str
    """What names it on a command line."""
    plugins: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    tiers: int = 0
    """How many a schedule of tiers lists."""
    unit: str = ""
    """That of a file's rewards: a percent sign, or a currency."""
    reading: Reading = AS_IT_COMES


def find_mechanism(wanted: MechanismLike | Source, reading: Reading = AS_IT_COMES) -> Source:
    if isinstance(wanted, Source):
        return wanted
    if isinstance(wanted, RewardTable):
        return Source(_from_table("table", wanted), "table")
    if isinstance(wanted, Mechanism):
        return Source(wanted, address_of(wanted.function) or wanted.name)
    if not isinstance(wanted, str):
        _refuse_a_plan(wanted)
    if callable(wanted):
        name = getattr(wanted, "__name__", "mechanism")
        return Source(Mechanism(name, wanted), address_of(wanted) or name)
    if not isinstance(wanted, str | os.PathLike):
        raise InputError(f"{quoted(wanted)} is not a mechanism; give a name, a function or a file")
    text = os.fspath(wanted)
    if text not in installed().mechanisms().entries and text in installed().plans().entries:
        raise _a_plan(text)
    if text in installed().mechanisms().entries or not names_a_file(text):
        mechanism, origin = installed().mechanisms().find(text)
        return Source(mechanism, text, (origin.file,) if origin.file else ())
    file, _, name = text.rpartition(":")
    if file.endswith(".py"):
        return Source(_from_module(Path(file), name), text)
    if text.endswith(".py"):
        raise InputError(f"{quoted(text)} names no function; write {text}:FUNCTION")
    if text.endswith(".qin.toml"):
        raise InputError(f"{quoted(text)} is a spec, not a mechanism; run it with pytest")
    return _from_table_file(text, reading)


def read_mechanism(wanted: MechanismLike | Source, files: FileFlags) -> Source:
    """For a command that reads no other file after this one."""
    reading = parse_reading(**files)
    with all_heeded(reading, last=True):
        return find_mechanism(wanted, reading)


def names_a_file(text: str) -> bool:
    return os.path.isfile(text) or any(mark in text for mark in (".", "/", os.sep))


def load_plugin_file(file: str) -> None:
    installed().add(load_module(Path(file)).module, Path(file).name, Origin(file, file))


def _refuse_a_plan(value: object, name: str = "") -> None:
    from qincheck.model.plan import Plan  # A mechanism that is given by name never needs it.

    if isinstance(value, Plan):
        raise _a_plan(name or value.name)


def _a_plan(name: str) -> InputError:
    return InputError(f"{name} is a plan, and this command does not take plans; {TAKE_PLANS}")


def _from_module(path: Path, name: str) -> Mechanism:
    members = vars(load_module(path).module)
    _refuse_a_plan(members.get(name), name)
    return rule_among(members, name, Mechanism, f"function in {path}")


def rule_among(members: Mapping[str, Any], name: str, kind: type[Rule], sought: str) -> Rule:
    """A module's mechanism or plan of this name, or its function made into one."""
    usable = [
        key
        for key, member in members.items()
        if isinstance(member, kind) or (callable(member) and not inspect.isclass(member))
    ]
    if name not in usable:
        raise unknown(sought, name, usable)
    found = members[name]
    return found if isinstance(found, kind) else kind(name, found)


def _from_table(name: str, table: RewardTable) -> Mechanism:
    def stored(setting: Setting) -> Any:
        return table

    return Mechanism(name, stored, depth=table.depth)


def _from_table_file(text: str, reading: Reading) -> Source:
    from qincheck.files.rewards import Tiers, read_rewards

    stored, reading = read_and_narrow(read_rewards, Path(text), reading)
    if isinstance(stored, Tiers):
        mechanism, tiers = _from_tiers(text, stored.shares), len(stored.shares)
    else:
        mechanism, tiers = _from_table(text, stored.table), 0
    return Source(mechanism, text, (), stored.notes, tiers, stored.unit, reading)


def _from_tiers(name: str, shares: tuple[Fraction, ...]) -> Mechanism:
    nothing = Fraction(0)

    def tiers(setting: Setting) -> Callable[[int, int], Fraction]:
        return lambda level, hops: shares[hops] if hops < len(shares) else nothing

    return Mechanism(name, tiers)


def address_of(function: Callable[..., Any]) -> str | None:
    """`file.py:function`, if that would find this very function."""
    namespace, name = getattr(function, "__globals__", {}), getattr(function, "__name__", "")
    if namespace.get(name) is function and namespace.get("__file__"):
        return f"{namespace['__file__']}:{name}"
    return None
