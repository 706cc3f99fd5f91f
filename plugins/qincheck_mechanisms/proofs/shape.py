"""What the referral mechanisms share: they pay 1 to everyone beyond one hop."""

from typing import Any

from sympy import Eq, Sum

from qincheck.proofs import Claim, Fact, algebra, given, induction, peel, telescope
from qincheck_mechanisms.proofs.chances import h, i, j, k, s, t
from qincheck_mechanisms.proofs.model import T, game, lam, lemma, n, payoffs, r, termwise, w

ONE = given(Eq(r(i, s), 1), [i >= 1, s >= 2, i + s <= h], [i, s])
WITH_FAKES = (i >= 1, k >= 1, i + k <= h)
INNER = (i >= 1, i <= h - 1)


def collected(hops: Any, special: int, scope: Any, T_is: Fact, one_is: Fact) -> list[Fact]:
    """T(i, k, hops) as its last few terms and a run of ones."""
    term = T_is.statement.right.function.xreplace({s: hops})
    peeled = [peel(Sum(term, (j, 0, k - count))) for count in range(special)]
    one = one_is.at({i: i + j, s: k + hops - j})
    ones = telescope(Sum(term, (j, 0, k - special)), j, scope, [one])
    return [T_is.at({s: hops}), *peeled, ones]


def _collects(name: str, hops: Any, special: int, total: Any, scope: Any) -> Claim:
    def proof(goal: Any, scope: Any) -> Fact:
        return algebra(goal, scope, collected(hops, special, scope, game.T_is, ONE))

    return Claim(f"referral-{name}", Eq(T(i, k, hops), total), scope, proof)


HOLDER = _collects("holder-collects", 0, 2, k - 1 + r(i + k - 1, 1) + r(i + k, 0), WITH_FAKES)
ONE_HOP = _collects("one-hop-collects", 1, 1, k + r(i + k, 1), game.RELAYS)
FARTHER = _collects("farther-collects", s, 0, k + 1, [i >= 1, k >= 0, s >= 2, i + k + s <= h])


def beyond_one_hop(fakes: Any) -> Any:
    """In proportion to the chance of relaying the selected answer from two hops or more."""
    return Sum(lam(t) * w(i, fakes + t), (t, 2, h - i - fakes))


def with_fakes(fakes: Any) -> Any:
    one_hop = lam(1) * w(i, fakes + 1) * (fakes + r(i + fakes, 1))
    return one_hop + (fakes + 1) * beyond_one_hop(fakes)


@lemma("referral-relay-payoff", Eq(game.relay_sp(i, k), with_fakes(k)), game.RELAYS)
def relay_payoff(goal: Any, scope: Any) -> Fact:
    heard = game.relay_sp_is.statement.right
    farther = termwise(
        Eq(Sum(heard.function, (t, 2, h - i - k)), (k + 1) * beyond_one_hop(k)),
        scope,
        [game.v_is.at({s: n}), FARTHER.at({s: n})],
    )
    first = [peel(heard, first=True), game.v_is.at({s: 1}), ONE_HOP.fact]
    return algebra(goal, scope, [game.relay_sp_is, *first, farther])


def at_least_one(
    name: str, holder: Fact | Claim, referral: Fact | Claim, ranges: Any = ()
) -> list[Claim]:
    """That no reward is below 1, and so none below 0, from the holder's and the referral's."""

    @game.NORMALIZED.lemma(f"{name}-normalized", ranges)
    def normalized(goal: Any, scope: Any) -> Fact:
        relays = induction(
            goal, [*scope, s >= 1], s, 1, base=[referral.at({})], using=[ONE], weight=0
        )
        return induction(goal, scope, s, 0, base=[holder.at({})], adding=[relays], weight=0)

    @game.PAYS.lemma(f"{name}-pays", ranges)
    def pays(goal: Any, scope: Any) -> Fact:
        return algebra(goal, scope, adding=[normalized.fact])

    return [normalized, pays]


def no_withholding(name: str, pays: Claim, referral: Fact | Claim, ranges: Any = ()) -> list[Claim]:
    """From r(i,1) >= 1: the nearest answer pays most, and is the likeliest to be selected."""

    @lemma(f"{name}-one-more-hop", T(i, k, s + 1) <= T(i, k, s), [*game.TWO_ANSWERS, *ranges])
    def falls(goal: Any, scope: Any) -> Fact:
        return induction(
            goal,
            scope,
            s,
            1,
            base=[ONE_HOP.fact, FARTHER.at({s: 2}), referral.at({i: i + k})],
            using=[FARTHER.fact, FARTHER.at({s: s + 1})],
            weight=0,
        )

    collects = payoffs.collects_something(name, pays, ranges)
    return [falls, collects, payoffs.withholding_sp(name, collects, falls, ranges)]


CLAIMS = [HOLDER, ONE_HOP, FARTHER, relay_payoff]
