"""A table on one scale, for exact sums along its paths."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from operator import add, le, sub

from qincheck.model.table import RewardTable, runs
from qincheck.numeric.arithmetic import Number, to_fmpq, to_fraction

_COMMON_DENOMINATOR_BITS = 4096


class ScaledRows:
    """Rewards as whole numbers where a common denominator is small, since those add fastest."""

    def __init__(self, table: RewardTable) -> None:
        self.table = table
        distinct = {id(reward): reward for row in table.rows for reward in runs(row)}
        common = _common_denominator(distinct.values())
        self.are_whole, self.scale = common is not None, common or 1
        scaled = {
            key: reward.numerator * (common // reward.denominator) if common else to_fmpq(reward)
            for key, reward in distinct.items()
        }
        self.rows = [list(map(scaled.__getitem__, map(id, row))) for row in table.rows]

    def one_fake_never_pays(self) -> bool:
        """Then, by induction from the top, no number of free fakes does."""
        return all(
            all(map(le, map(add, row[1:], below), row))
            for row, below in zip(self.rows, self.rows[1:], strict=False)
        )

    def collected(self, level: int, fakes: int, hops: slice) -> Iterator[Number]:
        """T, on this scale, for a slice of the hops."""
        above = self._through[level - 1][fakes + 1 + hops.start : fakes + 1 + hops.stop]
        return map(sub, self._through[level + fakes][hops], above)

    def unscaled(self, amount: Number) -> Fraction:
        return Fraction(amount, self.scale) if self.are_whole else to_fraction(amount)

    @cached_property
    def _through(self) -> list[list[Number]]:
        """[level][hops]: the pay of all levels down to this one."""
        sums: list[list[Number]] = [[0] * (len(self.rows) + 1)]
        for row in self.rows:
            sums.append(list(map(add, sums[-1][1:], row)))
        return sums


def _common_denominator(rewards: Iterable[Fraction]) -> int | None:
    common = 1
    for denominator in {reward.denominator for reward in rewards}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _COMMON_DENOMINATOR_BITS:
            return None
    return common
