"""One pot, however long the path."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any

import qincheck
from qincheck_mechanisms.theorems import theorems_in


def pool(
    setting: qincheck.Setting, pot: Any = Fraction(1), ratio: Any = Fraction(1, 2)
) -> Callable[[int, int], Any]:
    """The pot is divided over the path, with shares that shrink away from the holder."""
    if isinstance(ratio, Fraction) and ratio < 0:
        raise qincheck.InputError(f"ratio {ratio} is negative; use 0 or more")
    weight = cache(lambda hops: ratio**hops)
    totals = accumulate(weight(level - 1) for level in setting.levels)
    per_weight: list[Any] = []

    def reward(level: int, hops: int) -> Any:
        while len(per_weight) < level + hops:
            per_weight.append(pot / next(totals))
        return per_weight[level + hops - 1] * weight(hops)

    return reward


MECHANISM = qincheck.Mechanism(
    "pool",
    pool,
    ranges={"pot": "1..10000", "ratio": "0..1"},
    claims=["collusion-proof"],
    theorems=theorems_in("shares"),
)
