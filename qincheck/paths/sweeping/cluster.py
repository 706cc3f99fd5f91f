"""Running cells on a Dask cluster."""

from __future__ import annotations

import logging
import time
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from qincheck.errors import InputError, quoted
from qincheck.paths.sweeping.grid import Cell
from qincheck.paths.sweeping.rows import Row, compute_row, died_row

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_LOOK_SECONDS = 2
_PAUSE_SECONDS = 0.05
_BATCH = 2000


class ClusterLost(InputError):
    """The scheduler, or its last worker, is gone."""


class _NoWorkers(Exception):
    pass


def on_cluster(cells: Sequence[Cell], scheduler: str) -> Generator[Row, None, None]:
    with _client_kept_quiet(), _connected(scheduler) as client:
        try:
            for start in range(0, len(cells), _BATCH):
                yield from _without_false_deaths(client, cells[start : start + _BATCH])
        except _NoWorkers:
            raise ClusterLost(
                f"the scheduler at {quoted(scheduler)} has no workers; start some"
            ) from None
        except Exception as error:  # Dask has no one error for it, and some are plain Exception.
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise ClusterLost(f"the scheduler at {quoted(scheduler)} was lost") from None


@contextmanager
def _client_kept_quiet() -> Iterator[None]:
    """Dask logs a traceback for each fault, which a sweep reports itself in one line."""
    logger = logging.getLogger("distributed.client")

    def nothing(record: logging.LogRecord) -> bool:
        return False

    logger.addFilter(nothing)
    try:
        yield
    finally:
        logger.removeFilter(nothing)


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

    _await_a_worker(client)
    pending = dict(zip(client.map(compute_row, cells, pure=False), cells, strict=True))
    suspects, looked = [], time.monotonic()
    while pending:
        # Dask's own ways to wait never end if the last worker dies and does not come back.
        if time.monotonic() - looked > _LOOK_SECONDS:
            _await_a_worker(client)
            looked = time.monotonic()
        time.sleep(_PAUSE_SECONDS)
        for future in [future for future in pending if future.done()]:
            try:
                yield future.result(timeout=_LOOK_SECONDS)
            except TimeoutError:  # The row was lost with its worker, and is computed again.
                break
            except distributed.KilledWorker:
                suspects.append(pending[future])
            del pending[future]
    return suspects


def _await_a_worker(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        if client.status != "running":
            raise
        raise _NoWorkers from None
