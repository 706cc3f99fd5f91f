"""What a run of neighbours on one path is paid."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from qincheck.numeric.arithmetic import Number, to_fmpq


class Paths:
    """Exact prefix sums of a table along each path, computed when a path is first needed."""

    def __init__(
        self, rows: Sequence[Sequence[Any]], convert: Callable[[Any], Number] = to_fmpq
    ) -> None:
        self.rows = rows
        self.depth = len(rows)
        self._convert = convert
        self._sums: dict[int, list[Number]] = {}

    def reward(self, level: int, hops: int) -> Number:
        return self._convert(self.rows[level - 1][hops])

    def collected(self, level: int, fakes: int, hops: int) -> Number:
        """T: the pay of an agent and its fakes when the answer lies `hops` below the last."""
        if not fakes:
            return self.reward(level, hops)
        sums = self._prefix_sums(level + fakes + hops)
        return sums[level + fakes] - sums[level - 1]

    def relayed(self, level: int, fakes: int) -> list[Number]:
        """`collected` for each number of hops from 1 that stays within the depth."""
        room = self.depth - level - fakes
        return [self.collected(level, fakes, hops) for hops in range(1, room + 1)]

    def total(self, length: int) -> Number:
        """What the root pays for an answer at this level."""
        return self._prefix_sums(length)[-1]

    def _prefix_sums(self, length: int) -> list[Number]:
        if length not in self._sums:
            rewards = (self.reward(level, length - level) for level in range(1, length + 1))
            self._sums[length] = list(accumulate(rewards, initial=self._convert(0)))
        return self._sums[length]
