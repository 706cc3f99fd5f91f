"""The usual commission plan."""

from collections.abc import Sequence
from fractions import Fraction

import qincheck
from qincheck_plans.parts import Reward

_RATES = (Fraction(0), Fraction(1, 5), Fraction(1, 10), Fraction(1, 20))


def unilevel(tree: qincheck.Tree, rates: Sequence[Fraction] = _RATES) -> Reward:
    """A fixed share of the stake in each tier below a member; tier 0 is its own."""
    paid = [(hops, rate) for hops, rate in enumerate(rates) if rate]

    def reward(member: qincheck.Member) -> Fraction | int:
        shares = [rate * stake for hops, rate in paid if (stake := member.tier(hops))]
        return sum(shares[1:], shares[0]) if shares else 0

    return reward


PLAN = qincheck.Plan("unilevel", unilevel)
