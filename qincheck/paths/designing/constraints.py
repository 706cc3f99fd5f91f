"""The property as linear inequalities in the rewards, with coefficients in balls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from qincheck.model.attack import Deviation
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing.brief import Brief
from qincheck.paths.earnings.game import Contest, Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.screen import screen
from qincheck.paths.earnings.withholding import preferred_hops, silence

_CUTS_PER_AGENT = 3
_WORTH_A_CUT = 1e-10


class Run(NamedTuple):
    """`weight` times the rewards of levels `first` to `last` for an answer at level `length`."""

    first: int
    last: int
    length: int
    weight: Number


class Constraint(NamedTuple):
    """What a deviation earns is at most what honesty earns. Every table with the property obeys."""

    deviating: list[Run]
    honest: list[Run]
    key: object
    is_equation: bool = False


def opening_constraints(brief: Brief) -> Iterator[Constraint]:
    """One fake. For known outcomes, and under a random walk, that implies all the rest."""
    one, depth = arb(1), brief.depth
    for level in range(1, depth):
        if brief.is_ex_post:
            for hops in range(depth - level):
                with_fake = Run(level, level + 1, level + hops + 1, one)
                yield Constraint([with_fake], [Run(level, level, level + hops, one)], (level, hops))
            continue
        yield _holder(brief.contest, level, 1)
        if brief.contest.walks:
            yield from _under_a_random_walk(brief, level)
        elif level < depth - 1:
            for size in brief.family_sizes:
                yield _relay(brief.contest, Deviation(level, 1, False, size), ())


def broken_constraints(
    brief: Brief, table: RewardTable, known: set[object]
) -> Iterator[Constraint]:
    """The checker's best attacks on the table, a few for each agent."""
    if brief.is_ex_post or brief.contest.walks:
        return
    contest = brief.contest
    game = Game(Paths(table.rows), contest.chances, str(brief.setting.selection))
    suspects = screen(table, brief.setting, brief.family_sizes)
    taken: Counter[object] = Counter()
    for deviation, _ in suspects.ranked(per_fake=False) if suspects else ():
        level, fakes, holder, children, _ = deviation
        if not fakes:
            candidates = _no_withholding(contest, level)
        elif taken[level, holder, children] >= _CUTS_PER_AGENT:
            continue
        elif holder:
            candidates = [_holder(contest, level, fakes)]
        else:
            order = preferred_hops(game, level, fakes) if contest.races else ()
            order = order if list(order) != sorted(order) else ()
            candidates = [] if (deviation, order) in known else [_relay(contest, deviation, order)]
        for each in candidates:
            if each.key not in known and _is_broken(each, game.paths):
                taken[level, holder, children] += bool(fakes)
                yield each


def _is_broken(constraint: Constraint, paths: Paths) -> bool:
    def total(runs: list[Run]) -> Number:
        return sum(
            run.weight * paths.collected(run.first, run.last - run.first, run.length - run.last)
            for run in runs
        )

    return bool(total(constraint.deviating) > total(constraint.honest) * (1 + _WORTH_A_CUT))


def _holder(contest: Contest, level: int, fakes: int) -> Constraint:
    deviating = Run(level, level + fakes, level + fakes, contest.win(level, fakes))
    honest = Run(level, level, level, contest.win(level, 0))
    return Constraint([deviating], [honest], Deviation(level, fakes, True))


def _relay(contest: Contest, deviation: Deviation, order: tuple[int, ...]) -> Constraint:
    """With an order, the relay reports the first of those hops that it hears from."""
    level, fakes, _, children, _ = deviation
    wins, room = contest.wins(level), contest.depth - level

    def runs(fakes: int, law: list[Number]) -> list[Run]:
        return [
            Run(level, level + fakes, level + fakes + hops, chance * wins[fakes + hops])
            for hops, chance in enumerate(law, start=1)
        ]

    law = list(contest.selected_hops(room - fakes, children))
    heard: set[int] = set()
    before = arb(1)
    for hops in order:
        heard.add(hops)
        silent = silence(contest.chances, heard, children)
        # Until the order departs from shallowest first, the law is known without subtracting.
        if hops != len(heard) or max(heard) != hops:
            law[hops - 1] = before - silent
        before = silent
    honest = runs(0, contest.selected_hops(room, children))
    return Constraint(runs(fakes, law), honest, (deviation, order))


def _no_withholding(contest: Contest, level: int) -> list[Constraint]:
    """Without fakes, withholding pays exactly when a deeper answer is worth more."""
    runs = [Run(level, level, level + hops, win) for hops, win in enumerate(contest.wins(level))]
    return [Constraint([deeper], [run], run[:3]) for run, deeper in pairwise(runs[1:])]


def _under_a_random_walk(brief: Brief, level: int) -> Iterator[Constraint]:
    """A relay can always pick its answer, so all of its rewards must be the same."""
    one = arb(1)
    for length in range(level + 2, brief.depth + 1):
        referral, other = Run(level, level, level + 1, one), Run(level, level, length, one)
        yield Constraint([referral], [other], other[:3], is_equation=True)
    for size in brief.family_sizes if level < brief.depth - 1 else ():
        *within_reach, lost = brief.contest.first_hops(brief.depth - level, size)
        fake = Run(level + 1, level + 1, level + 2, sum(within_reach))
        yield Constraint([fake], [Run(level, level, level + 1, lost)], (level, size))
