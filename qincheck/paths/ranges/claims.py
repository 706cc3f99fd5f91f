"""The inequalities that make a table safe, less those that the table alone settles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from qincheck.model.adversary import Adversary
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, to_fmpq
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.ranges.precision import Array


class Kind(IntEnum):
    HOLDER = 0
    """A holder gains nothing by `count` fakes."""
    RELAY = 1
    """Nor does a relay, whatever it then withholds."""
    ORDER = 2
    """An answer `count` hops down is worth as much to a relay as one a hop deeper.

    Withholding alone gains nothing just when all of these are true. Its gain is then zero in
    every setting, which no bound on the gain itself could show.
    """


class Claim(NamedTuple):
    kind: Kind
    level: int
    count: int  # type: ignore[assignment]
    children: int = 0
    ranks: tuple[int, ...] = ()
    """The rank of a relay's pay at each number of hops, if withholding may matter."""


@dataclass(frozen=True)
class Rules:
    """What is asked, and the little that is known of every setting in the range."""

    selection: str
    branches: bool
    """Somewhere in the range a node can have two children."""
    family_sizes: Sequence[int]
    """What a relay may have seen: (0,) if it does not look."""
    adversary: Adversary

    @property
    def races(self) -> bool:
        return self.branches and self.selection == "sp"

    @property
    def walks(self) -> bool:
        return self.branches and self.selection == "rw"


def rewards_withholding(table: RewardTable, rules: Rules) -> bool:
    """Under a random walk, a relay whose rewards vary gains wherever the tree branches."""
    rows = (table.rows[level - 1][1:] for level in rules.adversary.levels(table.depth))
    return rules.walks and rules.adversary.relays and any(len(set(row)) > 1 for row in rows)


def claims_at(paths: Paths, level: int, rules: Rules) -> Iterator[Claim]:
    """No chance is above 1, so an attack that adds at most its cost in every outcome is no gain."""
    cost, room = to_fmpq(rules.adversary.fake_cost), paths.depth - level
    rests = [paths.collected(level, fakes, 0) for fakes in range(1, room + 1)]
    for fakes, pay in enumerate(rests if rules.adversary.holders else (), start=1):
        if pay - cost * fakes > paths.reward(level, 0):
            yield Claim(Kind.HOLDER, level, fakes)
    if not rules.adversary.relays:
        return
    honest = paths.relayed(level, 0)
    for hops, (pay, deeper) in enumerate(pairwise(honest), start=1):
        if rules.branches and deeper > pay:
            yield Claim(Kind.ORDER, level, hops)
    # Where answers compete, a deep one may be reported in place of any shallower one.
    ceilings = list(accumulate(honest, min)) if rules.branches else honest
    # A relay collects no more than all the rest of a path, which is what a holder could.
    most_added = max(rests, default=0) - min(honest, default=0)
    for fakes in range(1, room):
        if (spent := cost * fakes) >= most_added:
            return
        pays = paths.relayed(level, fakes)
        if any(pay - spent > ceiling for pay, ceiling in zip(pays, ceilings, strict=False)):
            ranks = _ranks(pays) if rules.branches else ()
            for children in rules.family_sizes:
                yield Claim(Kind.RELAY, level, fakes, children, ranks)


def _ranks(pays: Sequence[Number]) -> tuple[int, ...]:
    if all(pay >= deeper for pay, deeper in pairwise(pays)):
        return ()
    order = sorted(range(len(pays)), key=pays.__getitem__)
    ranks = [1] * len(pays)
    for lower, higher in pairwise(order):
        ranks[higher] = ranks[lower] + (pays[higher] > pays[lower])
    return tuple(ranks)


class Claims:
    """Claims as columns."""

    def __init__(self, claims: Sequence[Claim]) -> None:
        self.each = claims
        columns = np.array([claim[:4] for claim in claims], int).reshape(-1, 4).T
        self.kind, self.level, self.count, self.children = columns
        self.rises = np.array([bool(claim.ranks) for claim in claims], bool)

    def ranks(self, numbers: Array, width: int) -> Array:
        """[hops - 1, row]. Hops past the depth have rank 0, below all others."""
        distinct, places = np.unique(numbers, return_inverse=True)
        ranks = np.zeros((width, len(distinct)), int)
        for column, number in enumerate(distinct):
            own = self.each[number].ranks
            ranks[: len(own), column] = own
        return ranks[:, places]
