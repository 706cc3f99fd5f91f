"""Each built-in property as conditions "this rational function is at most 0"."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

from qincheck.model.adversary import EVERYONE, Adversary
from qincheck.model.attack import Deviation
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.withholding import silence
from qincheck.paths.symbolic.ratios import Ratio, ratio_of
from qincheck.paths.symbolic.reals import Span, cut, inside, roots, where_sign


@dataclass(frozen=True)
class Cause:
    """What goes wrong just past the end of an interval."""

    story: str
    level: int | None = None
    fakes: int | None = None
    holder: bool | None = None
    withholds: bool | None = None


Condition = tuple[Ratio, Cause]


def rewards_at_least(paths: Paths, floor: int) -> Iterator[Condition]:
    for level, row in enumerate(paths.rows, start=1):
        for hops, reward in enumerate(row):
            story = f"the reward at level {level}, hops {hops} falls below {floor}"
            yield floor - reward, Cause(story, level)


def within_budget(paths: Paths, budget: Any) -> Iterator[Condition]:
    for length in range(1, paths.depth + 1):
        yield (
            paths.total(length) - budget,
            Cause(f"an answer at level {length} is too dear", length),
        )


def posing_as_one(paths: Paths, most_others: int) -> Iterator[Condition]:
    for level, others, hops in _runs(paths, range(1, paths.depth), most_others):
        story = f"{others + 1} neighbours from level {level} gain by posing as one"
        yield paths.reward(level, hops) - paths.collected(level, others, hops), Cause(story, level)


def known_outcomes(paths: Paths, adversary: Adversary) -> Iterator[Condition]:
    # If one free fake never pays anyone, then by induction no number of them does.
    most = 1 if adversary == EVERYONE else paths.depth
    for level, fakes, hops in _runs(paths, adversary.levels(paths.depth), most):
        if adversary.includes(level, holder=hops == 0):
            gain = paths.collected(level, fakes, hops) - paths.reward(level, hops)
            cause = _attack(Deviation(level, fakes, hops == 0), False)
            yield gain - adversary.fake_cost * fakes, cause


def _runs(paths: Paths, levels: range, longest: int) -> Iterator[tuple[int, int, int]]:
    for level in levels:
        for others in range(1, min(longest, paths.depth - level) + 1):
            yield from ((level, others, hops) for hops in range(paths.depth - level - others + 1))


def without_picking(game: Game, sizes: Sequence[int], adversary: Adversary) -> Iterator[Condition]:
    """Chains of fakes that report everything, and withholding without fakes."""
    depth = game.paths.depth
    for fakes in range(1, depth):
        for level in (each for each in adversary.levels(depth) if each + fakes <= depth):
            cost = _cost(game, adversary, level, fakes)
            if adversary.holders:
                gain = game.holder(level, fakes) - game.honest(level, True)
                yield gain - cost, _attack(Deviation(level, fakes, True), False)
            for size in sizes if adversary.relays and level + fakes < depth else ():
                gain = game.relay(level, fakes, size) - game.honest(level, False, size)
                yield gain - cost, _attack(Deviation(level, fakes, False, size), False)
    # Any two depths can be heard together, so withholding pays as soon as the answer that the
    # rule would select is worth less than another.
    for level in adversary.levels(depth) if adversary.relays and game.chances.branches else ():
        cause = _attack(Deviation(level, 0, False), True)
        for value, deeper in pairwise(game.values(level, 0)):
            yield deeper - value, cause
            if game.contest.walks:
                yield value - deeper, cause


def with_picking(
    game: Game, sizes: Sequence[int], adversary: Adversary, spans: Callable[[], list[Span]]
) -> Iterator[Condition]:
    """Fakes and withholding together, for each order of preference that occurs in the spans."""
    depth = game.paths.depth
    for level in adversary.levels(depth) if adversary.relays and game.chances.branches else ():
        for fakes in range(1, depth - level - 1):
            values, cost = game.values(level, fakes), _cost(game, adversary, level, fakes)
            for order in _orders(values, spans(), game.contest.races):
                for size in sizes:
                    gain = _picking(game, values, order, size) - game.honest(level, False, size)
                    yield gain - cost, _attack(Deviation(level, fakes, False, size), True)


def _cost(game: Game, adversary: Adversary, level: int, fakes: int) -> Ratio:
    """In the game's payoffs, which leave out a factor."""
    cost = ratio_of(adversary.fake_cost * fakes)
    return cost / game.contest.factor(level) if adversary.fake_cost else cost


def _orders(values: list[Ratio], spans: list[Span], races: bool) -> set[tuple[int, ...]]:
    """The best orders, unless reporting all does as well. At single points the values decide."""
    signs = (-1, 0) if races else (0,)
    if all(where_sign(spans, b - a, signs, None) == spans for a, b in pairwise(values)):
        return set()
    crossings = [root for a, b in combinations(values, 2) for root in roots((a - b).top)]
    samples = []
    for span in spans:
        if span.low.at is not None and span.is_point:
            for other in (*crossings, *(root for v in values for root in roots(v.bottom))):
                span.low.at.part_from(other)
            samples.append(span.low.at.low)
        stretches = (piece for piece in cut(span, crossings, None) if not piece.is_point)
        samples += [inside(piece.low.at, piece.high.at) for piece in stretches]
    hops = range(1, len(values) + 1)
    return {tuple(sorted(hops, key=lambda s: -values[s - 1](x))) for x in samples}


def _picking(game: Game, values: list[Ratio], order: tuple[int, ...], size: int) -> Ratio:
    total, before = ratio_of(0), ratio_of(1)
    for count, hops in enumerate(order, start=1):
        silent = silence(game.chances, set(order[:count]), size)
        total, before = total + values[hops - 1] * (before - silent), silent
    return total


def _attack(deviation: Deviation, withholds: bool) -> Cause:
    level, fakes, holder, children, _ = deviation
    who = f"a {'holder' if holder else 'relay'} at level {level}"
    who += f" with {children} children" if children else ""
    means = [f"{fakes} fake{'s' * (fakes > 1)}"] * (fakes > 0) + ["withholding"] * withholds
    return Cause(f"{who} gains by {' and '.join(means)}", level, fakes, holder, withholds)
