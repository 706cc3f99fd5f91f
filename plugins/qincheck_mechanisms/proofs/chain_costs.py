"""What direct referral costs on a chain: the closed form and the paper's bounds."""

from typing import Any

from sympy import Eq, Function, Sum

from qincheck.proofs import (
    Claim,
    Fact,
    algebra,
    antidifference,
    given,
    induction,
    peel,
    telescope,
)
from qincheck_mechanisms.proofs.chain import INNER, PRINTED, REPAIRED, Chain
from qincheck_mechanisms.proofs.chances import (
    CHANCE,
    P_BELOW_ONE,
    P_NOT_NEGATIVE,
    P_RISES,
    L,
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

_ANY_DEPTH = [h >= 1, *CHANCE]


class Costs:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        r, R = chain.r, chain.R
        self._cost = cost = Function("cost", mechanism=chain.name)(h)
        # A path of length L costs what an agent at level 1 would collect with L - 1 fakes.
        self._term = p * q ** (L - 1) * chain.T(1, L - 1, 0)
        self._cost_is = given(Eq(cost, Sum(self._term, (L, 1, h))), [h >= 1])
        self.closed = chain.claim(
            "cost-closed-form", Eq(cost, _closed_cost(chain.last)), _ANY_DEPTH, self._closed
        )
        self.R_bound = chain.claim(
            "R-bound", R(i) <= (h - i - 1) * P(h) + chain.last * p, INNER, self._R_bound
        )
        self.referral_bound = chain.claim(
            "referral-bound", r(i, 1) <= h * P(h) / p + 1, INNER, self._referral_bound
        )
        self.holder_bound = chain.claim(
            "holder-bound",
            r(i, 0) <= h**2 * P(h) / p + h,
            [i >= 1, i <= h, *CHANCE],
            self._holder_bound,
        )
        self.order = chain.claim(
            "cost-bound",
            cost <= 4 * h**2 / p,
            _ANY_DEPTH,
            self._order,
            remark="The expected cost is O(n h^2), where n = 1/p.",
        )

    def claims(self) -> list[Claim]:
        return [self.closed, self.R_bound, self.referral_bound, self.holder_bound, self.order]

    def _first_path(self) -> list[Fact]:
        """The cost as the path of length 1 plus the sum over longer ones."""
        alone = self._chain.T_is.at({i: 1, k: 0, s: 0})
        return [self._cost_is, peel(Sum(self._term, (L, 1, h)), first=True), alone]

    def _closed(self, goal: Any, scope: Any) -> Fact:
        chain = self._chain
        referral, holder = chain.referral_closed.at({i: L - 1}), chain.holder_closed.at({i: L})
        path = L - 2 + referral.statement.right + holder.statement.right
        longer = telescope(
            Sum(self._term, (L, 2, h)),
            antidifference(p * q ** (L - 1) * path, L),
            scope,
            [chain.holder_collects.at({i: 1, k: L - 1}), referral, holder],
        )
        return algebra(goal, scope, [*self._first_path(), longer, chain.holder_closed.at({i: 1})])

    def _R_bound(self, goal: Any, scope: Any) -> Fact:
        return induction(
            goal,
            scope,
            i,
            h - 1,
            downward=True,
            base=[self._chain.R_top.fact],
            using=[self._chain.recursion.fact],
            adding=[P_RISES.at({k: h - i - 1, m: h})],
        )

    def _referral_bound(self, goal: Any, scope: Any) -> Fact:
        adding = [self.R_bound.fact.times(1 / p), P_NOT_NEGATIVE.at({m: h - i - 1}).times(q / p)]
        using = [self._chain.referral_from_R.fact, P_NOT_NEGATIVE.at({m: h})]
        return algebra(goal, scope, using, adding)

    def _holder_bound(self, goal: Any, scope: Any) -> Fact:
        each = self.referral_bound.at({i: t})
        total = telescope(
            self._chain.referrals, t * each.statement.right, scope, adding=[each], relation="<="
        )
        spare = P_NOT_NEGATIVE.at({m: h}).times(i * h / p)
        return algebra(goal, scope, [self._chain.holder_is], [total, spare])

    def _order(self, goal: Any, scope: Any) -> Fact:
        chain, most = self._chain, h**2 / p + h
        sure = P_BELOW_ONE.at({m: h}).times(h**2 / p)
        holder = algebra(
            chain.r(i, 0) <= most, self.holder_bound.scope, adding=[self.holder_bound.fact, sure]
        )
        referral = algebra(
            chain.r(i, 1) <= h / p + 1,
            INNER,
            adding=[self.referral_bound.fact, P_BELOW_ONE.at({m: h}).times(h / p)],
        )
        dearest, weight = most + h / p + h, p * q ** (L - 1)
        longer = telescope(
            Sum(self._term, (L, 2, h)),
            -dearest * q**L,
            scope,
            [chain.holder_collects.at({i: 1, k: L - 1})],
            [holder.at({i: L}).times(weight), referral.at({i: L - 1}).times(weight)],
            relation="<=",
        )
        bounded = algebra(
            self._cost <= dearest, scope, self._first_path(), [longer, holder.at({i: 1}).times(p)]
        )
        spare = algebra(h <= h / p, scope).times(2)
        return algebra(goal, scope, adding=[bounded, spare])


def _closed_cost(last: int) -> Any:
    printed = h * (h + 1) / (2 * p) - h * (2 + q**h) / p**2 + (1 - q**h) * (p**3 - 2 * p + 3) / p**3
    return printed + last * (h + q - (1 - q ** (h + 1)) / p)


CLAIMS = [*Costs(PRINTED).claims(), *Costs(REPAIRED).claims()]
