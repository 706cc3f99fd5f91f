"""Direct referral with no slack: the least rewards that the exact payoffs allow."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any

import qincheck
from qincheck_mechanisms.theorems import theorems_in


def tight_referral(setting: qincheck.Setting) -> Callable[[int, int], Fraction]:
    """Like direct-referral, but each reward is the least at which no number of fakes gains."""
    depth, one = len(setting.levels), Fraction(1)
    referral: dict[int, Fraction] = {}
    holder = {depth: one}
    for level in qincheck.track(setting.levels[-2::-1], "tight-referral"):
        referral[level] = setting.round_up(partial(_least_referral, level, depth, referral))
        holder[level] = setting.round_up(partial(_least_holder, level, depth, referral, holder))

    def reward(level: int, hops: int) -> Fraction:
        if hops > 1:
            return one
        return referral[level] if hops else holder[level]

    return reward


def _wins(level: int, depth: int, chances: qincheck.Chances) -> list[Any]:
    """By hops, in proportion to the chance that the shortest path selects such an answer."""
    first = chances.first_answers(depth)
    return [first[level + hops] / first[hops] for hops in range(depth - level + 1)]


def _least_referral(
    level: int, depth: int, referral: dict[int, Fraction], chances: qincheck.Chances
) -> Any:
    first, wins = chances.first_answers(depth), _wins(level, depth, chances)

    def beyond_one_hop(fakes: int) -> Any:
        return sum(map(mul, first[2:], wins[fakes + 2 :]))

    def with_fakes(fakes: int) -> Any:
        one_hop = first[1] * wins[fakes + 1] * chances.number(fakes + referral[level + fakes])
        return one_hop + (fakes + 1) * beyond_one_hop(fakes)

    if depth - level < 2:
        return 1
    best = chances.largest(with_fakes(fakes) for fakes in range(1, depth - level))
    return chances.largest([1, (best - beyond_one_hop(0)) / (first[1] * wins[1])])


def _least_holder(
    level: int,
    depth: int,
    referral: dict[int, Fraction],
    holder: dict[int, Fraction],
    chances: qincheck.Chances,
) -> Any:
    wins = _wins(level, depth, chances)
    with_fakes = (
        wins[fakes]
        * chances.number(fakes - 1 + referral[level + fakes - 1] + holder[level + fakes])
        for fakes in range(1, depth - level + 1)
    )
    return chances.largest([1, chances.largest(with_fakes) / wins[0]])


MECHANISM = qincheck.Mechanism(
    "tight-referral",
    tight_referral,
    claims=["sybil-proof", "normalized"],
    theorems=theorems_in("tight"),
)
