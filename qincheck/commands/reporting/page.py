"""`report`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import jinja2

from qincheck.commands.reporting import charts
from qincheck.commands.reporting.tree import attack_picture
from qincheck.errors import InputError, OutOfScope
from qincheck.files.output import replacing, require_format, require_writable
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Counterexample, Result
from qincheck.model.setting import Setting, describe
from qincheck.numeric.quantity import Quantity, short_text
from qincheck.paths.checking.audits import audit_instance
from qincheck.paths.checking.verdicts import (
    Instance,
    Values,
    instantiate,
    parameters_for_each,
)
from qincheck.paths.earnings.listing import Rewards, cost_summary, list_payoffs
from qincheck.progress import track
from qincheck.registry.plugins import installed
from qincheck.registry.sources import MechanismLike, find_mechanism
from qincheck.render.commands import reproduce_command
from qincheck.render.story import sentences

MAX_DEPTH = 200

_DEPTHS_PLOTTED = 12
_QUESTIONS = {
    "sybil-proof": "Is it safe from fake identities, on average?",
    "sybil-proof-informed": "Even from someone who knows how many recruits they have?",
    "sybil-proof-spread": "Even if they hang different recruits under different fakes?",
    "sybil-proof-ex-post": "Even when the outcome is known in advance?",
    "collusion-proof": "Is it safe from neighbours who pose as one person?",
    "normalized": "Is every reward at least 1?",
    "within-budget": "Does every payout stay within the budget?",
}
_ANSWERS = {
    "holds": "Yes",
    "refuted": "No",
    "undecided": "Not settled",
    "not-refuted": "No attack found, but not proved",
}


@dataclass(frozen=True)
class _Column:
    """One mechanism's part of the page."""

    name: str
    colour: str
    setting: str
    costs: Rewards
    results: dict[str, Result]
    attacked: Result | None
    attack_picture: str | None
    gain_map: str | None
    rewards_chart: str


def report(
    mechanisms: MechanismLike | Sequence[MechanismLike],
    setting: Setting,
    output: str | os.PathLike[str],
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float = TIME_LIMIT,
) -> tuple[Result, ...]:
    """Write one HTML page that works offline, and return the results that it shows."""
    require_writable(Path(output))
    require_format(Path(output), ".html")
    instances = _instances(mechanisms, setting, params)
    columns = [
        _column(instance, charts.COLOURS[place], options, time_limit)
        for place, instance in enumerate(track(instances, "mechanisms"))
    ]
    shared, properties = instances[0].setting, installed().properties()
    results = tuple(result for column in columns for result in column.results.values())
    first_answers = {level: shared.first_answer(level) for level in shared.levels}
    page = _template().render(
        columns=columns,
        setting=shared,
        questions={
            name: _QUESTIONS.get(name) or properties.find(name)[0].description
            for name in columns[0].results
        },
        answers=_ANSWERS,
        notes=dict.fromkeys(note for result in results for note in result.notes),
        cost_chart=charts.line_chart(
            list(map(_costs_by_depth, instances)), "depth", "expected cost"
        ),
        first_answer_chart=charts.line_chart([first_answers], "level", "chance", colour="#555555"),
    )
    with replacing(Path(output)) as file:
        file.write(page)
    return results


def _instances(
    mechanisms: MechanismLike | Sequence[MechanismLike], setting: Setting, params: Values
) -> list[Instance]:
    is_many = isinstance(mechanisms, Sequence) and not isinstance(mechanisms, str)
    sources = list(map(find_mechanism, mechanisms if is_many else [mechanisms]))  # type: ignore[arg-type]
    if not 1 <= len(sources) <= len(charts.COLOURS):
        raise InputError(f"a report compares 1 to {len(charts.COLOURS)} mechanisms; name that many")
    selection = setting.selection
    for source in sources:  # A table's depth, or a chain, then goes for all of them.
        setting = source.mechanism.complete(setting)
    if len(setting.levels) > MAX_DEPTH:
        raise InputError(
            f"depth {setting.depth} is too large for a report; use {MAX_DEPTH} or less"
        )
    setting = Setting(setting.offspring, setting.rarity, setting.depth, selection)
    own_params = parameters_for_each(sources, params or {})
    return [instantiate(s, setting, own, True) for s, own in zip(sources, own_params, strict=True)]


def _column(instance: Instance, colour: str, options: Values, time_limit: float) -> _Column:
    table, setting = instance.table, instance.setting
    results = audit_instance(instance, options, time_limit)
    attacks = [
        (r, r.counterexample) for r in results if isinstance(r.counterexample, Counterexample)
    ]
    attacked, found = attacks[0] if attacks else (None, None)
    payoffs = list_payoffs(table, setting, exact=False)
    return _Column(
        name=instance.source.text,
        colour=colour,
        setting=describe(Setting(selection=setting.selection), instance.params),
        costs=cost_summary(table, setting),
        results={result.property: result for result in results},
        attacked=attacked,
        attack_picture=attack_picture(found, table) if found else None,
        gain_map=charts.gain_map(payoffs, table.depth) if table.depth > 1 else None,
        rewards_chart=charts.rewards_chart(table, colour),
    )


def _costs_by_depth(instance: Instance) -> dict[int, Quantity]:
    own, deepest = instance.setting, instance.table.depth
    costs: dict[int, Quantity] = {}
    for step in range(_DEPTHS_PLOTTED):
        depth = 1 + step * (deepest - 1) // (_DEPTHS_PLOTTED - 1)
        with suppress(OutOfScope):  # A table has only its own depth.
            setting = Setting(own.offspring, own.rarity, depth, own.selection)
            table = instantiate(instance.source, setting, instance.params).table
            costs[depth] = cost_summary(table, setting).expected_cost or Fraction(0)
    return costs


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("qincheck.commands.reporting", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"short": short_text, "story": sentences, "command": reproduce_command}
    return environment.get_template("page.html")
