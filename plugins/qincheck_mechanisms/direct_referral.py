"""Direct referral on any tree (Chen, Wang, Yu and Zhang, section 5)."""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Any

import qincheck
from qincheck_mechanisms.theorems import theorems_in


def direct_referral(setting: qincheck.Setting, bonus: Any = 1) -> Callable[[int, int], Any]:
    """Most goes to the holder and its recruiter, and 1 to everyone else on the path."""
    depth = len(setting.levels)
    # The paper's x_i is a maximum over deeper levels j. Since the tail ratio never rises with
    # the level, j = depth attains it.
    upward = setting.levels[-2::-1]
    rounded = (setting.round_up(_tail_ratio(level, depth)) for level in upward)
    # A near tie can round one ratio a step too far. The proof needs that none above is smaller.
    ratios = zip(upward, accumulate(rounded, max), strict=True)
    referral = {level: (depth - level) * ratio for level, ratio in ratios}
    from_the_bottom = accumulate((x + 1 for x in referral.values()), initial=Fraction(1))
    holder = dict(zip(reversed(setting.levels), from_the_bottom, strict=True))
    one = Fraction(1)

    def reward(level: int, hops: int) -> Any:
        if hops > 1:
            return one
        return referral[level] + bonus if hops else holder[level]

    return reward


def _tail_ratio(level: int, depth: int) -> Callable[[qincheck.Chances], Any]:
    """How many times likelier a relay is to be on the path than to be the direct referral."""

    def formula(chances: qincheck.Chances) -> Any:
        first = chances.first_answers(depth)
        return 1 + sum(first[level + 2 :]) / first[level + 1]

    return formula


MECHANISM = qincheck.Mechanism(
    "direct-referral",
    direct_referral,
    ranges={"bonus": "0..1"},
    claims=["sybil-proof"],
    theorems=theorems_in("referral"),
)
