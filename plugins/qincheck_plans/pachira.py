"""The Pachira lottery tree of Douceur and Moscibroda, as meritlabs/merit implements it."""

from fractions import Fraction
from functools import lru_cache

import qincheck
from qincheck_plans.parts import Number, Reward, added, require


def pachira(
    tree: qincheck.Tree,
    beta: Fraction = Fraction(1, 2),
    delta: Fraction = Fraction(2, 25),
    scale: Fraction = Fraction(1),
) -> Reward:
    """A share of one prize: a convex function of a member's team, less that of each recruit's."""
    require(0 <= beta <= 1 and delta >= 0, "beta from 0 to 1, and delta of 0 or more")
    everything = tree.stake
    if not everything:
        return lambda member: 0
    linear, convex, exponent = scale * beta / everything, scale * (1 - beta), 1 + delta

    def reward(member: qincheck.Member) -> Number:
        teams = [volume for each in member.recruits if (volume := each.volume)]
        if not member.stake and len(teams) < 2:
            return Fraction(0)  # Exactly, where two equal powers would leave a ball around 0.
        below = added([_power(volume / everything, exponent) for volume in teams])
        own: Number = _power(member.volume / everything, exponent) - below
        paid: Number = linear * member.stake + convex * own
        return paid

    return reward


# Attack after attack asks about the same teams.
_power = lru_cache(maxsize=4096)(qincheck.power)

PLAN = qincheck.Plan(
    "pachira",
    pachira,
    ranges={"beta": "0..<1", "delta": "1/100..2"},
    claims=["sybil-proof"],
    scaled_by="scale",
)
