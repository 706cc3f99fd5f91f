"""The payoffs under a table r, and what a proof of each property has to show.

This file and the givens of `branching` and `answers` are what every theorem trusts about the model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sympy import Eq, Function, Sum

from qincheck.paths.theory import answers, branching
from qincheck.paths.theory.answers import g, w
from qincheck.paths.theory.branching import lam
from qincheck.paths.theory.steps import Argument, h, i, j, k, lemma, p, q, s, t
from qincheck.proving.claims import Claim
from qincheck.proving.kernel import given

r, T, v = map(Function, "rTv")
relay_sp, relay_rw, relay_on_chain = map(Function, ("relay_sp", "relay_rw", "relay"))

CELLS = (i >= 1, s >= 0, i + s <= h)
ATTACKS = (i >= 1, k >= 0, s >= 0, i + k + s <= h)
HOLDERS = (i >= 1, k >= 0, i + k <= h)
# With more fakes than this, every answer lies past the depth and the relay earns nothing.
RELAYS = (i >= 1, k >= 0, i + k <= h - 1)
TWO_ANSWERS = (i >= 1, k >= 0, s >= 1, i + k + s <= h - 1)

T_is = given(Eq(T(i, k, s), Sum(r(i + j, k + s - j), (j, 0, k))), ATTACKS, [i, k, s])
v_is = given(Eq(v(i, k, s), w(i, k + s) * T(i, k, s)), ATTACKS, [i, k, s])
_heard = (t, 1, h - i - k)
relay_sp_is = given(Eq(relay_sp(i, k), Sum(lam(t) * v(i, k, t), _heard)), RELAYS, [i, k])
relay_rw_is = given(Eq(relay_rw(i, k), Sum(g(h - i - k, t) * T(i, k, t), _heard)), RELAYS, [i, k])
relay_on_chain_is = given(
    Eq(relay_on_chain(i, k), Sum(p * q ** (t - 1) * T(i, k, t), _heard)), RELAYS, [i, k]
)

GIVENS = (
    *branching.GIVENS,
    *answers.GIVENS,
    *(T_is, v_is, relay_sp_is, relay_rw_is, relay_on_chain_is),
)
SEQUENCES_OF_PAYOFFS = (T, v, relay_sp, relay_rw, relay_on_chain)


@dataclass(frozen=True)
class Goal:
    statement: object
    scope: tuple[object, ...]

    def lemma(self, name: str, ranges: Iterable[object] = ()) -> Callable[[Argument], Claim]:
        """Turns a proof of this goal into a claim, for parameters that satisfy `ranges`."""
        return lemma(name, self.statement, (*self.scope, *ranges))


@dataclass(frozen=True)
class Criterion:
    """A property holds if these goals do, provided that the model is as `trusted` says."""

    goals: tuple[Goal, ...]
    trusted: tuple[str, ...] = ()


PAYS = Goal(r(i, s) >= 0, CELLS)
NORMALIZED = Goal(r(i, s) >= 1, CELLS)
EX_POST = Goal(T(i, k, s) <= r(i, s), ATTACKS)
COLLUSION = Goal(T(i, k, s) >= r(i, s), ATTACKS)
HOLDERS_SP = Goal(v(i, k, 0) <= v(i, 0, 0), HOLDERS)
HOLDERS_RW = Goal(T(i, k, 0) <= r(i, 0), HOLDERS)
RELAYS_SP = Goal(relay_sp(i, k) <= relay_sp(i, 0), RELAYS)
RELAYS_RW = Goal(relay_rw(i, k) <= relay_rw(i, 0), RELAYS)
RELAYS_ON_CHAIN = Goal(relay_on_chain(i, k) <= relay_on_chain(i, 0), RELAYS)
WITHHOLDING_SP = Goal(v(i, k, s + 1) <= v(i, k, s), TWO_ANSWERS)
WITHHOLDING_RW = Goal(Eq(T(i, k, s + 1), T(i, k, s)), TWO_ANSWERS)
EACH_ANSWER_SP = Goal(v(i, k, s) <= v(i, 0, s), ATTACKS)

_CHAINS_SUFFICE = (
    "model: with no reward below 0, an agent's best attack is a chain of k fakes with its answer "
    "or its children at the end, and perhaps withholding"
)
_PAYOFFS_SP = (
    "model: under the shortest path, up to a positive factor that its level i fixes, an agent "
    "with k fakes expects v(i,k,s) from reporting an answer s hops below the last fake"
)
_PAYOFFS_RW = (
    "model: under the random walk, up to a positive factor that its level i fixes, an agent "
    "with k fakes expects T(i,k,s) from reporting an answer s hops below the last fake"
)
_BY_EACH_ANSWER = (
    "model: with no reward below 0, a relay that knows its children, wherever it hangs them, gains "
    "nothing if no answer that it could report with fakes is worth more than its honest report"
)
_ON_CHAIN = Criterion(
    (PAYS, HOLDERS_RW, RELAYS_ON_CHAIN),
    (
        _CHAINS_SUFFICE,
        "model: on a chain a relay has one child and hears at most one answer, which either rule "
        "selects; with k fakes a holder gets T(i,k,0) and a relay expects relay(i,k)",
    ),
)
_UNINFORMED = {
    "sp": Criterion(
        (PAYS, HOLDERS_SP, RELAYS_SP, WITHHOLDING_SP),
        (
            _CHAINS_SUFFICE,
            _PAYOFFS_SP,
            "model: a relay that reports all it hears expects relay_sp(i,k), and withholding adds "
            "nothing if v(i,k,s) does not rise with s",
        ),
    ),
    "rw": Criterion(
        (PAYS, HOLDERS_RW, RELAYS_RW, WITHHOLDING_RW),
        (
            _CHAINS_SUFFICE,
            _PAYOFFS_RW,
            "model: a relay that reports all it hears expects relay_rw(i,k), and withholding adds "
            "nothing if T(i,k,s) is the same for every s >= 1",
        ),
    ),
}
BY_EACH_ANSWER = {
    "sp": Criterion(
        (PAYS, EACH_ANSWER_SP, WITHHOLDING_SP),
        (_PAYOFFS_SP, f"{_BY_EACH_ANSWER}, which is worth as much as its shallowest answer"),
    ),
    "rw": Criterion(
        (PAYS, EX_POST, WITHHOLDING_RW),
        (_PAYOFFS_RW, f"{_BY_EACH_ANSWER}, which is worth a mean over the answers it hears"),
    ),
}
HOLDERS_ALONE_RW = Criterion((PAYS, HOLDERS_RW), (_CHAINS_SUFFICE, _PAYOFFS_RW))
OF_THE_TABLE = {
    "sybil-proof-ex-post": Criterion((EX_POST,)),
    "collusion-proof": Criterion((COLLUSION,)),
    "normalized": Criterion((NORMALIZED,)),
}
IN_EXPECTATION = ("sybil-proof", "sybil-proof-informed", "sybil-proof-spread")


def criterion(property: str, selection: str, offspring: str) -> Criterion:
    """What suffices for a property, on `any` offspring or on a `chain`."""
    if property in OF_THE_TABLE:
        return OF_THE_TABLE[property]
    if offspring == "chain":
        return _ON_CHAIN
    return (_UNINFORMED if property == "sybil-proof" else BY_EACH_ANSWER)[selection]
