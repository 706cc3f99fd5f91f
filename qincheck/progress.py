"""Progress bars for long work: on when a front end asks, and only on a terminal."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

_PATIENCE_SECONDS = 0.5
_shown: ContextVar[bool] = ContextVar("progress", default=False)


@contextmanager
def progress_shown(wanted: bool = True) -> Iterator[None]:
    token = _shown.set(wanted and sys.stderr.isatty())
    try:
        yield
    finally:
        _shown.reset(token)


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    """The `items`, behind a bar with this `label`. `total` counts them if they have no length."""
    if not _shown.get():
        return items
    if total is None and isinstance(items, Sized):
        total = len(items)
    return _with_bar(iter(items), label, total)


def _with_bar(items: Iterator[Item], label: str, total: int | None) -> Iterator[Item]:
    # Quick work ends before the bar is due, and so never pays for importing tqdm.
    due = time.monotonic() + _PATIENCE_SECONDS
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() > due:
            from tqdm import tqdm

            yield from tqdm(items, desc=label, total=total, initial=done, leave=False)
            return
