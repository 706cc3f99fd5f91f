"""The members that a plan sees. Each reads its team's totals from a `Layout`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.model.plan_layout import Layout, Ticks


class Member:
    """One account in a tree. It has a `stake`, and a `level` that is 1 without a referrer."""

    __slots__ = ("_layout", "_recruits", "_seat", "level", "stake")

    def __init__(self, layout: Layout, seat: int, level: int, stake: Fraction) -> None:
        self._layout, self._seat, self.level, self.stake = layout, seat, level, stake
        self._recruits: tuple[Member, ...] | None = None

    def __repr__(self) -> str:
        return f"<Member at level {self.level} with a stake of {self.stake}>"

    @property
    def recruits(self) -> tuple[Member, ...]:
        """The members that it referred."""
        if self._recruits is None:
            self._recruits = members_of(self._layout, self._parts(), self.level + 1)
        self._layout.work += len(self._recruits)
        return self._recruits

    @property
    def team(self) -> int:
        """How many members are below it."""
        return self._heads() - 1

    @property
    def volume(self) -> Fraction:
        """Its own stake and that of its whole team."""
        return self._layout.amount(self._volume())

    def tier(self, k: int) -> Fraction:
        """The stake that lies `k` hops below it. Tier 0 is its own."""
        if _hops(k) == 0:
            return self.stake
        return self._layout.amount(self._below(k, self._layout.stake_sums))

    def stakers(self, k: int) -> int:
        """How many members `k` hops below it have a stake."""
        return int(self._below(k, self._layout.staker_sums) if _hops(k) else self.stake > 0)

    def _parts(self) -> Sequence[Changed | range]:
        return (self._layout.recruits(self._seat),)

    def _heads(self) -> int:
        return self._layout.heads(self._seat, self._seat + 1)

    def _volume(self) -> Ticks:
        return self._layout.volume(self._seat, self._seat + 1)

    def _below(self, hops: int, sums: list[Ticks]) -> Ticks:
        return self._layout.tier(self._seat, self._seat + 1, hops, sums)


class Changed(Member):
    """A new account, or a member above one. Below it are others, and runs of untouched teams."""

    __slots__ = ("folds", "heads", "parts", "ticks", "total")

    def __init__(self, layout: Layout, seat: int, level: int, stake: Fraction) -> None:
        self._layout, self._seat, self.level, self.stake = layout, seat, level, stake
        self._recruits = None
        self.parts: list[Changed | range] = []
        self.ticks = layout.ticks(stake)
        self.total: Ticks = 0
        self.heads = 0
        self.folds: dict[object, object] = {}

    def add_up(self) -> None:
        """Once the parts are added up themselves."""
        total, heads = self.ticks, 1
        for part in self.parts:
            if isinstance(part, range):
                total += self._layout.volume(part.start, part.stop)
                heads += self._layout.heads(part.start, part.stop)
            else:
                total, heads = total + part.total, heads + part.heads
        self.total, self.heads = total, heads

    def _parts(self) -> Sequence[Changed | range]:
        return self.parts

    def _heads(self) -> int:
        return self.heads

    def _volume(self) -> Ticks:
        return self.total

    def _below(self, hops: int, sums: list[Ticks]) -> Ticks:
        layout, parts = self._layout, self.parts
        total: Ticks = 0
        while parts:
            hops -= 1
            deeper: list[Changed | range] = []
            for part in parts:
                if isinstance(part, range):
                    total += layout.tier(part.start, part.stop, hops, sums)
                elif hops:
                    deeper += part.parts
                else:
                    total += part.ticks if sums is layout.stake_sums else part.ticks > 0
            parts = deeper
        return total


def members_of(layout: Layout, parts: Sequence[Changed | range], level: int) -> tuple[Member, ...]:
    members: list[Member] = []
    for part in parts:
        if isinstance(part, range):
            members += [Member(layout, seat, level, layout.stakes[seat]) for seat in part]
        else:
            members.append(part)
    return tuple(members)


def _hops(k: int) -> int:
    if not isinstance(k, int) or k < 0:
        raise InputError(f"there is no tier {quoted(k)}; use a whole number from 0")
    return k
