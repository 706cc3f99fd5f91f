"""A design as text, JSON, HTML and LaTeX."""

from __future__ import annotations

import math
from fractions import Fraction
from html import escape

from qincheck.model.result import Verdict
from qincheck.model.setting import describe
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import (
    Quantity,
    distinct_texts,
    exact_text,
    plain_text,
    rounded,
    scientific,
    short_text,
)
from qincheck.paths.designing.design import Design
from qincheck.render.data import Data, quantity_data, rewards_data, setting_data
from qincheck.render.latex import escaped, prose, table_latex
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.tables import cost_lines, table_html, table_lines
from qincheck.render.text import terms_text

_AIMS = {"expected": "expected cost", "worst": "worst-case cost", "near": "total change"}
_DIGITS = 9
_LISTED_DEPTH = 12
_LISTED_CHANGES = 30


def design_data(made: Design) -> Data:
    empty = dict.fromkeys(("rewards", "success_probability", "expected_cost", "worst_cost"))
    centre = made.centre
    return (empty if made.rewards is None else rewards_data(made.rewards)) | {
        "setting": setting_data(made.setting),
        "verdict": str(made.verdict),
        "property": made.property,
        "objective": made.objective,
        "value": quantity_data(made.value),
        "lower_bound": quantity_data(made.lower_bound),
        "lower_bound_kind": "certified" if made.bound_is_certified else "numerical",
        "least_budget": quantity_data(made.least_budget),
        "fake_cost": quantity_data(made.fake_cost),
        "round": quantity_data(made.round),
        "centre": None
        if centre is None
        else {"setting": setting_data(centre.setting), "value": quantity_data(centre.value)},
        "original": made.original and rewards_data(made.original),
        "changes": [
            {"level": level, "hops": hops, "before": exact_text(old), "after": exact_text(new)}
            for level, hops, old, new in made.changes
        ],
        "notes": made.notes,
    }


def design_text(made: Design, output: str | None = None) -> str:
    """`output` names the file that the table was written to."""
    table = made.rewards.table if made.rewards else None
    return paragraphs(
        [
            _heading(made),
            table_lines(table) if table and table.depth <= _LISTED_DEPTH else [],
            *_findings(made),
            _whereabouts(table, output) if table else [],
            list(note_lines(made.notes)),
        ]
    )


def design_html(made: Design) -> str:
    above = paragraphs([_heading(made)])
    below = paragraphs([*_findings(made), list(note_lines(made.notes))])
    table = table_html(made.rewards.table) if made.rewards else ""
    return f"<pre>{escape(above)}</pre>{table}<pre>{escape(below)}</pre>"


def design_latex(made: Design) -> str:
    heading = prose(map(escaped, _heading(made)))
    table = table_latex(made.rewards.table) if made.rewards else ""
    rest = prose(map(escaped, [*_achievement(made), *_budgets(made), *made.notes]))
    return "\n".join(filter(None, [heading, table, rest]))


def _heading(made: Design) -> list[str]:
    if made.verdict == Verdict.HOLDS:
        scope = " over the whole range" if made.setting.span else ""
        headline = f"this table is certified {made.property}{scope}"
    elif made.verdict == Verdict.REFUTED:
        budget = plain_text(made.budget or Fraction(0))
        headline = f"no {made.property} table fits a budget of {budget}"
    else:
        headline = f"no certified {made.property} table was found"
    terms = terms_text({"fake_cost": made.fake_cost})
    steps = f", in multiples of {plain_text(made.round)}" if made.round else ""
    return [f"{made.verdict}: {headline}{terms}", f"  {describe(made.setting)}{steps}"]


def _findings(made: Design) -> list[list[str]]:
    if made.rewards is None:
        return [_budgets(made)]
    costs = cost_lines(made.rewards, made.original)
    if made.setting.span and made.rewards.expected_cost is not None:
        costs.append("These are the largest costs in the range, and the least chance at its ends.")
    return [_changes(made), costs, [line for each in _achievement(made) for line in wrapped(each)]]


def _achievement(made: Design) -> list[str]:
    if made.value is None or made.lower_bound is None:
        return []
    kind = "certified" if made.bound_is_certified else "numerical, not certified"
    bound = short_text(rounded(made.lower_bound, _DIGITS, math.floor), _DIGITS)
    aim, value = _AIMS[made.objective], short_text(made.value, _DIGITS)
    claim = f"The {aim} is {value}."
    if made.setting.span and made.objective == "expected":
        claim = f"The largest {aim} in the range is at most {value} (certified)."
    sentences = [f"{claim} Lower bound: {bound} ({kind})."]
    if made.centre is not None and made.centre.value is not None:
        alone = made.centre.value
        times = f" The range costs {_ratio(made.value, alone)} times as much." if alone != 0 else ""
        where = describe(made.centre.setting)
        figure = f"the {aim} would be {short_text(alone)}"
        sentences.append(f"In a design for the centre alone ({where}) {figure}.{times}")
    return sentences


def _ratio(top: Quantity, bottom: Quantity) -> str:
    (above, up), (below, down) = scientific(top), scientific(bottom)
    return short_text(above / below * Fraction(10) ** (up - down), 3)


def _whereabouts(table: RewardTable, output: str | None) -> list[str]:
    if output:
        return [f"Wrote {output}."]
    if table.depth > _LISTED_DEPTH:
        return [f"The table has {len(list(table.cells())):,} rewards; --output or --json has them."]
    if all(short_text(reward) == plain_text(reward) for _, _, reward in table.cells()):
        return []
    return ["Rewards are shown rounded, and rounding can undo the verdict; --output is exact."]


def _budgets(made: Design) -> list[str]:
    if made.rewards is not None or made.lower_bound is None:
        return []
    lines = [f"No budget below {plain_text(made.lower_bound)} can work (certified)."]
    if made.least_budget is not None:
        lines.insert(
            0, f"The least budget that was found to work is {plain_text(made.least_budget)}."
        )
    return lines


def _changes(made: Design) -> list[str]:
    if made.original is None:
        return []
    if not made.changes:
        return ["Nothing had to change."]
    largest = sorted(made.changes, key=lambda c: -abs(c.after - c.before))[:_LISTED_CHANGES]
    rows = [
        [str(c.level), str(c.hops), *distinct_texts(c.before, c.after)] for c in sorted(largest)
    ]
    which = "" if len(rows) == len(made.changes) else f"; the {len(rows)} largest changes"
    heading = f"{counted(len(made.changes), 'reward')} changed{which}:"
    return [heading, *columns([["level", "hops", "before", "after"], *rows], ">")]
