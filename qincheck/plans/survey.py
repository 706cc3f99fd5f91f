"""A whole tree: a quick look at everyone, and a hard look at the most exposed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from heapq import nlargest
from itertools import chain, zip_longest
from typing import NamedTuple

from qincheck.errors import InputError, PluginError
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Tree
from qincheck.numeric.approximate import Unsettled
from qincheck.numeric.quantity import Quantity
from qincheck.plans.attacker import ACCOUNT_WORK, Attacker, Bench, Score, rate
from qincheck.plans.looking import FULL, Effort, look
from qincheck.plans.patterns import Recipe, common_recipes, padding_recipes, threshold_recipes
from qincheck.plans.results import Coverage
from qincheck.plans.running import Runner
from qincheck.progress import track

_SMALL_TREE = 40
_PILOT, _SUSPECT = Effort(0, 30_000), Effort(60_000, 40_000)
_THOROUGH_WORK, _QUICK_WORK = 500_000, 1_500_000
_QUICK_ACCOUNTS = 6
_HEAVY = 10_000
"""A plan that looks at this many members for one attack gets fewer hard looks."""


class Glimpse(NamedTuple):
    """The best of a quick look."""

    net: Score
    gain: Quantity
    """Before the cost of fakes."""
    fakes: int
    rate: Score
    recipes: tuple[Recipe, ...]
    needs_no_fake: bool


class Survey:
    """What is found stays here, also when the time limit ends the work."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.examined: dict[int, Attacker] = {}
        self.coverage: dict[int, Coverage] = {}
        self.glimpses: dict[int, Glimpse] = {}
        self.screened: set[int] = set()
        self.screen_fakes = self.estimated = 0

    def run(self, brief: bool = False) -> None:
        """A brief survey keeps to the members that stand out."""
        size = self.bench.layout.size
        if size <= _SMALL_TREE:
            share = size * (8 if brief else 1)
            effort = Effort(min(FULL.listing, 12_000_000 // share), 600_000 // (share + 2))
            for seat in track(range(size), "members"):
                self.examine(seat, effort)
            return
        order = by_priority(self.bench.layout)
        is_heavy = self._is_heavy(order[0])
        for seat in track(order[: 2 if is_heavy or brief else 6], "examining"):
            self.examine(seat, _PILOT)
        learnt = [recipe for each in self.examined.values() for recipe in each.winners()]
        quick = self._screen(order, learnt, brief)
        estimates = {} if brief or len(self.screened) == size else self._estimates(order, quick)
        count = 1 if is_heavy or brief else 5
        suspects = {**_top(estimates, count), **_top(self.glimpses, count)}
        for seat, glimpse in track(suspects.items(), "examining"):
            self.examine(seat, _SUSPECT, glimpse.recipes)

    def examine(self, seat: int, effort: Effort, hints: Iterable[Recipe] = ()) -> Attacker | None:
        """A look that starts afresh, so that it repeats. Returns what it alone found."""
        attacker = _attacker(self.bench, seat)
        if attacker is None:
            return None
        known = self.examined.setdefault(seat, attacker)
        try:
            self.coverage[seat] = look(attacker, effort, hints)
        finally:
            for found in attacker.best.values():
                known.keep(found)
        self.screened.add(seat)
        return attacker

    def recall(self) -> None:
        """Time ran out before the hard looks, but the best of the quick ones gets its replay."""
        self.bench.clock.lift()
        for seat, glimpse in _top(self.glimpses, 1).items():
            attacker = self.examined.setdefault(seat, Attacker(self.bench, seat))
            for recipe in glimpse.recipes:
                attacker.follow(recipe)

    def needs_no_fake(self) -> bool:
        """Whether anyone was seen to gain by buying stake alone."""
        quick = (each.needs_no_fake for each in self.glimpses.values())
        return any(quick) or any(each.needs_no_fake() for each in self.examined.values())

    def _is_heavy(self, seat: int) -> bool:
        _attacker(self.bench, seat)  # The first run pays for folds that later ones share.
        attacker = _attacker(self.bench, seat)
        return attacker is not None and attacker.overhead > _HEAVY

    def _screen(self, order: Sequence[int], learnt: list[Recipe], brief: bool) -> list[Recipe]:
        """Many recipes for those who come first, and for the rest the few that did best."""
        bench, layout, most = self.bench, self.bench.layout, self.bench.terms.max_fakes + 1
        common = common_recipes(bench.terms, most)
        ladders = dict.fromkeys(each.marks for each in self.examined.values() if each.marks)
        stepped = [each for marks in ladders for each in threshold_recipes(bench.terms, marks)]
        padded = padding_recipes(bench.cutoffs, (size for size in (2, 3, 4, 6) if size <= most))
        thorough = list(dict.fromkeys([*common, *learnt, *stepped, *padded]))
        start, votes, done = layout.work, Counter(learnt), 0
        self.screen_fakes = most - 1
        for seat in track(order, "screening"):
            if layout.work - start > _THOROUGH_WORK // (5 if brief else 1):
                break
            glimpse = _glimpse(bench, seat, thorough, self.glimpses)
            votes.update(glimpse.recipes if glimpse else ())
            self.screened.add(seat)
            done += 1
        rest = () if brief else order[done:]
        accounts = max(_QUICK_ACCOUNTS, _QUICK_WORK // (2 * ACCOUNT_WORK * (len(rest) + 1)))
        quick = _affordable([*(recipe for recipe, _ in votes.most_common(3)), *common], accounts)
        until = layout.work + max(_QUICK_WORK, 3 * ACCOUNT_WORK * _QUICK_ACCOUNTS * len(rest))
        for seat in track(rest, "screening"):
            if layout.work > until:
                break
            self.screen_fakes = max(recipe.size for recipe in quick) - 1
            _glimpse(bench, seat, quick, self.glimpses)
            self.screened.add(seat)
        return _affordable(quick, _QUICK_ACCOUNTS)

    def _estimates(self, order: Sequence[int], recipes: list[Recipe]) -> dict[int, Glimpse]:
        """For a plan that first adds up the whole tree: rank everyone with those totals held."""
        bench, layout = self.bench, self.bench.layout
        runner, found = Runner(bench.runner.source, bench.runner.params), dict[int, Glimpse]()
        # A plan that keeps a table of the honest members cannot answer for new accounts.
        with suppress(InputError, PluginError, Unsettled):
            held = replace(bench, runner=runner, held=runner.prepare(Tree(layout)), unsettled={})
            until = layout.work + 3 * ACCOUNT_WORK * _QUICK_ACCOUNTS * len(order)
            for seat in track(order, "estimating"):
                if layout.work > until:
                    break
                if seat not in self.screened:
                    _glimpse(held, seat, recipes, found)
                    self.estimated += 1
        return found


def by_priority(layout: Layout) -> list[int]:
    """Those who stand out, then one of each kind, then the rest by the stake of their teams."""
    seats = range(layout.size)
    stakes = [layout.stake_sums[seat + 1] - layout.stake_sums[seat] for seat in seats]
    counts = [len(layout.recruits(seat)) for seat in seats]
    by_volume = sorted(seats, key=lambda seat: layout.volume(seat, seat + 1), reverse=True)
    kinds: dict[tuple[int, int], int] = {}
    for seat in by_volume:
        breadth = counts[seat] if counts[seat] < 32 else 32 + counts[seat].bit_length()
        kinds.setdefault((breadth, (math.ceil(stakes[seat]) ** 2).bit_length()), seat)
    rankings = (
        nlargest(20, seats, key=stakes.__getitem__),
        nlargest(20, seats, key=counts.__getitem__),
        by_volume[:20],
        [by_volume[layout.size // 2], by_volume[layout.size // 8], layout.size - 1],
    )
    ahead = (seat for row in zip_longest(*rankings) for seat in row if seat is not None)
    return list(dict.fromkeys(chain(ahead, kinds.values(), by_volume)))


def _attacker(bench: Bench, seat: int) -> Attacker | None:
    try:
        return Attacker(bench, seat)
    except Unsettled:
        bench.leave_open(seat)
        return None


def _glimpse(
    bench: Bench, seat: int, recipes: Iterable[Recipe], into: dict[int, Glimpse]
) -> Glimpse | None:
    attacker = _attacker(bench, seat)
    if attacker is None:
        return None
    for recipe in recipes:
        attacker.follow(recipe)
    if winners := attacker.winners():
        leader, thrifty = attacker.leader(), attacker.thriftiest()
        assert leader is not None
        best_rate = rate(thrifty) if thrifty else 0.0
        net, fakes = attacker.net(leader), leader.split.fakes
        into[seat] = Glimpse(net, leader.gain, fakes, best_rate, winners, attacker.needs_no_fake())
    return into.get(seat)


def _affordable(recipes: Iterable[Recipe], accounts: int) -> list[Recipe]:
    """The first that fit into that many accounts, with those that are too large cut down."""
    chosen: list[Recipe] = []
    for recipe in recipes:
        fitted = (
            recipe if recipe.size <= accounts - 2 else recipe._replace(size=min(recipe.size, 4))
        )
        if fitted.size <= accounts and fitted not in chosen:
            chosen.append(fitted)
            accounts -= fitted.size
    return chosen


def _top(glimpses: dict[int, Glimpse], count: int) -> dict[int, Glimpse]:
    by_gain = nlargest(count, glimpses, key=lambda seat: glimpses[seat].net)
    by_rate = nlargest((count + 1) // 2, glimpses, key=lambda seat: glimpses[seat].rate)
    return {seat: glimpses[seat] for seat in (*by_gain, *by_rate)}
