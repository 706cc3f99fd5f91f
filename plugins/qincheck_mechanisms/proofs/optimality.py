"""The induction step of the optimality theorem on chains.

g is any other table that is normalized and that one fake does not beat. If it pays at least the
repaired mechanism's rewards at level i + 1, then it does so at level i. At level h - 1, and beyond
one hop, that mechanism pays the least allowed.
"""

from typing import Any

from sympy import Function, Sum

from qincheck.proofs import Claim, Fact, algebra, given, induction, peel
from qincheck_mechanisms.proofs.chain import INNER, REPAIRED
from qincheck_mechanisms.proofs.chain_incentives import HOLDER_STEP
from qincheck_mechanisms.proofs.chances import CHANCE, P_CLOSED, P, h, i, m, p, q, s, t

g, r = Function("g"), REPAIRED.r
_weight = p * q ** (t - 1)


def _honest(room: Any) -> Any:
    return Sum(_weight * g(i, t), (t, 1, room))


def _one_fake(room: Any) -> Any:
    return Sum(_weight * (g(i, t + 1) + g(i + 1, t)), (t, 1, room))


def _ours_below(room: Any) -> Any:
    return Sum(_weight * r(i + 1, t), (t, 1, room))


_normalized = given(g(i, s) >= 1, [s >= 0, i + s <= h], [s])
_hypothesis = given(g(i + 1, s) >= r(i + 1, s), [s >= 0, i + 1 + s <= h], [s])
_relay_is_honest = given(_honest(h - i) >= _one_fake(h - i - 1))
_holder_is_honest = given(g(i, 0) >= g(i, 1) + g(i + 1, 0))


def _referral(goal: Any, scope: Any) -> Fact:
    last = _weight.xreplace({t: m})
    term_by_term = induction(
        _one_fake(m) + p * g(i, 1) >= _honest(m + 1) + _ours_below(m) + p * P(m),
        [*scope, m >= 0, m <= h - i - 1],
        m,
        0,
        base=[P_CLOSED.at({m: 0})],
        using=[
            *map(peel, (_honest(m + 1), _one_fake(m), _ours_below(m))),
            P_CLOSED.fact,
            P_CLOSED.at({m: m - 1}),
        ],
        adding=[_normalized.at({s: m + 1}).times(p * last), _hypothesis.at({s: m}).times(last)],
    )
    return algebra(
        goal,
        scope,
        [REPAIRED.referral_is, REPAIRED.R_is.at({i: i + 1})],
        [term_by_term.at({m: h - i - 1}).times(1 / p), _relay_is_honest.times(1 / p)],
    )


REFERRAL = Claim(
    "optimality-step-referral",
    g(i, 1) >= r(i, 1),
    [i >= 1, i <= h - 2, *CHANCE],
    _referral,
    remark="g is any normalized sybil-proof table that pays at least r at level i + 1.",
)
HOLDER = Claim(
    "optimality-step-holder",
    g(i, 0) >= r(i, 0),
    INNER,
    lambda goal, scope: algebra(
        goal,
        scope,
        [HOLDER_STEP.fact],
        [_holder_is_honest, _hypothesis.at({s: 0}), given(g(i, 1) >= r(i, 1))],
    ),
    remark="The last given is the step before, or at level h - 1 just g >= 1.",
)

CLAIMS = [REFERRAL, HOLDER]
