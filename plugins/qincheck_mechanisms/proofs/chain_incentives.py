"""The repaired chain mechanism is sybil-proof, and the printed one is not."""

from typing import Any

from sympy import Eq, Rational, Sum

from qincheck.proofs import (
    Claim,
    Fact,
    Theorem,
    algebra,
    counterexample,
    induction,
    peel,
    telescope,
)
from qincheck_mechanisms.direct_referral_chain import repaired
from qincheck_mechanisms.proofs import shape
from qincheck_mechanisms.proofs.chain import INNER, PRINTED, REPAIRED
from qincheck_mechanisms.proofs.chances import (
    CHANCE,
    P_CLOSED,
    P_NOT_NEGATIVE,
    P,
    h,
    i,
    k,
    m,
    p,
    q,
    s,
    t,
)
from qincheck_mechanisms.proofs.model import game, lemma, payoffs

r, R, T = REPAIRED.r, REPAIRED.R, REPAIRED.T
relay, _relay_is = game.relay_on_chain, game.relay_on_chain_is

_WITH_ROOM = [i >= 1, k >= 0, i + k <= h - 1, *CHANCE]
_HOLDERS = [i >= 1, k >= 1, i + k <= h, *CHANCE]
_heard = p * q ** (t - 1) * T(i, k, t)


def _past_the_range(goal: Any, scope: Any) -> Fact:
    facts = [REPAIRED.R_top.fact, REPAIRED.R_is.at({i: h}), P_CLOSED.at({m: 0})]
    return counterexample(goal, scope, {h: 2, i: 1, p: Rational(1, 2)}, facts)


RECURSION_ENDS = Claim(
    "repaired-recursion-at-the-last-level",
    Eq(R(i), R(i + 1) + P(h - i - 1)),
    INNER,
    _past_the_range,
    expect="refuted",
    remark="After the repair the recursion stops one level short: R_{h-1} is p, not 0.",
)


def _relay_payoff(goal: Any, scope: Any) -> Fact:
    one_hop = algebra(Eq(T(i, k, 1), k + r(i + k, 1)), scope, REPAIRED.collected(1, 1, scope))
    farther = [*scope, s >= 2, i + k + s <= h]
    ones = algebra(Eq(T(i, k, s), k + 1), farther, REPAIRED.collected(s, 0, farther))
    rest = telescope(Sum(_heard, (t, 2, h - i - k)), -(k + 1) * q**t, scope, [ones.at({s: t})])
    chances = [P_CLOSED.at({m: h - i - k}), P_CLOSED.at({m: h - i - k - 1})]
    first = peel(_relay_is.statement.right, first=True)
    return algebra(
        goal, scope, [_relay_is, first, one_hop, rest, REPAIRED.R_split.at({i: i + k}), *chances]
    )


RELAY_PAYOFF = Claim(
    "repaired-relay-payoff",
    Eq(relay(i, k), R(i + k) + k * P(h - i - k)),
    _WITH_ROOM,
    _relay_payoff,
    remark="What a relay at level i expects with k fakes.",
)
RELAYS = Claim(
    "repaired-relays-sybil-proof",
    relay(i, k) <= relay(i, 0),
    _WITH_ROOM,
    lambda goal, scope: induction(
        goal,
        scope,
        k,
        0,
        using=[
            RELAY_PAYOFF.fact,
            RELAY_PAYOFF.at({k: k - 1}),
            REPAIRED.recursion.at({i: i + k - 1}),
            P_CLOSED.at({m: h - i - k}),
            P_CLOSED.at({m: h - i - k + 1}),
        ],
    ),
    remark="More fakes put every answer past the depth, and on a chain nothing can be withheld.",
)


