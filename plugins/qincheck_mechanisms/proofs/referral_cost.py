"""What direct referral costs on any tree: exactly, and at most."""

from typing import Any

from sympy import Eq, Function, Rational, Sum, Symbol

from qincheck.proofs import Claim, Fact, algebra, given, induction, peel, telescope
from qincheck_mechanisms.proofs import shape
from qincheck_mechanisms.proofs.chances import h, i, j, k, m, t
from qincheck_mechanisms.proofs.model import F, T, answers, lam, lemma, n, payoffs, positive_at
from qincheck_mechanisms.proofs.referral import (
    BONUS,
    LEVELS,
    RATIO,
    a,
    a_ends,
    a_is,
    bonus,
    holder_is,
    referral_is,
    tau,
    x,
    x_is,
)

cost = Function("cost")(h)
peak = Symbol("P", integer=True)
_ANY_PEAK = (peak >= 1, peak <= h)
_SPREAD = F(h) ** 2 / lam(peak)
# Rounding at 20 digits, and perhaps a step too far, adds less than this.
_ROUNDING = 1 + Rational(1, 10**18)
_OF_THE_DEFINITION = "This is about the definition among the givens, not the mechanism's code."


def _paths(last: Any) -> Any:
    """A path of length t costs what an agent at level 1 would collect with t - 1 fakes."""
    return Sum(lam(t) * T(1, t - 1, 0), (t, 1, last))


def _referrals(last: Any) -> Any:
    return Sum(x(j) * F(j + 1), (j, 1, last - 1))


_cost_is = given(Eq(cost, _paths(h)), [h >= 1])
_rounded_little = given(tau(i) <= _ROUNDING * RATIO, LEVELS, [i])
DEFINITION = (_cost_is, _rounded_little)


@lemma(
    "direct-referral-cost",
    Eq(cost, h * F(h) + _referrals(h) - (1 - bonus) * (F(h) - F(1))),
    [h >= 1],
    f"The expected cost under the shortest path. {_OF_THE_DEFINITION}",
)
def exact(goal: Any, scope: Any) -> Fact:
    so_far = F(n) * (a(n) + n - 1) + _referrals(n) - (1 - bonus) * (F(n) - F(1))
    path = [shape.HOLDER.at({i: 1, k: n - 1}), referral_is.at({i: n - 1}), holder_is.at({i: n})]
    first = [payoffs.alone(0).at({i: 1}), holder_is.at({i: 1})]
    partial = induction(
        Eq(_paths(n), so_far),
        [n >= 1, n <= h],
        n,
        1,
        base=[*first, answers.F_is.at({m: 1}), answers.F_starts],
        using=[
            *(peel(_paths(n)), peel(_referrals(n)), *path),
            *(a_is.at({i: n - 1}), answers.F_is.at({m: n})),
        ],
    )
    return algebra(goal, scope, [_cost_is, partial.at({n: h}), a_ends])


_found, _rest = {m: i}, {k: i, m: h}
_both = lam(i + 1) * lam(peak)


def _signs() -> list[Fact]:
    return [*positive_at(i + 1, peak), answers.F_not_negative.at(_found), answers.F_rises.at(_rest)]


@lemma("tail-ratio-above-the-peak", RATIO * F(i) <= _SPREAD, [i >= 1, i < peak, peak <= h])
def _above(goal: Any, scope: Any) -> Fact:
    adding = [
        answers.F_log_concave.at({k: i, m: peak - 1}).times((F(h) - F(i)) / _both),
        answers.F_rises.at({k: peak - 1, m: h}).times((F(h) - F(i)) / lam(peak)),
        answers.F_not_negative.at(_found).times(F(h) / lam(peak)),
    ]
    return algebra(goal, scope, _signs(), adding)


@lemma("tail-ratio-below-the-peak", RATIO * F(i) <= _SPREAD, [peak >= 1, peak <= i, i <= h])
def _below(goal: Any, scope: Any) -> Fact:
    adding = [
        answers.tail_falls.at({k: peak - 1, m: i}).times(F(i) / _both),
        answers.F_not_negative.at({m: peak - 1}).times(F(i) / lam(peak)),
        answers.F_rises.at(_rest).times(F(h) / lam(peak)),
    ]
    return algebra(goal, scope, _signs(), adding)


def _one_referral(ratio_bound: Claim) -> Fact:
    weight, found = _ROUNDING * (h - i), answers.F_not_negative.at(_found)
    return algebra(
        x(i) * F(i + 1) <= weight * (F(h) + _SPREAD),
        ratio_bound.scope,
        [*positive_at(i + 1, peak), found, x_is, answers.F_is.at({m: i + 1})],
        [
            _rounded_little.times((h - i) * (F(i) + lam(i + 1))),
            ratio_bound.fact.times(weight),
            found.times(weight),
        ],
    )


@lemma(
    "direct-referral-cost-bound",
    cost <= h * F(h) + _ROUNDING * h * (h - 1) / 2 * (F(h) + _SPREAD),
    [*_ANY_PEAK, *BONUS],
    "For any level P. The cost is O(h^2) where the peak of lambda stays above a constant. "
    + _OF_THE_DEFINITION,
)
def bound(goal: Any, scope: Any) -> Fact:
    partial = _ROUNDING * (F(h) + _SPREAD) * (j * h - j * (j + 1) / 2)
    where, above = [*scope, lam(peak) > 0], [_one_referral(_above).at({i: j})]
    total = induction(
        _referrals(n) <= partial.xreplace({j: n - 1}),
        [*where, n >= peak, n <= h],
        n,
        peak,
        base=[telescope(_referrals(peak), partial, where, adding=above, relation="<=")],
        using=[peel(_referrals(n))],
        adding=[_one_referral(_below).at({i: n - 1})],
    ).at({n: h})
    saved = answers.F_rises.at({k: 1, m: h}).times(1 - bonus)
    return algebra(goal, scope, [*positive_at(peak), exact.fact], [total, saved])


CLAIMS = [exact, _above, _below, bound]
