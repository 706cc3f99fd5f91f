"""Rows of text: what every format becomes before its header is looked for."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from qincheck.errors import quoted

MAX_ROWS = 5_000_000
INVISIBLE = " \t\r\n\xa0\u202f\u2009\u200b\ufeff\u3000"

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: split at one separator, or one sheet of a workbook."""

    rows: Callable[[], Rows]
    """From the top, each with the number of the line on which it starts."""
    delimiter: str = ""
    lines: Sequence[str] = ()
    """The text, if it was split at a delimiter."""
    title: str = ""
    keyed: bool = False
    """Whether the first row is known to be the header."""
    counted_in: str = "line"

    @property
    def spaced(self) -> bool:
        return self.delimiter.startswith(" ")


class Stored(str):
    """A number that the file holds as a number, so that its point is a decimal point."""

    __slots__ = ()


class Unreadable(str):
    """A cell without a value, which is an error if it is read. The text says why."""

    __slots__ = ()


class Merged(str):
    """A part of a merged cell other than its top left. It is empty until it is read."""

    shown: str
    column: int
    """Where the merged cell starts."""
    below: bool
    """Whether it starts in an earlier row."""


@contextmanager
def in_bulk() -> Iterator[None]:
    """Rest the garbage collector, which would walk a million rows again and again for nothing."""
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def listed(names: Iterable[str], most: int = 3) -> str:
    """A few of the user's names, for a message."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(quoted(name, 50) for name in every[:most]) + more


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
