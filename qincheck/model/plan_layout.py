"""A forest in flat arrays, so that any team's totals take no walk and no recursion."""

from __future__ import annotations

import copy
import math
from bisect import bisect_left
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import accumulate
from typing import TypeVar

from qincheck.errors import InputError
from qincheck.model.forest import Forest
from qincheck.numeric.approximate import approximate

Value = TypeVar("Value")
Ticks = int | Fraction
"""A stake times the layout's `scale`. It is nearly always whole, and whole numbers add quickly."""

_LARGEST_SCALE = 10**40
_EXACT_BITS = 2000
_FOLDS_KEPT = 6


class Layout:
    """Members are numbered level by level, so a member's recruits are a run of *seats*."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.size = len(forest.ids)
        self.work = 0
        """How many members plans have looked at. It stands in for time, and repeats exactly."""
        self._number = Fraction
        self._seat_members()
        self.stakes = [forest.stakes[place] for place in self.places]
        self.scale = _common_denominator(self.stakes)
        self._add_up_teams()
        self._folds: dict[Hashable, list[object]] = {}

    def _seat_members(self) -> None:
        below: dict[int | None, list[int]] = {}
        for place, referrer in enumerate(self.forest.referrers):
            below.setdefault(referrer, []).append(place)
        self.places = below.get(None, [])
        """Each seat's place in the forest."""
        self.roots = range(len(self.places))
        self.parents = [-1] * len(self.places)
        self.levels = [1] * len(self.places)
        self._first = [len(self.places)]
        for seat, place in enumerate(self.places):  # The list grows as we go.
            if recruits := below.get(place):
                self.places += recruits
                self.parents += [seat] * len(recruits)
                self.levels += [self.levels[seat] + 1] * len(recruits)
            self._first.append(len(self.places))
        if len(self.places) < self.size:
            raise InputError("the referrals run in a cycle; take one member's referrer away")
        self.depth = self.levels[-1]
        self._level_starts = [bisect_left(self.levels, level) for level in range(self.depth + 2)]

    def _add_up_teams(self) -> None:
        ticks = [self.ticks(stake) for stake in self.stakes]
        volumes, sizes = ticks.copy(), [1] * self.size
        for seat in reversed(range(len(self.roots), self.size)):
            volumes[self.parents[seat]] += volumes[seat]
            sizes[self.parents[seat]] += sizes[seat]
        self.stake_sums: list[Ticks] = [0, *accumulate(ticks)]
        self.staker_sums: list[Ticks] = [0, *accumulate(int(each > 0) for each in ticks)]
        self._volume_sums: list[Ticks] = [0, *accumulate(volumes)]
        self._size_sums = sums = [0, *accumulate(sizes)]
        self.stake = self.amount(self.stake_sums[-1])
        # In a walk that finishes each team before the next, a team is one stretch of visits.
        self._visits = sums[: len(self.roots)]
        for seat in range(len(self.roots), self.size):
            parent = self.parents[seat]
            self._visits.append(self._visits[parent] + 1 + sums[seat] - sums[self._first[parent]])

    @cached_property
    def seats(self) -> list[int]:
        """Each place's seat."""
        return sorted(range(self.size), key=self.places.__getitem__)

    def with_numbers(self, kind: type[Fraction]) -> Layout:
        """The same, with every stake and sum of stakes of this class."""
        other = copy.copy(self)
        other._number, other._folds = kind, {}
        other.stakes, other.stake = _Converted(self.stakes, kind), kind(self.stake)  # type: ignore[assignment]
        return other

    @cached_property
    def order(self) -> list[int]:
        """The seats in the order of the file, except that nobody comes before their referrer."""
        order, ready = [], [self.places[seat] for seat in self.roots]
        while ready:
            order.append(seat := self.seats[heappop(ready)])
            for recruit in self.recruits(seat):
                heappush(ready, self.places[recruit])
        return order

    def name(self, seat: int) -> str:
        return self.forest.ids[self.places[seat]]

    def ticks(self, stake: Fraction) -> Ticks:
        whole, rest = divmod(stake.numerator * self.scale, stake.denominator)
        return stake * self.scale if rest else whole

    def amount(self, ticks: Ticks) -> Fraction:
        return self._number(ticks) if self.scale == 1 else self._number(ticks, self.scale)

    def recruits(self, seat: int) -> range:
        return range(self._first[seat], self._first[seat + 1])

    def next_level(self, run: range) -> range:
        """The recruits of all these seats."""
        return range(self._first[run.start], self._first[run.stop])

    def volume(self, start: int, stop: int) -> Ticks:
        """The stake of a run of siblings and their teams."""
        return self._volume_sums[stop] - self._volume_sums[start]

    def heads(self, start: int, stop: int) -> int:
        """How many a run of siblings and their teams are."""
        return self._size_sums[stop] - self._size_sums[start]

    def tier(self, start: int, stop: int, hops: int, sums: list[Ticks]) -> Ticks:
        """The part of `sums` that lies `hops` below a run of siblings."""
        if hops:
            level = self.levels[start] + hops
            if level > self.depth:
                return 0
            low, high = self._level_starts[level], self._level_starts[level + 1]
            first = self._visits[start]
            last = first + self._size_sums[stop] - self._size_sums[start]
            start = bisect_left(self._visits, first, low, high)
            stop = bisect_left(self._visits, last, start, high)
        return sums[stop] - sums[start]

    def folded(self, step: Callable[..., Value], arguments: tuple[Hashable, ...]) -> list[Value]:
        """`step` for every seat, from the leaves up. Later calls share the answer."""
        key = (step, arguments, *map(type, arguments))
        values = self._folds.pop(key, None)
        if values is None:
            self.work += self.size
            values, first = [None] * self.size, self._first
            for seat in reversed(range(self.size)):
                below = values[first[seat] : first[seat + 1]]
                values[seat] = bounded(step(self.stakes[seat], below, *arguments))
            if len(self._folds) >= _FOLDS_KEPT:
                del self._folds[next(iter(self._folds))]
        self._folds[key] = values
        return values  # type: ignore[return-value]


class _Converted:
    """Most plans read few stakes, so each is converted when it is read."""

    def __init__(self, stakes: list[Fraction], kind: type[Fraction]) -> None:
        self._stakes, self._kind = stakes, kind

    def __getitem__(self, seat: int) -> Fraction:
        return self._kind(self._stakes[seat])


def bounded(value: Value) -> Value:
    """Down a long chain exact fractions grow without end, so a long one becomes a ball."""
    if isinstance(value, Fraction) and value.denominator.bit_length() > _EXACT_BITS:
        return approximate(value)  # type: ignore[return-value]
    if isinstance(value, tuple) and value.__class__ is tuple:
        return tuple(map(bounded, value))  # type: ignore[return-value]
    return value


def _common_denominator(stakes: list[Fraction]) -> int:
    scale = 1
    for denominator in sorted({stake.denominator for stake in stakes}):
        if (larger := math.lcm(scale, denominator)) <= _LARGEST_SCALE:
            scale = larger
    return scale
