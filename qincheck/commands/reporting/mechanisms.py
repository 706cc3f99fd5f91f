"""The report on mechanisms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from qincheck.commands.reporting import charts
from qincheck.commands.reporting.page import Column, write_page
from qincheck.commands.reporting.tree import attack_picture
from qincheck.errors import InputError, OutOfScope
from qincheck.model.parameters import shared_out
from qincheck.model.result import Audit, Counterexample, Result
from qincheck.model.setting import Setting, describe
from qincheck.numeric.quantity import Quantity, short_text
from qincheck.paths.checking.audits import audit_instance
from qincheck.paths.checking.caveats import OUTSIDE_THE_MODEL
from qincheck.paths.checking.verdicts import (
    Instance,
    Question,
    Values,
    find_question,
    instantiate,
    judge,
    require_setting,
    result_of,
)
from qincheck.paths.earnings.listing import cost_summary
from qincheck.paths.earnings.payoffs import list_payoffs
from qincheck.progress import track
from qincheck.registry.plugins import installed
from qincheck.registry.sources import Source
from qincheck.render.layout import in_unit
from qincheck.render.reports import conclusion
from qincheck.render.story import sentences
from qincheck.render.tables import grid
from qincheck.render.text import terms_text

MAX_DEPTH = 200

_DEPTHS_PLOTTED = 12
_LEVELS_SHOWN = 12
_QUESTIONS = {
    "sybil-proof": "Is it safe from fake identities, on average?",
    "sybil-proof-informed": "Even from someone who knows how many recruits they have?",
    "sybil-proof-spread": "Even if they hang different recruits under different fakes?",
    "sybil-proof-ex-post": "Even when the outcome is known in advance?",
    "collusion-proof": "Is it safe from neighbours who pose as one person?",
    "normalized": "Is every reward at least 1?",
    "within-budget": "Does every payout stay within the budget?",
}


@dataclass(frozen=True, kw_only=True)
class _Column(Column[Result]):
    attack_picture: str | None
    gain_map: str | None
    grid: list[list[str]]
    rewards_chart: str


def report_mechanisms(
    sources: Sequence[Source],
    setting: Setting,
    output: Path,
    property: str | None,
    params: Values,
    options: Mapping[str, object],
    time_limit: float,
) -> tuple[list[Result], str]:
    """The results that the page shows, and its conclusion."""
    question = None if property is None else find_question(property, options)
    instances = _instances(sources, setting, params, question)
    audits = [
        audit_instance(each, options, time_limit)
        if question is None
        else Audit([result_of(each, question, judge(each, question, time_limit))])
        for each in track(instances, "mechanisms")
    ]
    columns = list(map(_column, track(instances, "pictures"), audits, charts.COLOURS))
    shared, properties = instances[0].setting, installed().properties()
    first = [audit[0] for audit in audits]
    sentence = conclusion(
        [(column.name, result) for column, result in zip(columns, first, strict=True)],
        f"in this setting{terms_text(first[0].options)}",
        sources[0].unit if len(sources) == 1 else "",
    )
    write_page(
        output,
        "paths.html",
        columns,
        [
            *(
                f"{name} was not checked: it needs {needs}."
                for name, needs in audits[0].skipped.items()
            ),
            OUTSIDE_THE_MODEL,
        ],
        conclusion=sentence,
        setting=shared,
        has_tree=_has_tree(shared),
        selections={each.setting.selection for each in instances if _has_tree(shared)},
        questions={
            result.property: (
                _QUESTIONS.get(result.property) or properties.find(result.property)[0].description
            )
            + (f" (Asked{terms}.)" if (terms := terms_text(result.options)) else "")
            for result in audits[0]
        },
        **(_depth_charts(instances) if _has_tree(shared) else {}),
    )
    return [result for audit in audits for result in audit], sentence


def _has_tree(setting: Setting) -> bool:
    return setting.offspring is not None and setting.rarity is not None


def _instances(
    sources: Sequence[Source], setting: Setting, params: Values, question: Question | None
) -> list[Instance]:
    selection = setting.selection
    for source in sources:  # A table's depth, or a chain, then goes for all of them.
        setting = source.mechanism.complete(setting)
    if len(setting.levels) > MAX_DEPTH:
        raise InputError(
            f"depth {setting.depth} is too large for a report; use {MAX_DEPTH} or less"
        )
    if question is not None:
        require_setting(setting, question)
    setting = replace(setting, selection=selection)
    own_params = shared_out([source.mechanism.parameters for source in sources], params or {})
    return [instantiate(s, setting, own) for s, own in zip(sources, own_params, strict=True)]


def _column(instance: Instance, audit: Audit, colour: str) -> _Column:
    table, setting, unit = instance.table, instance.setting, instance.source.unit
    attacks = [(r, r.counterexample) for r in audit if isinstance(r.counterexample, Counterexample)]
    attacked, found = attacks[0] if attacks else (None, None)
    costs, figures, gain_map = cost_summary(table, setting), {}, None
    if costs.success_probability is not None and costs.expected_cost is not None:
        figures["Chance of an answer"] = short_text(costs.success_probability)
        figures["Expected cost"] = in_unit(short_text(costs.expected_cost), unit)
        if table.depth > 1:
            gain_map = charts.gain_map(list_payoffs(table, setting, exact=False), table.depth)
    shown = Setting(selection=setting.selection if _has_tree(setting) else None)
    return _Column(
        name=instance.source.text,
        colour=colour,
        setting=describe(shown, instance.params),
        results={result.property: result for result in audit},
        figures=figures | {"Worst-case cost": in_unit(short_text(costs.worst_cost), unit)},
        attacked=attacked,
        story=lambda each: " ".join(sentences(each, unit)),
        attack_picture=attack_picture(found, table, unit) if found else None,
        gain_map=gain_map,
        grid=grid(table, _LEVELS_SHOWN, unit),
        rewards_chart=charts.rewards_chart(table, colour, unit),
    )


def _depth_charts(instances: Sequence[Instance]) -> dict[str, str]:
    shared = instances[0].setting
    first_answers = {level: shared.first_answer(level) for level in shared.levels}
    costs = list(map(_costs_by_depth, instances))
    return {
        "cost_chart": charts.line_chart(costs, "depth", "expected cost"),
        "first_answer_chart": charts.line_chart(
            [first_answers], "level", "chance", colour="#555555"
        ),
    }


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
