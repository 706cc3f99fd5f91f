"""Results as JSON values. Quantities are strings; levels and counts are integers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from qincheck.model.attack import Attack
from qincheck.model.parameters import parameter_text
from qincheck.model.result import Counterexample, Result, Violation
from qincheck.model.setting import Setting, parts
from qincheck.numeric.quantity import Approximate, Quantity, exact_text
from qincheck.render.commands import repair_command, reproduce_command
from qincheck.render.story import sentences

if TYPE_CHECKING:
    from qincheck.paths.earnings.listing import Rewards

Data = dict[str, Any]


def quantity_data(value: Quantity | None) -> str | None:
    return None if value is None else exact_text(value)


def values_data(values: Mapping[str, object]) -> dict[str, str]:
    return {name: parameter_text(value) for name, value in values.items()}


def setting_data(setting: Setting | None) -> Data | None:
    if setting is None:
        return None
    ranges = parts(setting) if setting.span else {}
    offspring = setting.offspring and list(map(exact_text, setting.offspring))
    return {
        "offspring": offspring or ranges.get("offspring"),
        "rarity": quantity_data(setting.rarity) or ranges.get("rarity"),
        "depth": setting.depth,
        "selection": setting.selection,
    }


def result_data(result: Result) -> Data:
    found = result.counterexample
    return {
        "verdict": str(result.verdict),
        "property": result.property,
        "mechanism": result.mechanism,
        "params": values_data(result.params),
        "options": values_data(result.options),
        "setting": setting_data(result.setting),
        "counterexample": found and counterexample_data(found),
        "undecided": list(result.undecided),
        "notes": list(result.notes),
        "search": result.search and asdict(result.search),
        "reproduce": reproduce_command(result),
        "repair": repair_command(result),
    }


def counterexample_data(found: Counterexample | Violation) -> Data:
    shared = {"setting": setting_data(found.setting), "story": " ".join(sentences(found))}
    if isinstance(found, Violation):
        return {name: _fact(value) for name, value in found.facts.items()} | shared
    return {
        "level": found.level,
        "fakes": found.fakes,
        "holder": found.holder,
        "withholds": found.withholds,
        "honest": quantity_data(found.honest),
        "deviating": quantity_data(found.deviating),
        "gain": quantity_data(found.gain),
        "net_gain": quantity_data(found.net_gain),
        "break_even": quantity_data(found.break_even),
        "hops": found.hops,
        "prefers": list(found.prefers),
        "attack": found.attack and attack_data(found.attack),
    } | shared


def attack_data(attack: Attack) -> Data:
    return asdict(attack) | {
        "carriers": sorted(attack.carriers),
        "withheld": sorted(attack.withheld),
    }


def rewards_data(rewards: Rewards) -> Data:
    return {
        "setting": setting_data(rewards.setting),
        "rewards": [
            {"level": level, "hops": hops, "reward": exact_text(reward)}
            for level, hops, reward in rewards.table.cells()
        ],
        "success_probability": quantity_data(rewards.success_probability),
        "expected_cost": quantity_data(rewards.expected_cost),
        "worst_cost": quantity_data(rewards.worst_cost),
    }


def _fact(value: object) -> object:
    if isinstance(value, Fraction | Approximate):
        return exact_text(value)
    return value if isinstance(value, int | str | None) else str(value)
