"""A contribution-deterministic mechanism of Lv and Moscibroda, after vasnesterov/formal_podc."""

from fractions import Fraction

import qincheck
from qincheck_plans.parts import Reward, require


def cdrm(
    tree: qincheck.Tree,
    most: Fraction = Fraction(1),
    theta: Fraction = Fraction(1, 2),
    size: Fraction = Fraction(1),
    scale: Fraction = Fraction(1),
) -> Reward:
    """A share of a member's own stake, which rises towards a ceiling as its team grows."""
    require(size > 0, "a size above 0")
    ceiling, held_back = scale * most, scale * theta * size
    return lambda member: (
        member.stake and member.stake * (ceiling - held_back / (size + member.volume))
    )


PLAN = qincheck.Plan(
    "cdrm",
    cdrm,
    ranges={"most": "3/4..1", "theta": "1/100..1/2"},
    claims=["sybil-proof", "sybil-proof-with-purchases", "pays-for-stake", "pays-for-recruits"],
    scaled_by="scale",
    sized_by="size",
)