def _referral_rises_upward(goal: Any, scope: Any) -> Fact:
    closed = [REPAIRED.referral_closed.fact, REPAIRED.referral_closed.at({i: i + 1})]
    # r(i,1) - r(i+1,1) = P_{h-i-2}/p + p q^(h-i-2)
    return induction(
        goal,
        scope,
        i,
        h - 1,
        downward=True,
        base=[REPAIRED.referral_closed.at({i: h - 1})],
        using=[*closed, P_CLOSED.at({m: h - i - 2})],
        adding=[P_NOT_NEGATIVE.at({m: h - i - 2}).times(1 / p)],
    )


NORMALIZED = Claim("repaired-referral-at-least-one", r(i, 1) >= 1, INNER, _referral_rises_upward)
HOLDER_STEP = Claim(
    "repaired-holder-recursion",
    Eq(r(i, 0), r(i, 1) + r(i + 1, 0)),
    INNER,
    lambda goal, scope: algebra(
        goal,
        scope,
        [REPAIRED.holder_is, REPAIRED.holder_is.at({i: i + 1}), peel(REPAIRED.referrals, True)],
    ),
)
HOLDERS = Claim(
    "repaired-holders-sybil-proof",
    T(i, k, 0) <= r(i, 0),
    _HOLDERS,
    lambda goal, scope: induction(
        goal,
        scope,
        k,
        1,
        base=[REPAIRED.holder_collects.at({k: 1}), HOLDER_STEP.fact],
        using=[
            REPAIRED.holder_collects.fact,
            REPAIRED.holder_collects.at({k: k - 1}),
            HOLDER_STEP.at({i: i + k - 1}),
        ],
        adding=[NORMALIZED.at({i: i + k - 2})],
    ),
)


@lemma("repaired-holder-at-least-one", r(i, 0) >= 1, [i >= 1, i <= h, *CHANCE])
def _holder_paid(goal: Any, scope: Any) -> Fact:
    total = telescope(REPAIRED.referrals, 0, scope, [NORMALIZED.at({i: t})], relation=">=")
    return algebra(goal, scope, [REPAIRED.holder_is], [total])


_PAID = shape.at_least_one("repaired", _holder_paid, NORMALIZED, CHANCE)


@game.HOLDERS_RW.lemma("repaired-holders", CHANCE)
def _holders(goal: Any, scope: Any) -> Fact:
    return induction(goal, scope, k, 0, base=[payoffs.alone(0)], adding=[HOLDERS.fact], weight=0)


THEOREMS = [
    Theorem(
        "direct-referral-chain",
        property,
        REPAIRED.definition,
        [*_PAID, _holders, RELAYS],
        function=repaired,
        selections=("sp", "rw"),
        offspring="chain",
    )
    for property in ("sybil-proof", "normalized")
]

PRINTED_GAIN = Claim(
    "printed-gain",
    Eq(PRINTED.T(h - 2, 2, 0), PRINTED.r(h - 2, 0) + 1 - p),
    [h >= 3, *CHANCE],
    lambda goal, scope: algebra(
        goal,
        scope,
        [
            PRINTED.holder_collects.at({i: h - 2, k: 2}),
            PRINTED.referral_closed.at({i: h - 1}),
            PRINTED.holder_closed.at({i: h}),
            PRINTED.holder_closed.at({i: h - 2}),
        ],
    ),
    remark="As printed, a holder at level h-2 gains 1 - p by two fakes.",
)
PRINTED_FAILS = Claim(
    "printed-holders-sybil-proof",
    PRINTED.T(i, k, 0) <= PRINTED.r(i, 0),
    _HOLDERS,
    lambda goal, scope: counterexample(
        goal, scope, {h: 3, i: 1, k: 2, p: Rational(1, 2)}, [PRINTED_GAIN.fact]
    ),
    expect="refuted",
    remark="The paper's lemma fails for the mechanism as printed, with the gain 1 - p.",
)

CLAIMS = [
    RECURSION_ENDS,
    RELAY_PAYOFF,
    RELAYS,
    NORMALIZED,
    HOLDER_STEP,
    HOLDERS,
    _holder_paid,
    *_PAID,
    _holders,
    PRINTED_GAIN,
    PRINTED_FAILS,
]
