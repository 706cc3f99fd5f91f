"""Direct referral on trees, for any positive sequence lambda."""

from typing import Any

from sympy import Eq, Function, Sum

from qincheck.proofs import Claim, Fact, algebra, given, induction, peel, telescope
from qincheck_mechanisms.proofs.chances import h, i, j, k, m, t
from qincheck_mechanisms.proofs.trees import lam

a, x = Function("a"), Function("x")

_tail = Sum(lam(t), (t, i + 1, h))
_DEEPER = [i >= 1, k >= 1, i + k <= h]
_positive = given(lam(m) > 0, [m >= 1], [m])
_a_ends = given(Eq(a(h), 1))
_x_ends = given(Eq(x(h), 0))
_a_is = given(Eq(a(i), x(i) + a(i + 1) + 1), [i >= 1, i <= h - 1], [i])
# x_i is defined as the largest of these right-hand sides.
_x_is = given(x(i) >= x(i + k) + k * _tail / lam(i + 1), _DEEPER, [i, k])

HOLDER = Claim(
    "a-closed-form",
    Eq(a(i), h - i + 1 + Sum(x(j), (j, i, h))),
    [i >= 1, i <= h],
    lambda goal, scope: induction(
        goal,
        scope,
        i,
        h,
        downward=True,
        base=[_a_ends, _x_ends],
        using=[_a_is, peel(Sum(x(j), (j, i, h)), first=True)],
    ),
    remark="The holder's reward in direct-referral.",
)
RELAY = Claim(
    "x-deters-fakes",
    lam(i + 1) * x(i) + _tail >= lam(i + 1) * x(i + k) + (k + 1) * _tail,
    _DEEPER,
    lambda goal, scope: algebra(goal, scope, [_positive.at({m: i + 1})], [_x_is.times(lam(i + 1))]),
    remark="An honest relay's payoff, against the paper's bound on its payoff with k fakes.",
)


def _decreasing(goal: Any, scope: Any) -> Fact:
    beyond = Sum(lam(t), (t, i + 2, h))
    not_negative = telescope(beyond, 0, scope, [_positive.at({m: t})], relation=">=")
    using = [_positive.at({m: i + 1}), not_negative, peel(_tail, first=True)]
    return algebra(goal, scope, using, [_x_is.at({k: 1})])


DECREASING = Claim("x-decreasing", x(i) > x(i + 1), [i >= 1, i <= h - 1], _decreasing)

CLAIMS = [HOLDER, RELAY, DECREASING]
