"""What a search may vary, and a strategy that draws from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st

from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.families import family_arguments
from qincheck.model.mechanism import Mechanism
from qincheck.model.offspring import Offspring, parse_offspring
from qincheck.model.setting import Setting, parse_rarity, parse_selection
from qincheck.numeric.quantity import exact_text
from qincheck.numeric.ranges import is_range, parse_range
from qincheck.paths import strategies
from qincheck.searching.draws import numbers, parameter_values


@dataclass(frozen=True)
class Trial:
    setting: Setting
    params: tuple[tuple[str, Any], ...]


def trials(
    mechanism: Mechanism, given: Mapping[str, Any], params: Mapping[str, object]
) -> st.SearchStrategy[Trial]:
    """`given` holds the setting's parts: each a value, a range, or `None` to search widely."""
    offspring = _offspring(mechanism, given["offspring"])
    rarity = _rarity(given["rarity"])
    depth = _depth(mechanism, given["depth"])
    selection = parse_selection(given["selection"] or mechanism.selection)
    values = _parameters(mechanism, params)

    @st.composite
    def trial(draw: st.DrawFn) -> Trial:
        # The depth comes first because Hypothesis shrinks earlier draws harder.
        levels = draw(depth)
        setting = Setting(draw(offspring), draw(rarity), levels, selection)
        return Trial(setting, tuple((name, draw(value)) for name, value in values.items()))

    return trial()


@st.composite
def attacks_on(draw: st.DrawFn, tried: Sequence[Trial], attackers: str) -> tuple[Trial, Attack]:
    trial = tried[draw(st.integers(0, len(tried) - 1))]
    sizes = () if attackers == "blind" else trial.setting.tree.family_sizes
    depth = len(trial.setting.levels)
    return trial, draw(strategies.attacks(depth, family_sizes=sizes, spread=attackers == "spread"))


def _offspring(mechanism: Mechanism, given: object) -> st.SearchStrategy[object]:
    if family := family_arguments(given):
        name, arguments = family
        parts = [
            numbers(parse_range(part, "offspring"), whole).map(exact_text)
            for part, whole in arguments
        ]
        return st.tuples(*parts).map(lambda drawn: f"{name}:{','.join(drawn)}")
    if given is not None:
        pinned = parse_offspring(given)
        mechanism.complete(Setting(pinned))
        return st.just(pinned)
    if mechanism.meant_for == "chain":
        return st.just(parse_offspring("chain"))
    if mechanism.meant_for == "supercritical":
        return strategies.offspring().map(_growing)
    return strategies.offspring()


def _growing(offspring: Offspring) -> Offspring:
    assume(offspring.mean > 1)  # Unlike a filter, this never draws again.
    return offspring


def _rarity(given: object) -> st.SearchStrategy[Fraction]:
    if given is None or is_range(given):
        return strategies.rarities(given)
    return st.just(parse_rarity(given))


def _depth(mechanism: Mechanism, given: object) -> st.SearchStrategy[int]:
    if mechanism.depth is None:
        return strategies.depths(strategies.DEPTHS if given is None else given)
    if given is not None and Fraction(mechanism.depth) not in parse_range(given, "depth"):
        raise InputError(
            f"{mechanism.name} is a table of depth {mechanism.depth}; leave --depth out"
        )
    return st.just(mechanism.depth)


def _parameters(
    mechanism: Mechanism, params: Mapping[str, object]
) -> dict[str, st.SearchStrategy[object]]:
    spans = {
        name: parse_range(value, f"parameter {name}")
        for name, value in params.items()
        if is_range(value)
    }
    bound = mechanism.bind({**params, **{name: span.low for name, span in spans.items()}})
    pinned = {name: st.just(value) for name, value in bound.items() if name not in spans}
    varied = {
        name: parameter_values(mechanism.parameters[name], span)
        for name, span in {**mechanism.spans, **spans}.items()
        if name not in pinned
    }
    return {**varied, **pinned}
