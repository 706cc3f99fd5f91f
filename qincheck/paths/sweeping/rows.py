"""One cell to one row. This is what runs on a worker."""

from __future__ import annotations

import hashlib
import threading
from fractions import Fraction

from qincheck.errors import InputError, PluginError
from qincheck.model.result import Counterexample
from qincheck.model.setting import Setting, parts
from qincheck.numeric.arithmetic import Balls
from qincheck.numeric.quantity import Quantity, certified, exact_text
from qincheck.paths.checking.verdicts import Instance, find_question, instantiate, judge, result_of
from qincheck.paths.earnings.listing import cost_summary
from qincheck.paths.sweeping.grid import Cell
from qincheck.paths.sweeping.jobs import source_of

FORMAT = 1
COLUMNS = (
    *("mechanism", "params", "offspring", "rarity", "depth", "selection", "property", "verdict"),
    *("level", "fakes", "holder", "withholds", "honest", "deviating", "break_even"),
    *("success_probability", "expected_cost", "worst_cost", "error", "notes", "cell", "format"),
)

Row = dict[str, str | int | bool | None]

# A cluster's worker runs cells in threads, and a time limit should not run while a cell waits.
_ONE_AT_A_TIME = threading.Lock()


def compute_row(cell: Cell) -> Row:
    try:
        with _ONE_AT_A_TIME:
            return _blank_row(cell) | _findings(cell)
    except (InputError, PluginError) as error:
        return _failed_row(cell, str(error))
    except Exception as error:
        return _failed_row(cell, f"crashed: {error!r}")


def died_row(cell: Cell) -> Row:
    return _failed_row(cell, "the worker process died")


def key_of(row: Row) -> str:
    return str(row["cell"]).partition("-")[0]


def is_current(row: Row, cell: Cell) -> bool:
    """Whether a finished row of this cell is about what the mechanism pays now."""
    return cell.job.pickled is None or row["cell"] == _stamped(cell, _instance(cell))


def _failed_row(cell: Cell, error: str) -> Row:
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
    source_of(cell.job)  # This loads the plugin that may hold the property.
    question = find_question(cell.job.property, dict(cell.job.options))
    instance = _instance(cell, not question.property.table_only)
    finding = judge(instance, question, cell.job.time_limit)
    costs = cost_summary(instance.table, instance.setting)
    options = "".join(f" {name}={value}" for name, value in cell.job.options)
    notes = (
        *([f"The options are{options}."] if options else []),
        *dict.fromkeys((cell.offspring_note, *result_of(instance, question, finding).notes)),
    )
    row: Row = {
        "cell": _stamped(cell, instance),
        **parts(instance.setting),
        "depth": instance.table.depth,
        "verdict": str(finding.verdict),
        "success_probability": _decimal(costs.success_probability),
        "expected_cost": _decimal(costs.expected_cost),
        "worst_cost": _decimal(costs.worst_cost),
        "notes": " ".join(" ".join(notes).split()) or None,
    }
    if isinstance(found := finding.counterexample, Counterexample):
        row |= {name: getattr(found, name) for name in ("level", "fakes", "holder", "withholds")}
        row |= {
            name: _decimal(getattr(found, name)) for name in ("honest", "deviating", "break_even")
        }
    return row


def _instance(cell: Cell, needs_tree: bool = False) -> Instance:
    setting = Setting(cell.offspring, cell.rarity, cell.depth, cell.selection)
    return instantiate(source_of(cell.job), setting, dict(cell.params), needs_tree)


def _stamped(cell: Cell, instance: Instance) -> str:
    """A function has no files to take a digest of, so its row carries one of its table."""
    if cell.job.pickled is None:
        return cell.key
    digest = hashlib.sha256(str(instance.setting.selection).encode())
    for row in instance.table.rows:
        digest.update(" ".join(map(exact_text, row)).encode() + b";")
    return f"{cell.key}-{digest.hexdigest()[:16]}"


def _decimal(value: Quantity | None) -> str | None:
    """Not a fraction, which a spreadsheet would take for a date."""
    if isinstance(value, Fraction) and value.denominator != 1:
        with Balls(128).active():
            value = certified(Balls(128).number(value))
    return None if value is None else exact_text(value)
