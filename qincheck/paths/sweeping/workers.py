"""Running cells on local processes."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress

from loky import ProcessPoolExecutor
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

from qincheck.paths.sweeping.grid import Cell
from qincheck.paths.sweeping.rows import Row, compute_row, died_row


class _Worker(LokyProcess):  # type: ignore[misc]
    def kill(self) -> None:
        """Without psutil or pgrep loky falls back on this, and its own raises and leaves a hang."""
        with suppress(ProcessLookupError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


class _Context(LokyContext):  # type: ignore[misc]
    Process = _Worker


def on_processes(cells: Sequence[Cell], jobs: int) -> Generator[Row, None, None]:
    waiting = deque(cells)
    while waiting:
        suspects = yield from _until_a_death(waiting, min(jobs, len(waiting)))
        # One death takes the whole pool down, so each cell that was under way is retried alone.
        for cell in suspects:
            if (yield from _until_a_death(deque([cell]), 1)):
                yield died_row(cell)


def _until_a_death(waiting: deque[Cell], jobs: int) -> Generator[Row, None, list[Cell]]:
    warnings.filterwarnings("ignore", "Failed to kill subprocesses", module="loky")
    pool = ProcessPoolExecutor(
        jobs, context=_Context(), initializer=_prepare_worker, initargs=(os.getpid(),)
    )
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
