"""What one agent can do instead of behaving."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

from qincheck.errors import InputError


class Deviation(NamedTuple):
    """A chain of fakes, with the best withholding. Tuples sort simplest first."""

    level: int
    fakes: int
    holder: bool
    children: int = 0
    """The number of children that a relay has seen, or 0 if it has not looked."""
    spread: tuple[tuple[int, int], ...] = ()
    """(fakes, how many children hang under that many), where the children are not together."""

    def __str__(self) -> str:
        seen = f", {self.children} children" if self.children else ""
        places = " and ".join(f"{count} under {fakes}" for fakes, count in self.spread)
        spread = f", spread {places}" if places else ""
        role = "holder" if self.holder else "relay"
        return f"{role} at level {self.level}, fakes {self.fakes}{seen}{spread}"


@dataclass(frozen=True)
class Attack:
    """Any tree of fakes. Identity 0 is the agent's own place; fake j hangs under `parents[j-1]`."""

    level: int
    _: KW_ONLY
    holder: bool = False
    parents: tuple[int, ...] = ()
    carriers: frozenset[int] = frozenset()
    """The identities that present a holder's answer."""
    children: int | tuple[int, ...] | None = None
    """The identity above all real children, or above each of a known number, or `None`."""
    withheld: frozenset[int] = frozenset()
    """Real answers this many hops below the identity they hang from are never reported."""
    picks_best: bool = False
    """Report only the one answer that is worth most to the agent."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "parents", tuple(self.parents))
        object.__setattr__(self, "carriers", frozenset(self.carriers))
        object.__setattr__(self, "withheld", frozenset(self.withheld))
        if isinstance(self.children, list):
            object.__setattr__(self, "children", tuple(self.children))
        if self.level < 1 or any(hops < 1 for hops in self.withheld):
            raise InputError("an attack's level and withheld hops must be 1 or more")
        if any(not 0 <= parent <= index for index, parent in enumerate(self.parents)):
            raise InputError(f"in parents {self.parents}, hang each fake under an earlier identity")
        if any(not 0 <= identity <= self.fakes for identity in (*self.carriers, *self.hosts)):
            raise InputError(f"carriers and children must name identities from 0 to {self.fakes}")
        if self.carriers and not self.holder:
            raise InputError("a relay has no answer to carry; set holder=True or drop the carriers")

    @classmethod
    def chain(
        cls, level: int, fakes: int = 0, *, holder: bool = False, picks_best: bool = False
    ) -> Attack:
        """Fakes in a row, with the answer or the real children at the last."""
        parents = tuple(range(fakes))
        if holder:
            return cls(level, holder=True, parents=parents, carriers=frozenset({fakes}))
        return cls(level, parents=parents, children=fakes, picks_best=picks_best)

    @classmethod
    def spread(cls, level: int, fakes_above: Sequence[int], *, picks_best: bool = False) -> Attack:
        """Fakes in a row, with each known child under its own number of them."""
        parents = tuple(range(max(fakes_above, default=0)))
        return cls(level, parents=parents, children=tuple(fakes_above), picks_best=picks_best)

    @property
    def fakes(self) -> int:
        return len(self.parents)

    @property
    def hosts(self) -> tuple[int, ...]:
        """The identities named by `children`."""
        return (self.children,) if isinstance(self.children, int) else self.children or ()

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """How many levels below the agent each identity stands."""
        offsets = [0]
        for parent in self.parents:
            offsets.append(offsets[parent] + 1)
        return tuple(offsets)

    def honest(self) -> Attack:
        """What the same agent, knowing the same, is supposed to do."""
        if isinstance(self.children, tuple) and not self.holder:
            return Attack(self.level, children=(0,) * len(self.children))
        return Attack.chain(self.level, holder=self.holder)
