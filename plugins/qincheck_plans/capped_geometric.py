"""A reconstruction, after Drucker and Fleischer."""

from fractions import Fraction

import qincheck
from qincheck_plans.parts import Number, Reward, added, discounted


def capped_geometric(
    tree: qincheck.Tree,
    ratio: Fraction = Fraction(1, 2),
    rate: Fraction = Fraction(1, 2),
    cap: Fraction = Fraction(1),
) -> Reward:
    """A geometric share of each recruit's team, up to a cap; safe if a fake costs the cap."""
    weighed = tree.fold(discounted, ratio)

    def capped(share: Number) -> Number:
        if isinstance(share, Fraction):
            return min(cap, share)
        # Above a long chain the share may be too close to the cap to compare.
        least: Number = (cap + share - abs(cap - share)) / 2
        return least

    return lambda member: added([capped(rate * weighed(each)) for each in member.recruits])


PLAN = qincheck.Plan(
    "capped-geometric", capped_geometric, ranges={"ratio": "1/100..<1", "rate": "1/100..1"}
)
