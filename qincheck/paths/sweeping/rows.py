"""One cell to one row. This is what runs on a worker."""

from __future__ import annotations

import threading
from fractions import Fraction
from functools import lru_cache

from qincheck.errors import InputError, PluginError
from qincheck.model.result import Counterexample
from qincheck.model.setting import Setting, parts
from qincheck.numeric.arithmetic import Balls
from qincheck.numeric.quantity import Quantity, certified, exact_text
from qincheck.paths.checking.verdicts import find_question, instantiate, judge
from qincheck.paths.earnings.listing import cost_summary
from qincheck.paths.sweeping.grid import Cell, Job
from qincheck.registry.sources import Source, find_mechanism, load_plugin_file

FORMAT = 1
COLUMNS = (
    *("mechanism", "params", "offspring", "rarity", "depth", "selection", "property", "verdict"),
    *("level", "fakes", "holder", "withholds", "honest", "deviating", "break_even"),
    *("success_probability", "expected_cost", "worst_cost", "error", "notes", "cell", "format"),
)

Row = dict[str, str | int | bool | None]

# A cluster's worker runs cells in threads. Loading plugins is not safe then, and the clock of a
# time limit should not run while a cell waits.
_ONE_AT_A_TIME = threading.Lock()


def compute_row(cell: Cell) -> Row:
    try:
        with _ONE_AT_A_TIME:
            return _blank_row(cell) | _findings(cell)
    except (InputError, PluginError) as error:
        return failed_row(cell, str(error))
    except Exception as error:
        return failed_row(cell, f"crashed: {error!r}")


def failed_row(cell: Cell, error: str) -> Row:
    return _blank_row(cell) | {"verdict": "error", "error": " ".join(error.split())}


def _blank_row(cell: Cell) -> Row:
    return dict.fromkeys(COLUMNS) | {
        "mechanism": cell.job.mechanism,
        "params": " ".join(f"{name}={value}" for name, value in cell.params) or None,
        "offspring": cell.offspring,
        "rarity": cell.rarity,
        "depth": cell.depth,
        "selection": cell.selection,
        "property": cell.job.property,
        "cell": cell.key,
        "format": FORMAT,
    }


def _findings(cell: Cell) -> Row:
    source = _source(cell.job)
    question = find_question(cell.job.property, dict(cell.job.options))
    setting = Setting(cell.offspring, cell.rarity, cell.depth, cell.selection)
    instance = instantiate(source, setting, dict(cell.params), not question.property.table_only)
    finding = judge(instance, question, cell.job.time_limit)
    costs = cost_summary(instance.table, instance.setting)
    row: Row = {
        **parts(instance.setting),
        "depth": instance.table.depth,
        "verdict": str(finding.verdict),
        "success_probability": _decimal(costs.success_probability),
        "expected_cost": _decimal(costs.expected_cost),
        "worst_cost": _decimal(costs.worst_cost),
        "notes": " ".join(" ".join((*instance.notes, *finding.notes)).split()) or None,
    }
    if isinstance(found := finding.counterexample, Counterexample):
        row |= {name: getattr(found, name) for name in ("level", "fakes", "holder", "withholds")}
        row |= {
            name: _decimal(getattr(found, name)) for name in ("honest", "deviating", "break_even")
        }
    return row


@lru_cache(maxsize=8)
def _source(job: Job) -> Source:
    for file in job.plugins:
        load_plugin_file(file)
    return find_mechanism(job.address)


def _decimal(value: Quantity | None) -> str | None:
    """Not a fraction, which a spreadsheet would take for a date."""
    if isinstance(value, Fraction) and value.denominator != 1:
        with Balls(128).active():
            value = certified(Balls(128).number(value))
    return None if value is None else exact_text(value)
