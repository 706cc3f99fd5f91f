"""Tight referral is sybil-proof: its rewards are defined as what deters fakes, rounded up.

So little is left to prove: that the code's formulas are the payoffs, and that nobody withholds.
"""

from typing import Any

from qincheck.proofs import Fact, Theorem, given, induction
from qincheck_mechanisms.proofs import shape
from qincheck_mechanisms.proofs.chances import h, i, k, m, s
from qincheck_mechanisms.proofs.model import answers, game, lam, payoffs, positive_at, r, w
from qincheck_mechanisms.proofs.shape import INNER, WITH_FAKES, beyond_one_hop, with_fakes
from qincheck_mechanisms.tight_referral import tight_referral

_LEVELS = (i >= 1, i <= h)
_holder_floor = given(r(i, 0) >= 1, _LEVELS, [i])
_referral_floor = given(r(i, 1) >= 1, INNER, [i])
_holder_is = given(
    r(i, 0) >= w(i, k) * (k - 1 + r(i + k - 1, 1) + r(i + k, 0)) / w(i, 0), WITH_FAKES, [i, k]
)
_referral_is = given(
    r(i, 1) >= (with_fakes(k) - beyond_one_hop(0)) / (lam(1) * w(i, 1)),
    [i >= 1, k >= 1, i + k <= h - 1],
    [i, k],
)
DEFINITION = (_holder_floor, _referral_floor, _holder_is, _referral_is, shape.ONE)


@game.HOLDERS_SP.lemma("tight-referral-holders")
def holders(goal: Any, scope: Any) -> Fact:
    values = [game.v_is.at({s: 0}), game.v_is.at({k: 0, s: 0}), payoffs.alone(0)]
    using = [answers.w_positive.at({m: 0}), *values, shape.HOLDER.fact]
    return induction(goal, scope, k, 0, using=using, adding=[_holder_is.times(w(i, 0))], weight=0)


@game.RELAYS_SP.lemma("tight-referral-relays")
def relays(goal: Any, scope: Any) -> Fact:
    signs = [*positive_at(1), answers.w_positive.at({m: 1})]
    using = [*signs, shape.relay_payoff.fact, shape.relay_payoff.at({k: 0})]
    adding = [_referral_is.times(lam(1) * w(i, 1))]
    return induction(goal, scope, k, 0, using=using, adding=adding, weight=0)


_PAID = shape.at_least_one("tight-referral", _holder_floor, _referral_floor)

CLAIMS = [
    *_PAID,
    holders,
    relays,
    *shape.no_withholding("tight-referral", _PAID[1], _referral_floor),
]
THEOREMS = [
    Theorem(
        "tight-referral",
        property,
        DEFINITION,
        CLAIMS,
        function=tight_referral,
        remark="The code takes each reward as the largest of its lower bounds, rounded up.",
    )
    for property in ("sybil-proof", "normalized")
]
