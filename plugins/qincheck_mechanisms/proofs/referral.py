"""Direct referral is sybil-proof on every tree.

t_i = (F_h - F_i)/λ_{i+1} is how many times likelier a relay is to be on the path than to be the
direct referral. The code pays by τ_i, which is t_i rounded up and kept from rising.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sympy import Eq, Function, Sum

import qincheck
from qincheck.proofs import Fact, Theorem, algebra, given, induction, peel, telescope, theory
from qincheck_mechanisms.direct_referral import direct_referral
from qincheck_mechanisms.proofs import shape
from qincheck_mechanisms.proofs.chances import h, i, j, k, m, t
from qincheck_mechanisms.proofs.model import (
    F,
    answers,
    game,
    lam,
    lemma,
    payoffs,
    positive_at,
    r,
    w,
)
from qincheck_mechanisms.proofs.shape import INNER, WITH_FAKES, beyond_one_hop

a, x, tau = Function("a"), Function("x"), Function("tau")
bonus = theory.parameter("bonus")
BONUS = (bonus >= 0, bonus <= 1)
LEVELS = (i >= 1, i <= h)
RATIO = (F(h) - F(i)) / lam(i + 1)

_rounded_up = given(tau(i) >= RATIO, LEVELS, [i])
_never_rises = given(tau(i) >= tau(i + 1), INNER, [i])
x_is = given(Eq(x(i), (h - i) * tau(i)), LEVELS, [i])
a_ends = given(Eq(a(h), 1))
a_is = given(Eq(a(i), x(i) + a(i + 1) + 1), INNER, [i])
holder_is = given(Eq(r(i, 0), a(i)), LEVELS, [i])
referral_is = given(Eq(r(i, 1), x(i) + bonus), INNER, [i])
DEFINITION = (_rounded_up, _never_rises, x_is, a_ends, a_is, holder_is, referral_is, shape.ONE)

_tail = Sum(lam(t), (t, i + 1, h))


@lemma("tau-falls", tau(i) >= tau(i + k), game.HOLDERS)
def _tau_falls(goal: Any, scope: Any) -> Fact:
    return induction(goal, scope, k, 0, adding=[_never_rises.at({i: i + k - 1})])


@lemma("x-gap", lam(i + 1) * (x(i) - x(i + k)) >= k * (F(h) - F(i)), game.HOLDERS)
def _gap(goal: Any, scope: Any) -> Fact:
    return algebra(
        goal,
        scope,
        [*positive_at(i + 1), x_is, x_is.at({i: i + k})],
        [_rounded_up.times(k * lam(i + 1)), _tau_falls.fact.times((h - i - k) * lam(i + 1))],
    )


@lemma(
    "x-deters-fakes",
    lam(i + 1) * x(i) + _tail >= lam(i + 1) * x(i + k) + (k + 1) * _tail,
    WITH_FAKES,
    "An honest relay's payoff, against the paper's bound on its payoff with k fakes.",
)
def _deters(goal: Any, scope: Any) -> Fact:
    tail = telescope(_tail, F(t), scope, [answers.F_is.at({m: t})])
    return algebra(goal, scope, [tail], [_gap.fact])


@lemma("x-falls-by-one", x(i) >= x(i + 1) + 1, INNER)
def _falls(goal: Any, scope: Any) -> Fact:
    return algebra(
        goal,
        scope,
        [*positive_at(i + 1), answers.F_is.at({m: i + 1})],
        [
            _gap.at({k: 1}).times(1 / lam(i + 1)),
            answers.F_rises.at({k: i + 1, m: h}).times(1 / lam(i + 1)),
        ],
    )


@lemma("x-decreasing", x(i) > x(i + 1), INNER)
def _decreasing(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, adding=[_falls.fact])


@lemma("x-at-least-the-room", x(i) >= h - i, LEVELS)
def _x_large(goal: Any, scope: Any) -> Fact:
    base = [x_is.at({i: h})]
    return induction(goal, scope, i, h, downward=True, base=base, adding=[_falls.fact])


@lemma(
    "a-closed-form",
    Eq(a(i), h - i + 1 + Sum(x(j), (j, i, h))),
    LEVELS,
    "The holder's reward in direct-referral.",
)
def _holder_closed(goal: Any, scope: Any) -> Fact:
    using = [a_is, peel(Sum(x(j), (j, i, h)), first=True)]
    return induction(goal, scope, i, h, downward=True, base=[a_ends, x_is.at({i: h})], using=using)


@lemma("a-falls", a(i) >= a(i + k) + k, game.HOLDERS)
def _a_falls(goal: Any, scope: Any) -> Fact:
    above = {i: i + k - 1}
    return induction(goal, scope, k, 0, using=[a_is.at(above)], adding=[_x_large.at(above)])


@lemma("direct-referral-holder-at-least-one", r(i, 0) >= 1, LEVELS)
def _holder_paid(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [holder_is, a_ends], [_a_falls.at({k: h - i})])


@lemma("direct-referral-referral-at-least-one", r(i, 1) >= 1, [*INNER, *BONUS])
def _referral_paid(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [referral_is], [_x_large.fact])


@game.HOLDERS_RW.lemma("direct-referral-holders", BONUS)
def holders(goal: Any, scope: Any) -> Fact:
    above = {i: i + k - 1}
    rewards = [holder_is, holder_is.at({i: i + k}), referral_is.at(above), a_is.at(above)]
    return induction(
        goal,
        scope,
        k,
        0,
        base=[payoffs.alone(0)],
        using=[shape.HOLDER.fact, *rewards],
        adding=[_a_falls.at({k: k - 1})],
        weight=0,
    )


def _as_if_no_fakes(hops: Any, weight: Any = 1) -> list[Fact]:
    """Fakes put an answer deeper: λ_s w(i, k+s) is at most λ_s w(i, s), which is λ_{i+s}."""
    return [answers.w_falls.at({m: k + hops, k: hops}).times(lam(hops) * weight)]


@game.RELAYS_SP.lemma("direct-referral-relays", BONUS)
def relays(goal: Any, scope: Any) -> Fact:
    each = [*positive_at(t), answers.w_is.at({m: t}), answers.F_is.at({m: i + t})]
    honest = telescope(beyond_one_hop(0), F(i + t), scope, each)
    farther = telescope(beyond_one_hop(k), F(i + t), scope, each, _as_if_no_fakes(t), relation="<=")
    paid = k + r(i + k, 1)
    signs = [*positive_at(1), _referral_paid.at({i: i + k})]
    one_hop = algebra(
        lam(1) * w(i, k + 1) * paid <= lam(i + 1) * paid,
        scope,
        [*signs, answers.w_is.at({m: 1})],
        _as_if_no_fakes(1, paid),
    )
    payoff = [shape.relay_payoff.fact, shape.relay_payoff.at({k: 0}), honest]
    values = [referral_is, referral_is.at({i: i + k}), answers.F_is.at({m: i + 1})]
    lost = answers.F_rises.at({k: h - k, m: h})
    return algebra(
        goal,
        scope,
        [*positive_at(1), *payoff, *values, answers.w_is.at({m: 1})],
        [one_hop, farther.times(k + 1), lost.times(k + 1), _gap.fact],
    )


_normalized, _pays = shape.at_least_one("direct-referral", _holder_paid, _referral_paid, BONUS)

CLAIMS = [
    *(_tau_falls, _gap, _deters, _falls, _decreasing, _x_large, _holder_closed, _a_falls),
    *(_holder_paid, _referral_paid, _normalized, _pays, holders, relays),
    payoffs.holders_sp("direct-referral", _pays, holders, BONUS),
    *shape.no_withholding("direct-referral", _pays, _referral_paid, BONUS),
]


def _ratios(table: qincheck.RewardTable, params: Mapping[str, Fraction]) -> Any:
    def ratio(level: int) -> Any:
        room = table.depth - level
        return room and (table[level, 1] - params["bonus"]) / room

    return {tau: ratio}


THEOREMS = [
    Theorem(
        "direct-referral",
        property,
        DEFINITION,
        CLAIMS,
        function=direct_referral,
        ranges={"bonus": "0..1"},
        sequences=_ratios,
        remark="tau_i is (F_h - F_i)/lambda_{i+1} as the code rounds it.",
    )
    for property in ("sybil-proof", "normalized")
]
