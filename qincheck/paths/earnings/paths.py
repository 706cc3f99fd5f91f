"""What a run of neighbours on one path is paid."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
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
        self._sums = _PrefixSums(self._path, convert(0))

    def reward(self, level: int, hops: int) -> Number:
        return self._convert(self.rows[level - 1][hops])

    def collected(self, level: int, fakes: int, hops: int) -> Number:
        """T: the pay of an agent and its fakes when the answer lies `hops` below the last."""
        if not fakes:
            return self.reward(level, hops)
        sums = self._sums[level + fakes + hops]
        return sums[level + fakes] - sums[level - 1]

    def relayed(self, level: int, fakes: int) -> list[Number]:
        """`collected` for each number of hops from 1 that stays within the depth."""
        last, above = level + fakes, level - 1
        paths = map(self._sums.__getitem__, range(last + 1, self.depth + 1))
        return [sums[last] - sums[above] for sums in paths]

    def total(self, length: int) -> Number:
        """What the root pays for an answer at this level."""
        return self._sums[length][-1]

    def _path(self, length: int) -> Iterable[Number]:
        return map(self._convert, [self.rows[i][length - 1 - i] for i in range(length)])


class _PrefixSums(dict[int, list[Number]]):
    def __init__(self, path: Callable[[int], Iterable[Number]], zero: Number) -> None:
        self._path, self._zero = path, zero

    def __missing__(self, length: int) -> list[Number]:
        sums = self[length] = list(accumulate(self._path(length), initial=self._zero))
        return sums
