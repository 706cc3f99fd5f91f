"""Running a grid, and going on where a stopped run left off."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType

import loky

from qincheck.errors import InputError
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.checking.caveats import OUTSIDE_THE_MODEL, is_about_fakes
from qincheck.paths.checking.verdicts import Question, require_setting
from qincheck.paths.sweeping.cluster import ClusterLost, on_cluster
from qincheck.paths.sweeping.grid import Cell, cells_of
from qincheck.paths.sweeping.jobs import Job
from qincheck.paths.sweeping.rows import Row, is_current, key_of
from qincheck.paths.sweeping.store import Store
from qincheck.paths.sweeping.workers import on_processes
from qincheck.progress import track
from qincheck.registry.sources import Source


@dataclass(frozen=True, repr=False)
class Sweep(Shown):
    """One row for each cell. `pandas.DataFrame(sweep.rows)` names the columns."""

    _wording = "sweeps:sweep"

    rows: tuple[Mapping[str, str | int | bool | None], ...]
    resumed: int
    """How many of them the file already held."""
    output: str = ""
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return all(row["verdict"] in ("holds", "not-refuted") for row in self.rows)


def run_sweep(
    sources: Mapping[Job, Source],
    question: Question,
    given: Mapping[str, object],
    params: Mapping[str, object],
    output: Path,
    jobs: int | None,
    scheduler: str | None,
) -> Sweep:
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs is for local processes; leave it out with --scheduler")
    # Unlike os.cpu_count, loky's knows a container's quota and this process's affinity.
    jobs = parse_whole(min(loky.cpu_count(), 1024) if jobs is None else jobs, "jobs", 1, 1024)
    store, cells = Store(output), cells_of(sources, given, params)
    for job, cell in {cell.job: cell for cell in cells}.items():
        _require_a_whole_setting(sources[job], cell, question)
    rows = _finished_rows(store, cells)
    todo = [cell for cell in cells if cell.key not in rows]
    store.rewrite(rows.values())
    results = on_cluster(todo, scheduler) if scheduler and todo else on_processes(todo, jobs)
    try:
        with closing(results), store.appending() as append:
            for row in track(results, "cells", len(todo)):
                append(row)
                rows[key_of(row)] = row
    except (KeyboardInterrupt, ClusterLost) as error:
        raise type(error)(
            f"{str(error) or 'interrupted'}; {store.path} keeps the finished rows, "
            "and the same command resumes"
        ) from None
    ordered = [rows[cell.key] for cell in cells]
    store.rewrite(ordered)
    notes = [note for source in sources.values() for note in source.notes]
    notes += [cell.offspring_note for cell in cells if cell.offspring_note]
    if is_about_fakes(question.property.name) and any(r["verdict"] == "holds" for r in ordered):
        notes.append(OUTSIDE_THE_MODEL)
    kept = len(cells) - len(todo)
    return Sweep(
        tuple(map(MappingProxyType, ordered)), kept, str(output), tuple(dict.fromkeys(notes))
    )


def _finished_rows(store: Store, cells: Sequence[Cell]) -> dict[str, Row]:
    rows, by_key = store.read(), {cell.key: cell for cell in cells}
    finished = {key: row for key, row in rows.items() if row["verdict"] != "error"}
    strangers = rows.keys() - by_key.keys() or [
        key for key, row in track(finished.items(), "resuming") if not is_current(row, by_key[key])
    ]
    if strangers:
        raise InputError(
            f"{store.path} holds rows of another grid, with other options, or from before a "
            "mechanism or its file changed; remove it or choose another --output"
        )
    return finished


def _require_a_whole_setting(source: Source, cell: Cell, question: Question) -> None:
    """A forgotten flag is bad input, not a file full of failed rows."""
    offspring = "chain" if cell.offspring or source.mechanism.meant_for == "chain" else None
    require_setting(Setting(offspring, cell.rarity, cell.depth or source.mechanism.depth), question)
