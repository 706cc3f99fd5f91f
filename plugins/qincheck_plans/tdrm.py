"""The topology-dependent mechanism of Lv and Moscibroda, as vasnesterov/formal_podc states it."""

from fractions import Fraction

import qincheck
from qincheck_plans.parts import Number, Reward, added, require


def tdrm(
    tree: qincheck.Tree,
    ratio: Fraction = Fraction(1, 2),
    rate: Fraction = Fraction(2, 5),
    weight: Fraction = Fraction(1, 2),
    link: Fraction = Fraction(1),
    floor: Fraction = Fraction(1, 4),
    scale: Fraction = Fraction(1),
) -> Reward:
    """Pays each member as if it had already split its stake into the best chain of accounts."""
    require(link > 0 and 0 <= ratio < 1, "a link above 0, and a ratio from 0 to below 1")
    chains = tree.fold(_chain, ratio, link, link / (1 - ratio))
    base, bonus = scale * floor, scale * weight * rate / link
    return lambda member: base * member.stake + bonus * chains(member)[1]


def _chain(
    stake: Fraction,
    below: list[tuple[Number, Number]],
    ratio: Fraction,
    link: Fraction,
    limit: Fraction,
) -> tuple[Number, Number]:
    """The discounted stake at the head, and the sum over the chain of stake times that.

    Each full link takes the discounted stake `ratio` times as near to `limit`, so a stake of a
    million needs no million steps.
    """
    under = ratio * added([head for head, _ in below]) if below else Fraction(0)
    if stake <= link:
        return stake + under, stake * (stake + under)
    links = -(-stake // link) - 1
    rest, gap = stake - links * link, link + under - limit
    faded = gap * qincheck.power(ratio, links)
    head = rest + ratio * limit + faded
    return head, rest * head + link * links * limit + (gap - faded) * limit


PLAN = qincheck.Plan(
    "tdrm",
    tdrm,
    # Beyond these, a member's own stake would earn more than it costs.
    ranges={"ratio": "1/10..7/10", "rate": "1/10..2/5", "link": "1/2..10"},
    # It pays for recruits too, but below a large stake by too little for a search to be sure.
    claims=["sybil-proof"],
    scaled_by="scale",
    sized_by="link",
)
