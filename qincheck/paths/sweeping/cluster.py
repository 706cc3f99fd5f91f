"""Running cells on a Dask cluster."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from qincheck.errors import InputError, quoted
from qincheck.paths.sweeping.grid import Cell
from qincheck.paths.sweeping.rows import Row, compute_row, died_row

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_BATCH = 2000


class SchedulerLost(InputError):
    """The connection broke while cells were under way."""


def on_cluster(cells: Sequence[Cell], scheduler: str) -> Generator[Row, None, None]:
    with _connected(scheduler) as client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler at {quoted(scheduler)} has no workers; start some"
            ) from None
        try:
            for start in range(0, len(cells), _BATCH):
                yield from _without_false_deaths(client, cells[start : start + _BATCH])
        except Exception as error:  # Dask has no one error for it, and some are plain Exception.
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise SchedulerLost(f"the scheduler at {quoted(scheduler)} was lost") from None


def _connected(scheduler: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; in qincheck's folder, run pip install '.[dask]'"
        ) from None
    try:
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {quoted(scheduler)}; check the address"
        ) from None


def _without_false_deaths(client: Any, cells: Sequence[Cell]) -> Generator[Row, None, None]:
    """Dask blames a worker's death on every cell that it held, so each is tried again alone."""
    for suspect in (yield from _rows_or_suspects(client, cells)):
        if len(cells) == 1 or (yield from _rows_or_suspects(client, [suspect])):
            yield died_row(suspect)


def _rows_or_suspects(client: Any, cells: Sequence[Cell]) -> Generator[Row, None, list[Cell]]:
    import distributed

    suspects = []
    futures = dict(zip(client.map(compute_row, cells, pure=False), cells, strict=True))
    for future in distributed.as_completed(futures, loop=client.loop):
        try:
            yield future.result()
        except distributed.KilledWorker:
            suspects.append(futures[future])
    return suspects
