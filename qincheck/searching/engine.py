"""Running Hypothesis outside a test."""

from __future__ import annotations

import sys
import tempfile
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from contextvars import copy_context
from functools import partial
from random import Random
from typing import Any, TypeVar

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir, storage_directory
from hypothesis.errors import NoSuchExample, Unsatisfiable
from hypothesis.strategies import SearchStrategy

from qincheck.numeric.quantity import long_integers_printed
from qincheck.progress import progress_shown, track

Example = TypeVar("Example")

_PHASES = (hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink)


def simplest(
    strategy: SearchStrategy[Example],
    condition: Callable[[Example], bool],
    examples: int,
    seed: int,
    label: str,
) -> Example | None:
    """The shrunk example that meets the condition, if one turns up."""
    if hypothesis.currently_in_test_context():
        # Inside a user's @given this would fail their health check. Another thread is outside it.
        with ThreadPoolExecutor(1) as pool:
            search = partial(simplest, strategy, condition, examples, seed, label)
            return pool.submit(copy_context().run, search).result()
    ticks = _ticks(examples, label)

    def counted(example: Example) -> bool:
        next(ticks, None)
        with progress_shown(False):
            return condition(example)

    config = hypothesis.settings(
        max_examples=examples,
        phases=_PHASES,
        deadline=None,
        database=None,
        derandomize=False,
        verbosity=hypothesis.Verbosity.quiet,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    with closing(ticks), _BORROWED, suppress(NoSuchExample, Unsatisfiable):
        return hypothesis.find(strategy, counted, settings=config, random=Random(seed))
    return None


def _ticks(examples: int, label: str) -> Generator[int, None, None]:
    """A generator, so that closing it clears the bar of a search that ends early."""
    yield from track(range(examples), label)


class _Borrowed:
    """Threads share Hypothesis's state: the first search borrows it, and the last returns it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._searches = 0
        self._undo = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._searches:
                self._undo.callback(sys.setrecursionlimit, sys.getrecursionlimit())
                self._undo.enter_context(long_integers_printed())
                self._undo.enter_context(_scratch_home())
            self._searches += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._searches -= 1
            if not self._searches:
                self._undo.close()


_BORROWED = _Borrowed()


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Hypothesis writes to .hypothesis/ in the working folder even without a database."""
    home: Any = storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            set_hypothesis_home_dir(getattr(home, "path", home))  # Older versions give a path.
