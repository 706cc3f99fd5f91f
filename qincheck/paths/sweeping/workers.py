"""Running cells on local processes or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress

from qincheck.errors import InputError, quoted
from qincheck.paths.sweeping.grid import Cell
from qincheck.paths.sweeping.rows import Row, compute_row, failed_row

_DIED = "the worker process died"
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_BATCH = 2000


def on_processes(cells: Sequence[Cell], jobs: int) -> Generator[Row, None, None]:
    waiting = deque(cells)
    while waiting:
        suspects = yield from _until_a_death(waiting, min(jobs, len(waiting)))
        # One death takes the whole pool down, so each cell that was under way is retried alone.
        for cell in suspects:
            if (yield from _until_a_death(deque([cell]), 1)):
                yield failed_row(cell, _DIED)


def _until_a_death(waiting: deque[Cell], jobs: int) -> Generator[Row, None, list[Cell]]:
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_prepare_worker, initargs=(os.getpid(),))
    running: dict[Future[Row], Cell] = {}
    try:
        with suppress(BrokenExecutor):
            while waiting or running:
                while waiting and len(running) < 2 * jobs:
                    future = pool.submit(compute_row, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield future.result()
                    del running[future]
    finally:
        pool.shutdown(kill_workers=bool(running))
    return list(running.values())


def _prepare_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what an interrupt means.
    os.dup2(2, 1)  # What a plugin prints must not end up in the parent's JSON.

    def leave_with_the_parent() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.getppid() == parent:
        threading.Thread(target=leave_with_the_parent, daemon=True).start()


def on_cluster(cells: Sequence[Cell], scheduler: str) -> Generator[Row, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; in qincheck's folder, run pip install '.[dask]'"
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {quoted(scheduler)}; check the address"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler at {quoted(scheduler)} has no workers; start some"
            ) from None
        for batch in _batches(cells):
            futures = dict(zip(client.map(compute_row, batch, pure=False), batch, strict=True))
            for future in distributed.as_completed(futures, loop=client.loop):
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    yield failed_row(futures[future], _DIED)


def _batches(cells: Sequence[Cell]) -> Iterator[Sequence[Cell]]:
    return (cells[start : start + _BATCH] for start in range(0, len(cells), _BATCH))
