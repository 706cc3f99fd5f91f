"""Rewards that shrink both with the level and with the hops."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import qincheck
from qincheck_mechanisms.memo import memo


def double_geometric(
    setting: qincheck.Setting, ratio: Any = Fraction(1, 3)
) -> Callable[[int, int], Any]:
    """One fake splits a reward into two parts that add up to the same."""
    by_level = memo(lambda level: (1 - ratio) ** (level - 1))
    by_hops = memo(lambda hops: ratio**hops)
    return lambda level, hops: by_level(level) * by_hops(hops)


MECHANISM = qincheck.Mechanism(
    "double-geometric", double_geometric, ranges={"ratio": "0..1"}, claims=["sybil-proof-ex-post"]
)
