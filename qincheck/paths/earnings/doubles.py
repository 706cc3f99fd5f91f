"""A table and its chances as doubles, each with a known error.

Every number here lies in [0, 1], up to rounding. It is within 4 units of roundoff of the truth,
or else within 2**-1000 of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, count, pairwise
from operator import is_not, le

import numpy as np
from flint import arb
from numpy.typing import NDArray

from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.game import Contest

Doubles = NDArray[np.float64]

SPECK = 2.0**-900
ALWAYS_SCREENED = 2 * 10**9
"""A pass is cubic in the depth. Up to this, a second's work, it ends whatever the time limit."""
_UNDERFLOW_GAP = 4000
_SLACK = 2.0**-50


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
    # Each row as runs of one object, since most rows of most tables have few.
    starts = [[0, *compress(count(1), map(is_not, row[1:], row))] for row in table.rows]
    heads = [list(map(row.__getitem__, at)) for row, at in zip(table.rows, starts, strict=True)]
    distinct = {id(reward): reward.as_integer_ratio() for row in heads for reward in row}
    exponent = max(
        (top.bit_length() - bottom.bit_length() + 1 for top, bottom in distinct.values() if top),
        default=0,
    )
    up, down = max(-exponent, 0), max(exponent, 0)
    doubles = {key: (top << up) / (bottom << down) for key, (top, bottom) in distinct.items()}
    by_path = np.zeros((table.depth + 1, table.depth + 1))
    pays_relay, rises, varies = [False], [False], [False]
    for level, (rewards, at) in enumerate(zip(heads, starts, strict=True), start=1):
        length, values = table.depth + 1 - level, list(map(doubles.__getitem__, map(id, rewards)))
        is_plain = len(at) == length
        by_path[level, level:] = values if is_plain else np.repeat(values, np.diff([*at, length]))
        first = 1 if length == 1 or at[1:2] == [1] else 0
        relay, values = rewards[first:], values[first:]
        # Division rounds monotonically, so only rewards that round alike need comparing exactly.
        may_rise = compress(pairwise(relay), map(le, values, values[1:]))
        rises.append(any(a < b for a, b in may_rise))
        varies.append(any(a != b for a, b in pairwise(relay)))
        pays_relay.append(any(relay))
    return ScaledTable(by_path, exponent, pays_relay, rises, varies)


def double_below(amount: Fraction) -> float:
    """A double from 0 to `amount`. It is near it, unless that is far outside any table's range."""
    return float(min(amount, Fraction(2**100))) * (1 - _SLACK) if amount > SPECK else 0.0


def net_bounds(gains: Doubles, fakes: Doubles, cost: Fraction, per_fake: bool) -> Doubles:
    """From positive bounds on gains, bounds on what is left after the cost, or left per fake."""
    net = gains * (1 + _SLACK) - fakes * double_below(cost)
    return net / fakes if per_fake else net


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
