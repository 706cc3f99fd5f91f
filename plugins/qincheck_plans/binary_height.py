"""A reconstruction, after Emek, Karidi, Tennenholtz and Zohar.

A member's height is 0 with fewer than two recruits, and else 1 more than their second largest.
Heights would invite fakes, so the plan pays what the best use of fakes would have earned.

Let C(h) recruits and N(h) accounts have a height of at least h. Each account above h needs two
members of height h or more directly below it, and one account is on top, so
2 N(h+1) + 1 <= N(h) + C(h). Any such counts can be built, and the heights add up to
N(1) + N(2) + ..., so for a given number of accounts N(0) each count is best as large as it can be.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from heapq import nlargest

import qincheck
from qincheck_plans.parts import Reward, require


def binary_height(tree: qincheck.Tree, price: Fraction = Fraction(1)) -> Reward:
    """Pays for binary trees below a member, as if well arranged; safe if a fake costs the price."""
    require(price >= 1, "a price of 1 or more, below which fakes would earn without end")
    height = tree.fold(_height)

    def reward(member: qincheck.Member) -> Fraction:
        heights = [height(recruit) for recruit in member.recruits]
        steps = range(max(heights, default=0) + 1)
        return _best(tuple(sum(each >= step for each in heights) for step in steps), price)

    return reward


def _height(stake: Fraction, below: list[int]) -> int:
    return 1 + nlargest(2, below)[1] if len(below) > 1 else 0


@lru_cache(maxsize=4096)
def _best(reaching: tuple[int, ...], price: Fraction) -> Fraction:
    # Up to one less than the recruits, each further account adds at least 1.
    enough = max(reaching[0] - 1, 1)
    counts = list(range(1, enough)) if price > 1 else []
    # Beyond that, more accounts help only by making a run of halvings come out even.
    weight = 1 + sum(count << step for step, count in enumerate(reaching))
    bits = range((weight + enough).bit_length() + 1)
    counts += [enough + -(enough + weight) % (1 << bit) for bit in bits]
    top, bottom = price.numerator, price.denominator
    return Fraction(max(bottom * _heights(n, reaching) - top * (n - 1) for n in counts), bottom)


def _heights(accounts: int, reaching: Sequence[int]) -> int:
    total = step = 0
    while accounts > 0:
        recruits = reaching[step] if step < len(reaching) else 0
        accounts = min(accounts, (accounts + recruits - 1) // 2)
        total, step = total + accounts, step + 1
    return total


PLAN = qincheck.Plan("binary-height", binary_height)
