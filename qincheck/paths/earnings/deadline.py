"""The time that a property may take, and a way to stop long sums from inside."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

# Once one attack is certain the verdict is in, and looking for a larger one is worth less time.
_RANKING_SHARE = 1 / 6

UNRANKED = "This attack is certain, but one with a larger gain was not ruled out."
OUT_OF_TIME = "The time limit ran out, and more cells may be open; raise --time-limit."
NO_BREAK_EVEN = "The break-even cost was not settled within the budget."


class Late(Exception):
    """The deadline that is being enforced has passed."""


class Deadline(NamedTuple):
    limit: float
    end: float

    @classmethod
    def after(cls, seconds: float) -> Deadline:
        return cls(seconds, time.monotonic() + seconds)

    def is_late(self) -> bool:
        return time.monotonic() >= self.end

    def left(self) -> float:
        return max(self.end - time.monotonic(), 0.0)

    def for_ranking(self) -> Deadline:
        return Deadline(self.limit, min(self.end, time.monotonic() + _RANKING_SHARE * self.limit))

    @contextmanager
    def enforced(self) -> Iterator[None]:
        token = _enforced.set(self)
        try:
            yield
        finally:
            _enforced.reset(token)


_enforced: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def stop_if_late() -> None:
    if (deadline := _enforced.get()) and deadline.is_late():
        raise Late
