"""`sweep`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType

from qincheck.errors import InputError, quoted
from qincheck.model.parameters import parameter_text
from qincheck.model.property import TIME_LIMIT
from qincheck.model.setting import Setting
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.checking.verdicts import Values, find_question
from qincheck.paths.sweeping.grid import Cell, cells_of
from qincheck.paths.sweeping.store import Store
from qincheck.paths.sweeping.workers import on_cluster, on_processes
from qincheck.progress import track
from qincheck.registry.sources import find_mechanism


@dataclass(frozen=True)
class Sweep:
    rows: tuple[Mapping[str, str | int | bool | None], ...]
    resumed: int
    """How many of them the file already held."""


def sweep(
    mechanisms: str | Sequence[str],
    output: str | os.PathLike[str],
    property: str = "sybil-proof",
    *,
    offspring: object = None,
    rarity: object = None,
    depth: object = None,
    selection: object = None,
    params: Values = None,
    options: Values = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float = TIME_LIMIT,
) -> Sweep:
    """Check every combination, writing each row as it finishes. A second call resumes.

    Each part of the setting, and each parameter, is a value, a range such as `"3..12"`,
    `"0..1:1/10"` or `"10..1e6:x10"`, or a `list` of those.
    """
    names = [mechanisms] if isinstance(mechanisms, str) else list(mechanisms)
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"a worker cannot be sent {quoted(name)}; name it as file.py:function")
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs is for local processes; leave it out with --scheduler")
    jobs = parse_whole((os.cpu_count() or 1) if jobs is None else jobs, "jobs", 1, 1024)
    store, question = Store(Path(output)), find_question(property, options)
    given = {"offspring": offspring, "rarity": rarity, "depth": depth, "selection": selection}
    texts = tuple((name, parameter_text(value)) for name, value in question.options.items())
    cells = cells_of(names, given, params or {}, property, texts, time_limit)
    for cell in {cell.job: cell for cell in cells}.values():
        _require_a_whole_setting(cell, question.property.table_only)
    rows = store.read()
    if strangers := rows.keys() - {cell.key for cell in cells}:
        raise InputError(
            f"{store.path} holds {len(strangers):,} rows of another grid, or from before a "
            "mechanism's file changed; remove it or choose another --output"
        )
    rows = {key: row for key, row in rows.items() if row["verdict"] != "error"}
    todo = [cell for cell in cells if cell.key not in rows]
    store.rewrite(rows.values())
    results = on_cluster(todo, scheduler) if scheduler and todo else on_processes(todo, jobs)
    try:
        with closing(results), store.appending() as append:
            for row in track(results, "cells", len(todo)):
                append(row)
                rows[str(row["cell"])] = row
    except KeyboardInterrupt:
        raise KeyboardInterrupt(
            f"interrupted; {store.path} keeps the finished rows, and the same command resumes"
        ) from None
    ordered = [rows[cell.key] for cell in cells]
    store.rewrite(ordered)
    return Sweep(tuple(map(MappingProxyType, ordered)), len(cells) - len(todo))


def _require_a_whole_setting(cell: Cell, table_only: bool) -> None:
    """A forgotten flag is bad input, not a file full of failed rows."""
    mechanism = find_mechanism(cell.job.mechanism).mechanism
    offspring = "chain" if cell.offspring or mechanism.meant_for == "chain" else None
    setting = Setting(offspring, cell.rarity, cell.depth or mechanism.depth)
    _ = setting.levels if table_only else setting.evaluator
