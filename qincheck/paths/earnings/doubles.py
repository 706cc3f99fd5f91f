"""A table and its chances as doubles, each with a known error.

Every number here lies in [0, 1], up to rounding. It is within 4 units of roundoff of the truth,
or else within 2**-1000 of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import arb
from numpy.typing import NDArray

from qincheck.model.table import RewardTable, runs
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.game import Contest

Doubles = NDArray[np.float64]

_UNDERFLOW_GAP = 4000


class Imprecise(ArithmeticError):
    """A ball is too wide to stand for a double."""


@dataclass(frozen=True)
class ScaledTable:
    by_path: Doubles
    """[level, level of the answer], in units of 2**exponent."""
    exponent: int
    pays_relay: list[bool]
    """By level, exactly: a relay there is paid for some answer."""
    rises: list[bool]
    """By level, exactly: some deeper answer pays a relay there more than the one above."""
    varies: list[bool]


def scale_table(table: RewardTable) -> ScaledTable:
    exponent = max(
        (
            reward.numerator.bit_length() - reward.denominator.bit_length() + 1
            for row in table.rows
            for reward in runs(row)
            if reward
        ),
        default=0,
    )
    up, down = max(-exponent, 0), max(exponent, 0)
    by_path = np.zeros((table.depth + 1, table.depth + 1))
    pays_relay, rises, varies = [False], [False], [False]
    for level, row in enumerate(table.rows, start=1):
        doubles = {id(r): (r.numerator << up) / (r.denominator << down) for r in runs(row)}
        by_path[level, level:] = [doubles[id(reward)] for reward in row]
        relay = list(runs(row[1:]))
        # Division rounds monotonically, so only rewards that round alike need comparing exactly.
        rises.append(any(doubles[id(a)] <= doubles[id(b)] and a < b for a, b in pairwise(relay)))
        varies.append(any(a != b for a, b in pairwise(relay)))
        pays_relay.append(any(relay))
    return ScaledTable(by_path, exponent, pays_relay, rises, varies)


def to_doubles(balls: Iterable[Number]) -> Doubles:
    return np.array([float(_sharp(ball)) for ball in balls], dtype=np.float64)


class WinSteps:
    """The ratios λ_{m+1} / λ_m. They never rise, and can fall far below the range of a double."""

    def __init__(self, contest: Contest) -> None:
        first = contest.chances.first_answers(contest.depth)
        parts = [_split(after / before) for before, after in pairwise(first)]
        self._mantissas = np.array([mantissa for mantissa, _ in parts])
        # A drop that is shortened here underflows all the same.
        drops = [max(b - a, -_UNDERFLOW_GAP) for (_, a), (_, b) in pairwise(parts)]
        self._exponents = np.cumsum([0, *drops], dtype=np.int32)

    def at(self, level: int) -> Doubles:
        """W(level, hops + 1) / W(level, hops) for hops from 0. Each is at most 1."""
        count = len(self._mantissas) - level
        steps: Doubles = np.ldexp(
            self._mantissas[level:] / self._mantissas[:count],
            self._exponents[level:] - self._exponents[:count],
        )
        return steps


def _split(ball: Number) -> tuple[float, int]:
    whole, exponent = _sharp(ball).mid().man_exp()
    surplus = max(whole.bit_length() - 64, 0)
    mantissa, more = math.frexp(int(whole) >> surplus)
    return mantissa, int(exponent) + surplus + more


def _sharp(ball: arb) -> arb:
    if ball.rel_accuracy_bits() < 60:
        raise Imprecise
    return ball
