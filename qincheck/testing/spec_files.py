"""Reading NAME.qin.toml."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from pathlib import Path
from typing import Any

from qincheck.errors import InputError, quoted, unknown
from qincheck.files.text import decode, read_bytes
from qincheck.model import offspring
from qincheck.plans.trees import INLINE
from qincheck.registry import sources
from qincheck.registry.plugins import installed

MAX_SPEC_BYTES = 10_000_000

_BARE = re.compile(r"= *[\d.]+(/|\.\.)")
_NUMBER = (str, int, Decimal)
# Each goes to the keyword of its name.
_FLAGS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("budget", "group_size", "fake_cost", "level"), _NUMBER),
    **dict.fromkeys(("member", "max_fakes", "unit", "min_stake"), _NUMBER),
    **dict.fromkeys(("holder", "relay", "cut_bad_links"), (bool,)),
    **dict.fromkeys(("root", "sheet"), (str, int, list)),
    **dict.fromkeys(("tree", "attack"), (str,)),
    "columns": (str, dict),
}
_KINDS: dict[str, tuple[type, ...]] = {
    "name": (str,),
    "mechanism": (str,),
    "plan": (str,),
    "proof": (str,),
    "params": (dict,),
    "property": (str,),
    "options": (dict,),
    "expect": (str,),
    "offspring": (str, list),
    "drop_last_generation": (bool,),
    "rarity": _NUMBER,
    "depth": _NUMBER,
    "selection": (str,),
    "max_examples": (int,),
    "evidence": (str,),
    **_FLAGS,
}
_KIND_NAMES = {str: "text in quotes", dict: "a table like { a = 1 }", bool: "true or false"}


@dataclass(frozen=True)
class SpecClaim:
    name: str
    mechanism: str = ""
    proof: str = ""
    params: Mapping[str, Any] = field(default_factory=dict)
    property: str = "sybil-proof"
    options: Mapping[str, Any] = field(default_factory=dict)
    expect: str = "holds"
    offspring: Any = None
    drop_last_generation: bool = False
    rarity: Any = None
    depth: Any = None
    selection: str | None = None
    max_examples: int | None = None
    evidence: str | None = None
    flags: Mapping[str, Any] = field(default_factory=dict)
    is_plan: bool = False


def read_spec(path: Path) -> list[SpecClaim]:
    shown = Path(shortest_name(path))
    text, legacy = decode(shown, read_bytes(shown, MAX_SPEC_BYTES))
    if legacy:  # Names are all that a code page can garble.
        text = text.encode("utf-8", "replace").decode()
    try:
        document = tomllib.loads(
            text.replace("\r\n", "\n").replace("\r", "\n"), parse_float=Decimal
        )
    except ValueError as error:
        hint = '; put fractions and ranges in quotes, as in "1/2"' if _BARE.search(text) else ""
        raise InputError(f"{shown} is not valid TOML: {error}{hint}") from None
    for key in document.keys() - {"claim"}:
        raise InputError(f"{shown}: {unknown('key', key, ['claim'])}")
    tables = document.get("claim")
    if not tables or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise InputError(f"{shown} has no claims; begin each one with [[claim]]")
    claims: dict[str, SpecClaim] = {}
    for number, table in enumerate(tables, start=1):
        try:
            claim = _claim(table, number, path.parent)
            if claims.setdefault(claim.name, claim) is not claim:
                raise InputError("an earlier claim has the same name; rename one")
        except InputError as error:
            raise InputError(f"{shown}, claim {table.get('name', number)!r}: {error}") from None
    return list(claims.values())


def shortest_name(path: Path) -> str:
    """The path as it should appear in a command that is run from here."""
    return str(path.relative_to(here) if path.is_relative_to(here := Path.cwd()) else path)


def _claim(table: dict[str, Any], number: int, folder: Path) -> SpecClaim:
    for key, value in table.items():
        if key not in _KINDS:
            raise unknown("key", key, _KINDS)
        if type(value) not in _KINDS[key]:
            kind = _KIND_NAMES.get(_KINDS[key][0], "a whole number")
            raise InputError(f"{key} = {quoted(value)} has the wrong type; write {kind}")
    if not table.get("name", "unnamed").strip():
        raise InputError("the name is empty; give one, or remove the key")
    values = {f.name: table[f.name] for f in fields(SpecClaim) if f.name in table}
    if "proof" in table:
        for key in table.keys() - {"name", "proof", "expect"}:
            raise InputError(f"a proof takes no {key}; remove it")
        values = {"name": table["proof"], "expect": "proved"} | values
        return _with_known_expectation(SpecClaim(**values), "proved", "refuted")
    if ("mechanism" in table) == ("plan" in table):
        if "plan" in table:
            raise InputError("it names both a mechanism and a plan; keep one")
        raise InputError('the key mechanism is missing; add mechanism = "split" or plan = "cdrm"')
    if table.get("evidence", "proof") != "proof":
        raise unknown("value of evidence", table["evidence"], ["proof"])
    if "evidence" in table and table.get("expect") == "refuted":
        raise InputError("a refutation is always certain; remove the key evidence")
    rule = str(table.get("mechanism", table.get("plan")))
    flags = values["flags"] = {key: table[key] for key in _FLAGS if key in table}
    # A key of its own overrides the same name among the options.
    values["options"] = {k: v for k, v in table.get("options", {}).items() if k not in flags}
    values.setdefault("name", f"{number} {rule} {table.get('property', 'sybil-proof')}")
    is_registered = rule in installed().mechanisms().entries or rule in installed().plans().entries
    is_file = not is_registered and sources.names_a_file(rule)
    values["mechanism"] = shortest_name(folder / rule) if is_file else rule
    values["is_plan"] = "plan" in table
    if isinstance(tree := table.get("offspring"), str) and offspring.names_a_file(tree):
        values["offspring"] = shortest_name(folder / tree)
    if not flags.get("tree", INLINE).startswith(INLINE):
        flags["tree"] = shortest_name(folder / flags["tree"])
    return _with_known_expectation(SpecClaim(**values), "holds", "refuted", "not-refuted")


def _with_known_expectation(claim: SpecClaim, *known: str) -> SpecClaim:
    if claim.expect not in known:
        raise unknown("value of expect", claim.expect, known)
    return claim
