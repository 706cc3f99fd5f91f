"""The most that a relay can earn by reporting only its best answer."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from qincheck.model.attack import Deviation
from qincheck.model.chances import Chances
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.deadline import stop_if_late
from qincheck.paths.earnings.game import Game


class Source(NamedTuple):
    """Real children that hang at one depth."""

    values: Sequence[Number]
    """The worth of an answer at each number of hops from 1."""
    children: int
    """How many they are, or 0 for a whole family of unknown size."""


def best_payoff(game: Game, deviation: Deviation) -> tuple[Number, bool]:
    """The payoff under the best reporting, and whether that may differ from reporting all."""
    level, fakes, holder, children, spread = deviation
    if holder:
        return game.holder(level, fakes), False
    if spread:
        sources = [Source(game.values(level, k), count) for k, count in spread]
        return expected_best(game.chances, sources), True
    if _reporting_all_is_best(game, level, fakes):
        return game.relay(level, fakes, children), False
    return expected_best(game.chances, [Source(game.values(level, fakes), children)]), True


def preferred_hops(game: Game, level: int, fakes: int) -> tuple[int, ...]:
    values, _ = game.chances.arithmetic.sortable(game.values(level, fakes))
    return tuple(sorted(range(1, len(values) + 1), key=lambda hops: -values[hops - 1]))


def expected_best(chances: Chances, sources: Sequence[Source], sure: Number = 0) -> Number:
    """E[max of `sure` and the values of the answers heard].

    It moves by no more than its inputs do, so balls are ranked by their midpoints and the
    result is widened by the largest radius.
    """
    places = [
        (index, hops)
        for index, source in enumerate(sources)
        for hops in range(1, len(source.values) + 1)
    ]
    values = [value for source in sources for value in source.values]
    (*values, floor), total = chances.arithmetic.sortable([*values, chances.number(sure)])
    ranked = sorted(zip(values, places, strict=True), key=lambda pair: pair[0], reverse=True)
    ranked = [pair for pair in ranked if pair[0] > floor]
    heard: list[set[int]] = [set() for _ in sources]
    silences: list[Number] = [1] * len(sources)
    stale = set()
    for rank, (value, (index, hops)) in enumerate(ranked, start=1):
        heard[index].add(hops)
        stale.add(index)
        lower = ranked[rank][0] if rank < len(ranked) else floor
        if value == lower:
            continue
        stop_if_late()
        while stale:
            changed = stale.pop()
            silences[changed] = silence(chances, heard[changed], sources[changed].children)
        all_silent = 1
        for silent in silences:
            all_silent = all_silent * silent
        total = total + (value - lower) * (1 - all_silent)
    return total + floor


def silence(chances: Chances, heard: set[int], children: int) -> Number:
    """The chance that no answer comes from any of the `heard` hops."""
    deepest = max(heard)
    if deepest == len(heard):
        child = chances.silent_child(deepest)
    else:
        chances.admit(deepest)
        p, q, generating = chances.p, chances.q, chances.generating
        child = q
        for hops in range(deepest - 1, 0, -1):
            child = q * generating(child) if hops in heard else p + q * generating(child)
    return child**children if children else chances.generating(child)


def _reporting_all_is_best(game: Game, level: int, fakes: int) -> bool:
    """True only when that is certain."""
    contest = game.contest
    if not game.chances.branches:
        return True
    collected = game.paths.relayed(level, fakes)
    if contest.walks:
        return all(pay == collected[0] for pay in collected)
    # The chance of winning never rises with the hops, so only a rise in pay needs a look.
    wins = contest.wins(level)[fakes + 1 :]
    return all(
        deeper <= pay or wins[index + 1] * deeper <= wins[index] * pay
        for index, (pay, deeper) in enumerate(pairwise(collected))
    )
