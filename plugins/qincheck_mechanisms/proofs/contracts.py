"""Fixed payment is sybil-proof: under the random walk, as the paper shows, and the shortest path.

u_m is the offer that reaches m levels. A relay with m levels below it and k fakes keeps
u_{m+1} - u_{m-k} from every answer, but hears only those within m - k hops.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sympy import Eq, Function, Sum

import qincheck
from qincheck.proofs import Fact, Theorem, algebra, given, induction, peel, telescope
from qincheck_mechanisms.fixed_payment import fixed_payment
from qincheck_mechanisms.proofs.chances import h, i, j, k, m, s, t
from qincheck_mechanisms.proofs.model import (
    F,
    T,
    answers,
    game,
    lam,
    lemma,
    n,
    payoffs,
    positive_at,
    r,
    termwise,
    w,
)

u = Function("u")

_no_offer, _first_offer = given(Eq(u(0), 0)), given(Eq(u(1), 1))
# The code rounds the right side up to a whole number.
_offer_is = given(
    u(m + 1) >= u(m) + 1 + (u(m) - u(m - 1)) * F(m - 1) / lam(m), [m >= 1, m <= h - 1], [m]
)
_holder_is = given(Eq(r(i, 0), u(h - i + 1)), [i >= 1, i <= h], [i])
_relay_is = given(Eq(r(i, s), u(h - i + 1) - u(h - i)), [i >= 1, s >= 1, i + s <= h], [i, s])
DEFINITION = (_no_offer, _first_offer, _offer_is, _holder_is, _relay_is)

_RELAYING = (i >= 1, k >= 0, s >= 1, i + k + s <= h)
_ROOM = (k >= 0, k <= m, m <= h - 1)


def _kept(fakes: Any, room: Any = m) -> Any:
    return u(room + 1) - u(room - fakes)


@lemma("offers-rise-by-one", u(m) >= u(m - 1) + 1, [m >= 1, m <= h])
def _margin(goal: Any, scope: Any) -> Fact:
    return induction(
        goal,
        scope,
        m,
        1,
        base=[_no_offer, _first_offer],
        using=[*positive_at(m - 1), answers.F_not_negative.at({m: m - 2})],
        adding=[_offer_is.at({m: m - 1})],
        weight=F(m - 2) / lam(m - 1),
    )


@lemma("offers-rise", u(m) >= u(k), [k >= 0, k <= m, m <= h])
def _rises(goal: Any, scope: Any) -> Fact:
    return induction(goal, scope, m, k, adding=[_margin.fact])


def _margins(hops: Any, last: Any, scope: Any) -> Fact:
    """The margins of a run of relays add up to a difference of two offers."""
    run = Sum(r(i + j, k + hops - j), (j, 0, last))
    return telescope(run, -u(h - i - j), scope, [_relay_is.at({i: i + j, s: k + hops - j})])


@lemma("fixed-payment-relay-collects", Eq(T(i, k, s), _kept(k, h - i)), _RELAYING)
def _relay_collects(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [game.T_is, _margins(s, k, scope)])


@lemma("fixed-payment-holder-collects", Eq(T(i, k, 0), r(i, 0)), game.HOLDERS)
def _holder_collects(goal: Any, scope: Any) -> Fact:
    total = game.T_is.at({s: 0})
    parts = [peel(total.statement.right), _margins(0, k - 1, scope)]
    return algebra(goal, scope, [total, *parts, _holder_is, _holder_is.at({i: i + k})])


@game.HOLDERS_RW.lemma("fixed-payment-holders")
def _holders(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [_holder_collects.fact])


@game.PAYS.lemma("fixed-payment-pays")
def _pays(goal: Any, scope: Any) -> Fact:
    base = [_holder_is, _no_offer, _rises.at({m: h - i + 1, k: 0})]
    using = [_relay_is, _margin.at({m: h - i + 1})]
    return induction(goal, scope, s, 0, base=base, using=using, weight=0)


@game.COLLUSION.lemma("fixed-payment-collusion-proof")
def _collusion(goal: Any, scope: Any) -> Fact:
    using = [_relay_collects.fact, _relay_is, _rises.at({m: h - i, k: h - i - k})]
    return induction(goal, scope, s, 0, base=[_holder_collects.fact], using=using, weight=0)


@game.WITHHOLDING_RW.lemma("fixed-payment-withholding-rw")
def _flat(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [_relay_collects.fact, _relay_collects.at({s: s + 1})])


@lemma("offers-deter-fakes", _kept(k) * F(m - k) <= _kept(0) * F(m), _ROOM)
def deters(goal: Any, scope: Any) -> Fact:
    reach = m - k + 1
    return induction(
        goal,
        scope,
        k,
        0,
        using=[*positive_at(reach), answers.F_is.at({m: reach})],
        adding=[
            _offer_is.at({m: reach}).times(lam(reach)),
            _rises.at({m: m + 1, k: reach + 1}).times(lam(reach)),
        ],
    )


_payoff_rw = payoffs.flat_relay_payoff("fixed-payment", _flat)


@game.RELAYS_RW.lemma("fixed-payment-relays-rw")
def relays_rw(goal: Any, scope: Any) -> Fact:
    collected = [_relay_collects.at({s: 1}), _relay_collects.at({k: 0, s: 1})]
    using = [_payoff_rw.fact, _payoff_rw.at({k: 0}), *collected]
    return algebra(goal, scope, using, [deters.at({m: h - i})])


@lemma(
    "offers-deter-fakes-at-every-depth",
    _kept(k) * F(n - k) <= _kept(0) * F(n),
    [k >= 0, k <= n, n <= m, m <= h - 1],
)
def _deters_throughout(goal: Any, scope: Any) -> Fact:
    found = F(n) + lam(n + 1)
    signs = [*positive_at(n + 1), answers.F_not_negative.at({m: n})]
    steps = [answers.F_is.at({m: n + 1}), answers.F_is.at({m: n - k + 1})]
    return induction(
        goal,
        scope,
        n,
        m,
        downward=True,
        base=[deters.fact],
        using=[*signs, _rises.at({m: m + 1, k: m - k}), *steps],
        adding=[answers.F_log_concave.at({k: n - k, m: n}).times(_kept(k) / found)],
        weight=F(n) / found,
    )


def _selected(fakes: Any, last: Any) -> Any:
    return Sum(lam(t) * w(i, fakes + t), (t, 1, last))


@lemma(
    "fixed-payment-relay-payoff-sp",
    Eq(game.relay_sp(i, k), _kept(k, h - i) * _selected(k, h - i - k)),
    game.RELAYS,
)
def _payoff_sp(goal: Any, scope: Any) -> Fact:
    each = [game.v_is.at({s: n}), _relay_collects.at({s: n})]
    sums = termwise(Eq(game.relay_sp_is.statement.right, goal.right), scope, each)
    return algebra(goal, scope, [game.relay_sp_is, sums])


@game.RELAYS_SP.lemma("fixed-payment-relays-sp")
def relays_sp(goal: Any, scope: Any) -> Fact:
    """Summation by parts: the honest relay leads at every depth n, and w never rises."""
    honest, faking = _kept(0, h - i), _kept(k, h - i)
    early = telescope(
        _selected(0, k),
        w(i, k) * F(t),
        scope,
        [*positive_at(t), answers.F_is.at({m: t})],
        [answers.w_falls.at({m: k, k: t}).times(lam(t))],
        relation=">=",
    )
    head_start = algebra(
        honest * _selected(0, k) >= honest * w(i, k) * F(k),
        scope,
        [answers.F_starts, _margin.at({m: h - i + 1})],
        [early.times(honest)],
    )
    lead = honest * F(n) - faking * F(n - k)
    by_parts = induction(
        honest * _selected(0, n) - faking * _selected(k, n - k) >= w(i, n) * lead,
        [*scope, n >= k, n <= h - i],
        n,
        k,
        base=[answers.F_starts, head_start],
        using=[
            *(peel(_selected(0, n)), peel(_selected(k, n - k))),
            *(answers.F_is.at({m: n}), answers.F_is.at({m: n - k})),
            answers.w_falls.at({m: n, k: n - 1}),
        ],
        adding=[_deters_throughout.at({m: h - i, n: n - 1}).times(w(i, n - 1) - w(i, n))],
    )
    return algebra(
        goal,
        scope,
        [_payoff_sp.fact, _payoff_sp.at({k: 0}), answers.w_positive.at({m: h - i})],
        [by_parts.at({n: h - i}), deters.at({m: h - i}).times(w(i, h - i))],
    )


_collects = payoffs.collects_something("fixed-payment", _pays)

CLAIMS = [
    *(_margin, _rises, _relay_collects, _holder_collects, _holders, _pays, _collusion, _flat),
    *(deters, _payoff_rw, relays_rw, _deters_throughout, _payoff_sp, relays_sp, _collects),
    payoffs.holders_sp("fixed-payment", _pays, _holders),
    payoffs.withholding_sp("fixed-payment", _collects, _flat),
]


def _offers(table: qincheck.RewardTable, _: Mapping[str, Fraction]) -> Any:
    return {u: lambda reach: reach and table[table.depth - reach + 1, 0]}


THEOREMS = [
    Theorem(
        "fixed-payment",
        property,
        DEFINITION,
        CLAIMS,
        function=fixed_payment,
        selections=[rule],
        sequences=_offers,
        remark="The code takes each offer u as the least whole number that the givens allow.",
    )
    for property, rule in [("sybil-proof", "rw"), ("sybil-proof", "sp"), ("collusion-proof", "rw")]
]
