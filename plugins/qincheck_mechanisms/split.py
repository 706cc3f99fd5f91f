"""Split contracts (Cebrian, Coviello, Vattani and Voulgaris)."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import qincheck
from qincheck_mechanisms.memo import memo


def split(
    setting: qincheck.Setting, pot: Any = Fraction(4000), ratio: Any = Fraction(1, 2)
) -> Callable[[int, int], Any]:
    """Each agent passes a share of what it gets to its recruiter, as in the Red Balloon prize."""
    if not isinstance(ratio, tuple):
        by_hops = memo(lambda hops: pot * (1 - ratio) * ratio**hops)
        return lambda level, hops: by_hops(hops)
    if len(ratio) < len(setting.levels):
        raise qincheck.OutOfScope(
            f"ratio lists {len(ratio)} levels but the depth is {setting.depth}; give one per level"
        )

    @memo
    def kept(level: int) -> list[Any]:
        rewards = [pot * (1 - ratio[level - 1])]
        for share in ratio[level : setting.depth]:
            rewards.append(rewards[-1] * share)
        return rewards

    return lambda level, hops: kept(level)[hops]


MECHANISM = qincheck.Mechanism(
    "split", split, ranges={"pot": "1..10000", "ratio": "0..<1"}, lists=["ratio"]
)
