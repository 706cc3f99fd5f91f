"""From what the user asks for to a brief, or to the reason why there is none."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from qincheck.errors import Incomplete, InputError, quoted, unknown
from qincheck.model.property import DESIGNABLE
from qincheck.model.setting import Setting, describe
from qincheck.model.table import RewardTable
from qincheck.numeric.parsing import parse_number
from qincheck.paths.checking.verdicts import Values, find_question, instantiate, require_setting
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.grid import grid_for, slack_for
from qincheck.registry.sources import Source

MAX_DEPTH = 200


def briefed(
    setting: Setting,
    property: str,
    *,
    minimize: str | None,
    budget: object,
    floor: object,
    near: Source | None,
    params: Values,
    fake_cost: object,
    step: object,
) -> tuple[Brief, tuple[str, ...]]:
    """The brief, and notes on how the input was read."""
    if not isinstance(setting, Setting):
        raise InputError(f"{quoted(setting)} is not a setting; pass a qincheck.Setting")
    if property not in DESIGNABLE:
        raise InputError(
            f"design does not cover {quoted(property)}; choose {', '.join(DESIGNABLE)}"
        )
    objective = _objective(minimize, near is not None, params)
    _refuse_if_too_deep(setting)
    limit = None if budget is None else amount(budget, "budget")
    least = amount(int(near is None) if floor is None else floor, "floor")
    cost = amount(0 if fake_cost is None else fake_cost, "fake cost")
    unit = None if step is None else parse_number(step, "round")
    if unit is not None:
        if unit <= 0:
            raise InputError(f"round {quoted(step)} must be above 0; for whole cents use 0.01")
        least = math.ceil(least / unit) * unit
        limit = limit and math.floor(limit / unit) * unit
    own = None
    if near is None:
        setting = replace(setting, selection=setting.selection or "sp")
        notes = tuple(filter(None, [setting.offspring.note if setting.offspring else ""]))
    else:
        setting, own, notes = _original(near, setting, params)
        _refuse_if_too_deep(setting)
    is_ex_post, centre = property == "sybil-proof-ex-post", setting.centre
    if not is_ex_post:
        require_setting(centre, find_question(property, None))
    elif (centre.offspring is None or centre.rarity is None) and objective == "expected":
        raise Incomplete(
            "the expected cost needs --offspring and --rarity; give them, or use --minimize worst"
        )
    if setting.span and setting.span.offspring and centre.tree.note:
        notes += ("Each distribution in the range is truncated and rescaled as it is in check.",)
    brief = Brief(
        setting=setting,
        grid=grid_for(setting, property == "sybil-proof-informed"),
        property=property,
        objective=objective,
        floor=least,
        budget=limit,
        near=own,
        fake_cost=cost,
        step=unit,
        slack=Fraction(0) if is_ex_post else slack_for(setting),
    )
    return brief, notes


def amount(value: object, name: str) -> Fraction:
    if (number := parse_number(value, name)) < 0:
        raise InputError(f"{name} {quoted(value)} is negative; use 0 or more")
    return number


def _objective(
    minimize: str | None, is_near: bool, params: Values
) -> Literal["expected", "worst", "near"]:
    if minimize not in (None, "expected", "worst"):
        raise unknown("cost to minimize", minimize, ("expected", "worst"))
    if is_near and minimize:
        raise InputError("--near minimizes the change, not a cost; leave --minimize out")
    if params and not is_near:
        raise InputError("parameters belong to a mechanism; add --near, or leave --param out")
    return "near" if is_near else "worst" if minimize == "worst" else "expected"


def _refuse_if_too_deep(setting: Setting) -> None:
    if (setting.depth or 0) > MAX_DEPTH:
        raise InputError(f"depth {setting.depth} is too large to design; use {MAX_DEPTH} or less")


def _original(
    near: Source, setting: Setting, params: Values
) -> tuple[Setting, RewardTable, tuple[str, ...]]:
    """Over a range, a rule that reads the setting is taken at the centre."""
    own = instantiate(near, setting.centre, params)
    if not setting.span:
        return own.setting, own.table, own.notes
    filled = own.setting
    setting = Setting(
        None if setting.span.offspring else filled.offspring,
        None if setting.span.rarity else filled.rarity,
        filled.depth,
        filled.selection,
        span=setting.span,
    )
    truncation = filled.offspring.note if filled.offspring and not setting.offspring else None
    notes = [note for note in own.notes if note != truncation]
    lowest = setting.at(*(axis.range.low for axis in setting.axes))
    if instantiate(own.source, lowest, params).table != own.table:
        notes.append(
            f"The rewards of {own.source.text} vary over the range. The changes are measured "
            f"from its table at the centre: {describe(filled)}."
        )
    return setting, own.table, tuple(notes)
