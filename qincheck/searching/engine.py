"""Running Hypothesis outside a test."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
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


@long_integers_printed()
def simplest(
    strategy: SearchStrategy[Example],
    condition: Callable[[Example], bool],
    examples: int,
    seed: int,
    label: str,
) -> Example | None:
    """The shrunk example that meets the condition, if one turns up."""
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
    with closing(ticks), _scratch_home(), suppress(NoSuchExample, Unsatisfiable):
        return hypothesis.find(strategy, counted, settings=config, random=Random(seed))
    return None


def _ticks(examples: int, label: str) -> Generator[int, None, None]:
    """A generator, so that closing it clears the bar of a search that ends early."""
    yield from track(range(examples), label)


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
