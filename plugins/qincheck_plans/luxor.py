"""A reconstruction of the Luxor lottery tree of Douceur and Moscibroda."""

from fractions import Fraction

import qincheck
from qincheck_plans.parts import Reward, added, discounted


def luxor(
    tree: qincheck.Tree, keep: Fraction = Fraction(1, 2), stop: Fraction = Fraction(1, 2)
) -> Reward:
    """A share of one prize: a member keeps part of its stake's, and the rest travels up."""
    everything, caught = tree.stake, (1 - keep) * stop
    if not everything:
        return lambda member: 0
    weighed = tree.fold(discounted, 1 - stop)
    return lambda member: (
        (keep * member.stake + caught * added(list(map(weighed, member.recruits)))) / everything
    )


PLAN = qincheck.Plan("luxor", luxor, ranges={"keep": "1/100..<1", "stop": "1/100..<1"})
