"""Design the cheapest table with a property, or with --near the one closest to your own."""

import math
from argparse import SUPPRESS, ArgumentParser, Namespace
from fractions import Fraction
from typing import Any

from qincheck.cli import common
from qincheck.errors import InputError, quoted
from qincheck.files.rewards import write_table
from qincheck.model.result import Verdict
from qincheck.model.setting import describe
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import distinct_texts, exact_text, plain_text, rounded, short_text
from qincheck.paths.designing.design import Design, design
from qincheck.render.data import quantity_data, rewards_data
from qincheck.render.layout import columns, counted, note_lines, paragraphs
from qincheck.render.text import cost_lines, table_lines

_AIMS = {"expected": "expected cost", "worst": "worst-case cost", "near": "total change"}
_DIGITS = 9
_LISTED_DEPTH = 12
_LISTED_CHANGES = 30


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("mechanism", nargs="?", help=SUPPRESS)  # Only to explain the mistake.
    common.add_setting(parser)
    common.add_property(parser)
    parser.add_argument("--minimize", help="expected (the default) or worst")
    parser.add_argument("--budget", help="the most that one path may cost")
    parser.add_argument("--floor", help="the least reward (default: 1, or 0 with --near)")
    parser.add_argument("--near", metavar="MECHANISM", help=common.MECHANISM_HELP)
    common.add_params(parser)
    parser.add_argument("--output", metavar="FILE.csv", help="write the exact table")


def run(arguments: Namespace) -> common.Outcome:
    if arguments.mechanism:
        raise InputError(
            f"design takes no mechanism; put --near before {quoted(arguments.mechanism)}"
        )
    path = common.table_output_of(arguments, arguments.near, arguments.offspring)
    made = design(
        common.setting_of(arguments),
        arguments.property,
        minimize=arguments.minimize,
        budget=arguments.budget,
        floor=arguments.floor,
        near=arguments.near,
        params=common.assignments(arguments.param),
    )
    if path and made.rewards:
        write_table(path, made.rewards.table.cells())
    return common.Outcome(
        lambda: _data(made), lambda: _text(made, arguments), common.STATUS[made.verdict]
    )


def _data(made: Design) -> dict[str, Any]:
    empty = dict.fromkeys(("rewards", "success_probability", "expected_cost", "worst_cost"))
    return (rewards_data(made.rewards) if made.rewards else empty) | {
        "verdict": str(made.verdict),
        "property": made.property,
        "objective": made.objective,
        "value": quantity_data(made.value),
        "lower_bound": quantity_data(made.lower_bound),
        "lower_bound_kind": "certified" if made.bound_is_certified else "numerical",
        "least_budget": quantity_data(made.least_budget),
        "original": made.original and rewards_data(made.original),
        "changes": [
            {"level": level, "hops": hops, "before": exact_text(old), "after": exact_text(new)}
            for level, hops, old, new in made.changes
        ],
        "notes": made.notes,
    }


def _text(made: Design, arguments: Namespace) -> str:
    where, notes = f"  {describe(made.setting)}", list(note_lines(made.notes))
    if made.rewards is None:
        return paragraphs([[_failure(made, arguments.budget), where], _budgets(made), notes])
    kind = "certified" if made.bound_is_certified else "numerical, not certified"
    table = made.rewards.table
    bound = rounded(made.lower_bound or Fraction(0), _DIGITS, math.floor)
    return paragraphs(
        [
            [f"holds: this table is certified {made.property}", where],
            table_lines(table) if table.depth <= _LISTED_DEPTH else [],
            _changes(made),
            cost_lines(made.rewards, made.original),
            [
                f"The {_AIMS[made.objective]} is {short_text(made.value or 0, _DIGITS)}. "
                f"Lower bound: {short_text(bound, _DIGITS)} ({kind})."
            ],
            _whereabouts(table, arguments.output),
            notes,
        ]
    )


def _whereabouts(table: RewardTable, output: str | None) -> list[str]:
    if output:
        return [f"Wrote {output}."]
    if table.depth > _LISTED_DEPTH:
        return [f"The table has {len(list(table.cells())):,} rewards; --output or --json has them."]
    if all(short_text(reward) == plain_text(reward) for _, _, reward in table.cells()):
        return []
    return ["Rewards are shown rounded, and rounding can undo the verdict; --output is exact."]


def _failure(made: Design, budget: str) -> str:
    if made.verdict == Verdict.REFUTED:
        return f"refuted: no {made.property} table fits a budget of {budget}"
    return f"undecided: no certified {made.property} table was found"


def _budgets(made: Design) -> list[str]:
    if made.least_budget is None or made.lower_bound is None:
        return []
    return [
        f"The least budget that was found to work is {plain_text(made.least_budget)}.",
        f"No budget below {plain_text(made.lower_bound)} can work (certified).",
    ]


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
