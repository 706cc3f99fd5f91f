"""One member's attacks, as they are tried. These figures propose; a replay decides."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from qincheck.model.plan import Reward
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Split, Tree, accounts_of
from qincheck.numeric.approximate import Unsettled, sign
from qincheck.numeric.quantity import Quantity
from qincheck.plans.cutoffs import cutoffs
from qincheck.plans.floats import MARGIN
from qincheck.plans.patterns import Recipe, cook
from qincheck.plans.running import Runner
from qincheck.plans.terms import Clock, Terms

ACCOUNT_WORK = 8
"""Paying an account takes about as long as looking at this many members."""

Score = Fraction | float
_MARGIN = float(MARGIN)


@dataclass
class Bench:
    """What all attacks on one tree share."""

    runner: Runner
    layout: Layout
    terms: Terms
    clock: Clock
    held: Reward | None = None
    """The plan as prepared for the honest tree. It is quick, and blind to changes in totals."""
    changes: int = 0
    most_fakes: int = 0
    unsettled: dict[int, int] = field(default_factory=dict)
    """By seat, how many changes made the plan compare numbers that balls cannot tell apart."""

    @cached_property
    def most_bought(self) -> Fraction:
        return self.terms.up(max(10 * self.layout.stake, Fraction(1000)))

    @cached_property
    def cutoffs(self) -> tuple[Fraction, ...]:
        bought = self.most_bought if self.terms.purchases() else 0
        return cutoffs(self.runner, max(self.layout.stakes) + bought)

    def leave_open(self, seat: int) -> None:
        self.unsettled[seat] = self.unsettled.get(seat, 0) + 1

    def earnings(self, seat: int, split: Split) -> list[Quantity]:
        self.clock.check()
        self.layout.work += ACCOUNT_WORK * len(split.stakes) + len(split.hosts) // 16
        tree, pay = Tree(self.layout, seat, split), self.runner.pay
        reward = self.held or self.runner.prepare(tree)
        return [pay(reward, account) for account in accounts_of(tree)]


class Found(NamedTuple):
    score: Score
    """The gain before the cost of fakes, as a number that can be ordered."""
    gain: Quantity
    split: Split


class Attacker:
    """Keeps the best attack for each number of fakes. Making one may raise `Unsettled`."""

    def __init__(self, bench: Bench, seat: int) -> None:
        self.bench, self.seat, self.terms = bench, seat, bench.terms
        self.stake, self.recruits = bench.layout.stakes[seat], bench.layout.recruits(seat)
        self.honesty = Split((None,), (self.stake,), (0,) * len(self.recruits))
        start = bench.layout.work
        (self.honest,) = bench.earnings(seat, self.honesty)
        self.overhead = bench.layout.work - start
        self.best: dict[int, Found] = {}
        self.recipes: dict[Recipe, Score] = {}
        self.marks: tuple[Fraction, ...] = ()
        """The stakes at which its reward was seen to jump."""
        self._buys = bench.terms.purchases()

    def attempt(self, split: Split, recipe: Recipe | None = None) -> Score | None:
        bench = self.bench
        try:
            rewards = bench.earnings(self.seat, split)
        except Unsettled:
            bench.leave_open(self.seat)
            return None
        bench.changes += 1
        bench.most_fakes = max(bench.most_fakes, split.fakes)
        gain = sum(filter(_may_count, rewards), -self.honest)
        if self._buys:
            gain -= sum(split.stakes, -self.stake)
        score = self._score(gain, rewards)
        self.keep(Found(score, gain, split))
        if recipe is not None:
            self.recipes[recipe] = score
        return score

    def follow(self, recipe: Recipe) -> Score | None:
        split = self.cook(recipe)
        return None if split is None else self.attempt(split, recipe)

    def cook(self, recipe: Recipe) -> Split | None:
        split = cook(recipe, self.bench.layout, self.seat, self.terms)
        return split if split and (not self._buys or self.allows(split)) else None

    def allows(self, split: Split) -> bool:
        """Whether the terms permit this division of the stake."""
        terms, bought = self.terms, sum(split.stakes, -self.stake)
        if not 0 <= bought <= (self.bench.most_bought if self._buys else 0):
            return False
        odd = sum(bool(stake % terms.unit) for stake in split.stakes) if terms.unit else 0
        is_enough = not split.fakes or min(split.stakes) >= terms.min_stake
        in_units = odd <= 1 and terms.down(bought) == bought
        return is_enough and in_units and split.fakes <= terms.max_fakes

    def keep(self, found: Found) -> None:
        known = self.best.get(fakes := found.split.fakes)
        if known is None or found.score > known.score:
            self.best[fakes] = found

    def net(self, found: Found) -> Score:
        cost = self.terms.fake_cost
        return found.score - cost * found.split.fakes if cost else found.score

    def leader(self) -> Found | None:
        """The attack that gains most, and of those the one with the fewest fakes."""
        return max(self._by_fakes(), key=self.net, default=None)

    def thriftiest(self) -> Found | None:
        """The attack that gains most for each fake."""
        return max((each for each in self._by_fakes() if each.split.fakes), key=rate, default=None)

    def needs_no_fake(self) -> bool:
        """Whether buying stake pays by itself, so that no cost of a fake deters this member."""
        return 0 in self.best and self.best[0].score > 0

    def winners(self) -> tuple[Recipe, ...]:
        """The recipes that gain most, and most for each fake."""
        cost = self.terms.fake_cost
        paying = [pair for pair in self.recipes.items() if pair[1] > 0]
        if len(paying) < 2:
            return tuple(recipe for recipe, _ in paying)
        paying.sort(key=lambda pair: pair[0].size)
        by_gain = max(paying, key=lambda pair: pair[1] - cost * pair[0].size if cost else pair[1])
        by_rate = max(paying, key=lambda pair: pair[1] / max(pair[0].size - 1, 1))
        return (by_gain[0],) if by_gain is by_rate else (by_gain[0], by_rate[0])

    def _by_fakes(self) -> Iterable[Found]:
        return map(self.best.__getitem__, sorted(self.best))

    def _score(self, gain: Quantity, rewards: list[Quantity]) -> Score:
        if self.bench.runner.floats:
            size = sum(abs(float(each)) for each in (self.honest, *rewards))
            return float(f"{float(gain):.10g}") if abs(float(gain)) > _MARGIN * size else 0.0
        if isinstance(gain, Fraction):
            return gain
        direction = sign(gain)
        return (float(gain) or direction * 5e-324) if direction else 0.0


def rate(found: Found) -> Score:
    return found.score / found.split.fakes


def _may_count(reward: Quantity) -> bool:
    """Many accounts earn nothing, and adding fractions is slow."""
    return type(reward) is not Fraction or reward.numerator != 0
