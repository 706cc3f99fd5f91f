"""Which agents a sybil property is asked about, and what a fake costs them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from qincheck.errors import InputError, OutOfScope, quoted
from qincheck.model.attack import Attack
from qincheck.model.setting import MAX_DEPTH
from qincheck.model.table import RewardTable, runs
from qincheck.numeric.parsing import parse_number, parse_whole

ADVERSARY_OPTIONS = ("fake_cost", "level", "holder", "relay")


@dataclass(frozen=True)
class Adversary:
    """An attack with k fakes pays only if it gains more than k times `fake_cost`."""

    fake_cost: Fraction = Fraction(0)
    level: int | None = None
    holders: bool = True
    relays: bool = True

    @classmethod
    def of(cls, options: Mapping[str, object], depth: int | None = None) -> Adversary:
        """From a property's options; others are ignored. With a depth, the attacker must exist."""
        cost, level, holder, relay = map(options.get, ADVERSARY_OPTIONS)
        return cls.parse(depth, 0 if cost is None else cost, level, holder, relay)

    @classmethod
    def parse(
        cls, depth: int | None, fake_cost: object, level: object, holder: object, relay: object
    ) -> Adversary:
        """`holder` and `relay` each ask for that role. Neither, like both, means everyone."""
        cost = parse_number(fake_cost, "fake cost")
        if cost < 0:
            raise InputError(f"fake cost {quoted(fake_cost)} is negative; use 0 or more")
        holders, relays = _is_set(holder, "holder"), _is_set(relay, "relay")
        only = None if level is None else parse_whole(level, "level", 1, MAX_DEPTH)
        adversary = cls(cost, only, holders or not relays, relays or not holders)
        if depth is not None:
            adversary.require_within(depth)
        return adversary

    def require_within(self, depth: int) -> None:
        """The error is `OutOfScope`, so that a search over depths skips those without room."""
        level = self.level or 1
        if level > depth:
            raise OutOfScope(f"level {level} lies below the depth; use one from 1 to {depth}")
        if level == depth and not self.holders:
            raise OutOfScope(
                f"at depth {depth} there is no relay at level {level}, since nobody below it is "
                "paid; leave --relay out, or use a depth that is larger than the level"
            )

    def levels(self, depth: int) -> range:
        return range(1, depth + 1) if self.level is None else range(self.level, self.level + 1)

    def includes(self, level: int, holder: bool) -> bool:
        return self.level in (None, level) and (self.holders if holder else self.relays)

    def covers(self, attack: Attack) -> bool:
        """Whether `holds` says that this attack does not pay. See `caveats`."""
        recruits = attack.holder and attack.hosts and self.fake_cost
        return self.includes(attack.level, attack.holder) and not recruits

    def caveats(self, table: RewardTable) -> tuple[str, ...]:
        """What a `holds` about expected payoffs leaves out for this table."""
        return self.recruiting_holders(table) or self.lack_of_room(table.depth)

    def recruiting_holders(self, table: RewardTable) -> tuple[str, ...]:
        """A note if the cost of fakes leaves a holder an attack that is not covered.

        A holder could pass the query on, and report a recruit's answer in place of its own. Free
        fakes can stand in for those recruits, so that adds nothing. Nor does it with costly ones,
        as long as no reward rises with the hops.
        """
        rows = table.rows[(self.level or 1) - 1 :] if self.fake_cost and self.holders else ()
        if not any(a < b for row in rows for a, b in pairwise(runs(row))):
            return ()
        return (
            "A holder is taken to stop the query. Some reward here rises with the hops, so a "
            "holder might also gain by passing the query on and reporting a recruit's answer in "
            "place of its own, which needs no fake. With a cost for each fake that is not covered.",
        )

    def lack_of_room(self, depth: int) -> tuple[str, ...]:
        """A note if these agents lie so deep that they have nothing to try."""
        level = self.level or 1
        if depth == 1 or depth - level > (0 if self.holders else 1):
            return ()
        who = "an agent" if self.holders else "a relay"
        return (
            f"At depth {depth} {who} at level {level} has no room for a fake, so no attack was "
            "possible; raise --depth.",
        )


EVERYONE = Adversary()


def _is_set(flag: object, name: str) -> bool:
    if flag is not None and str(flag).lower() not in ("true", "false"):
        raise InputError(f"option {name} {quoted(flag)} must be true or false")
    return str(flag).lower() == "true"
