"""The geometric mechanism of Lv and Moscibroda, as vasnesterov/formal_podc states it."""

from fractions import Fraction

import qincheck
from qincheck_plans.parts import Reward, discounted


def geometric(
    tree: qincheck.Tree, ratio: Fraction = Fraction(1, 2), rate: Fraction = Fraction(1, 2)
) -> Reward:
    """A share of a member's own stake and its team's, shrinking by a ratio at each hop."""
    weighed = tree.fold(discounted, ratio)
    return lambda member: rate * weighed(member)


PLAN = qincheck.Plan(
    "geometric",
    geometric,
    ranges={"ratio": "1/100..<1", "rate": "1/100..1"},
    claims=["pays-for-stake", "pays-for-recruits"],
)
