"""Direct referral on a chain: its definitions, the recursion for R, and the closed forms."""

from __future__ import annotations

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
from qincheck_mechanisms.proofs import shape
from qincheck_mechanisms.proofs.chances import CHANCE, P_CLOSED, P_IS, P, h, i, j, k, m, p, q, s, t

INNER = [i >= 1, i <= h - 1, *CHANCE]


class Chain:
    """The mechanism with r(h-1, 1) = `last`: 0 by the printed formula, 1 after the repair."""

    def __init__(self, name: str, last: int) -> None:
        self.name, self.last = name, last
        # The tag keeps the printed mechanism's sequences apart, although they print alike.
        tag = {"mechanism": name} if name == "printed" else {}
        self.r, self.R, self.T = (Function(letter, **tag) for letter in "rRT")
        self._define()
        self._state_recursion()
        self._state_closed_forms()

    def claims(self) -> list[Claim]:
        return [
            self.R_split,
            self.R_top,
            self.recursion,
            self.R_closed,
            self.referral_from_R,
            self.referral_closed,
            self.holder_closed,
            self.holder_collects,
        ]

    def claim(self, name: str, statement: Any, scope: Any, proof: Any, **more: str) -> Claim:
        return Claim(f"{self.name}-{name}", statement, scope, proof, **more)

    def _define(self) -> None:
        r, R = self.r, self.R
        self.relayed = Sum(r(i, t) * p * q ** (t - 1), (t, 1, h - i))
        self.referrals = Sum(r(t, 1), (t, i, h - 1))
        self.run = Sum(r(i + j, k + s - j), (j, 0, k))
        self.R_is = given(Eq(R(i), self.relayed), [i >= 1, i <= h], [i])
        self.one_is = given(Eq(r(i, s), 1), [i >= 1, s >= 2, i + s <= h], [i, s])
        self.holder_is = given(Eq(r(i, 0), self.referrals + 1), [i >= 1, i <= h], [i])
        self.T_is = given(
            Eq(self.T(i, k, s), self.run), [i >= 1, k >= 0, s >= 0, i + k + s <= h], [i, k, s]
        )
        self.top = h - 1 if self.name == "printed" else h - 2
        self.referral_is = given(
            Eq(r(i, 1), R(i + 1) / p + P(h - i - 1)), [i >= 1, i <= self.top], [i]
        )

    @property
    def definition(self) -> list[Fact]:
        rewards = [self.one_is, self.holder_is, self.referral_is, *self._last_referral()[:1]]
        return [P_IS, self.R_is, *rewards]

    def _last_referral(self) -> list[Fact]:
        """What gives r(h-1, 1) its value."""
        if self.name != "printed":
            return [given(Eq(self.r(h - 1, 1), self.last), [h >= 2])]
        return [self.referral_is.at({i: h - 1}), self.R_is.at({i: h}), P_CLOSED.at({m: 0})]

    def _state_recursion(self) -> None:
        r, R = self.r, self.R

        def split(goal: Any, scope: Any) -> Fact:
            beyond = Sum(self.relayed.function, (t, 2, h - i))
            ones = telescope(beyond, -(q**t), scope, [self.one_is.at({s: t})])
            facts = [self.R_is, peel(self.relayed, first=True), ones, P_CLOSED.at({m: h - i - 1})]
            return algebra(goal, scope, facts)

        self.R_split = self.claim(
            "R-split",
            Eq(R(i), p * r(i, 1) + q * P(h - i - 1)),
            INNER,
            split,
            remark="R_i is what an honest relay at level i expects.",
        )
        self.R_top = self.claim(
            "R-base",
            Eq(R(h - 1), self.last * p),
            [h >= 2, *CHANCE],
            lambda goal, scope: algebra(
                goal,
                scope,
                [self.R_split.at({i: h - 1}), *self._last_referral(), P_CLOSED.at({m: 0})],
            ),
        )
        self.recursion = self.claim(
            "recursion",
            Eq(R(i), R(i + 1) + P(h - i - 1)),
            [i >= 1, i <= self.top, *CHANCE],
            lambda goal, scope: algebra(goal, scope, [self.R_split.fact, self.referral_is]),
        )

    def _state_closed_forms(self) -> None:
        r, R, below = self.r, self.R, h - i

        def found() -> Fact:
            return P_CLOSED.at({m: below - 1})

        self.R_closed = self.claim(
            "R-closed-form",
            Eq(R(i), below - (1 - q**below) / p + self.last * p),
            INNER,
            lambda goal, scope: induction(
                goal,
                scope,
                i,
                h - 1,
                downward=True,
                base=[self.R_top.fact],
                using=[self.recursion.fact, found()],
            ),
        )
        self.referral_from_R = self.claim(
            "referral-from-R",
            Eq(r(i, 1), (R(i) - q * P(below - 1)) / p),
            INNER,
            lambda goal, scope: algebra(goal, scope, [self.R_split.fact]),
        )
        referral = (below - 1) / p - (1 - p**2) * (1 - q ** (below - 1)) / p**2 + self.last
        self.referral_closed = self.claim(
            "referral-closed-form",
            Eq(r(i, 1), referral),
            INNER,
            lambda goal, scope: algebra(
                goal, scope, [self.referral_from_R.fact, self.R_closed.fact, found()]
            ),
        )
        holder = (
            1
            + self.last * below
            + below * (below - 1) / (2 * p)
            - (1 - p**2) * (below - (1 - q**below) / p) / p**2
        )

        def summed(goal: Any, scope: Any) -> Fact:
            partial = antidifference(referral.xreplace({i: t}), t)
            total = telescope(self.referrals, partial, scope, [self.referral_closed.at({i: t})])
            return algebra(goal, scope, [self.holder_is, total])

        self.holder_closed = self.claim(
            "holder-closed-form", Eq(r(i, 0), holder), [i >= 1, i <= h, *CHANCE], summed
        )
        self.holder_collects = self.claim(
            "holder-collects",
            Eq(self.T(i, k, 0), k - 1 + r(i + k - 1, 1) + r(i + k, 0)),
            [i >= 1, k >= 1, i + k <= h, *CHANCE],
            lambda goal, scope: algebra(goal, scope, self.collected(0, 2, scope)),
            remark="T(i,k,s) is what level i and its k fakes collect, s hops above the answer.",
        )

    def collected(self, hops: Any, special: int, scope: Any) -> list[Fact]:
        """T(i, k, hops) as its last few terms and a run of ones."""
        return shape.collected(hops, special, scope, self.T_is, self.one_is)


PRINTED = Chain("printed", 0)
REPAIRED = Chain("repaired", 1)
