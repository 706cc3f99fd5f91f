"""One step is enough: a table that one fake cannot beat after the fact resists any number.

These theorems are about any table r. Whoever cites one has to prove its hypotheses.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from sympy import Eq, Sum

from qincheck.paths.theory import game, payoffs
from qincheck.paths.theory.answers import F, F_not_negative, F_rises, w, w_falls, w_positive
from qincheck.paths.theory.branching import lam, positive_at
from qincheck.paths.theory.conclusions import conclude
from qincheck.paths.theory.game import CELLS, TWO_ANSWERS, Criterion, T, T_is, r, v, v_is
from qincheck.paths.theory.steps import h, i, j, k, lemma, m, n, s, t, termwise
from qincheck.proving.claims import Claim, Proof
from qincheck.proving.kernel import Fact, algebra, given, induction, peel
from qincheck.proving.statements import Expr, Scope, Statement, scope_text

NOT_NEGATIVE = given(r(i, s) >= 0, CELLS, [i, s])
STEP = given(r(i, s) >= r(i, s + 1) + r(i + 1, s), [i >= 1, s >= 0, i + s <= h - 1], [i, s])
FLAT = given(Eq(r(i, s + 1), r(i, s)), [i >= 1, s >= 1, i + s <= h - 1], [i, s])
MERGING = given(r(i, m) + r(i + 1, s) >= r(i, s), [i >= 1, s >= 0, s < m, i + m <= h], [i, m, s])
HYPOTHESES = (NOT_NEGATIVE, STEP)


def _run(hops: Expr, last: Expr) -> Expr:
    """The first terms of a T whose answer lies this many hops below the agent."""
    return Sum(r(i + j, hops - j), (j, 0, last))


@game.PAYS.lemma("one-step-pays")
def _pays(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, [NOT_NEGATIVE])


def _further_pays_less(last: Expr, scope: Scope) -> Fact:
    cell = {i: i + n, s: k + s - n}
    below = NOT_NEGATIVE.at({i: i + n + 1, s: k + s - n})
    return termwise(_run(k + s + 1, last) <= _run(k + s, last), scope, [below], [STEP.at(cell)])


@lemma(
    "one-step-one-more-fake", T(i, k + 1, s) <= T(i, k, s), [i >= 1, k >= 0, s >= 0, i + k + s < h]
)
def _one_more_fake(goal: Statement, scope: Scope) -> Fact:
    ends = [peel(_run(k + s + 1, k + 1)), peel(_run(k + s + 1, k)), peel(_run(k + s, k))]
    adding = [_further_pays_less(k - 1, scope), STEP.at({i: i + k})]
    return algebra(goal, scope, [T_is, T_is.at({k: k + 1}), *ends], adding)


@game.EX_POST.lemma("one-step-ex-post")
def _ex_post(goal: Statement, scope: Scope) -> Fact:
    step = _one_more_fake.at({k: k - 1})
    return induction(goal, scope, k, 0, base=[payoffs.alone(s)], adding=[step])


@game.HOLDERS_RW.lemma("one-step-holders")
def _holders(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, adding=[_ex_post.at({s: 0})])


@lemma("one-step-one-more-hop", T(i, k, s + 1) <= T(i, k, s), TWO_ANSWERS)
def _one_more_hop(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, [T_is, T_is.at({s: s + 1})], [_further_pays_less(k, scope)])


@game.EACH_ANSWER_SP.lemma("one-step-each-answer-sp")
def _each_answer(goal: Statement, scope: Scope) -> Fact:
    return algebra(
        goal,
        scope,
        [v_is, v_is.at({k: 0}), payoffs.alone(s), w_positive.at({m: k + s}), NOT_NEGATIVE],
        [_ex_post.fact.times(w(i, k + s)), w_falls.at({m: k + s, k: s}).times(r(i, s))],
    )


@game.HOLDERS_SP.lemma("one-step-holders-sp")
def _holders_sp(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, adding=[_each_answer.at({s: 0})])


@game.RELAYS_SP.lemma("one-step-relays-sp")
def _relays_sp(goal: Statement, scope: Scope) -> Fact:
    def heard(fakes: Expr, last: Expr) -> Expr:
        return Sum(lam(t) * v(i, fakes, t), (t, 1, last))

    room = h - i - k
    each = _each_answer.at({s: n}).times(lam(n))
    within_reach = termwise(heard(k, room) <= heard(0, room), scope, positive_at(n), [each])
    signs = [*positive_at(n), w_positive.at({m: n}), NOT_NEGATIVE.at({s: n})]
    lost = induction(
        heard(0, room) <= heard(0, n),
        [*scope, n >= room, n <= h - i],
        n,
        room,
        using=[peel(heard(0, n)), v_is.at({k: 0, s: n}), payoffs.alone(n), *signs],
    )
    relays = [game.relay_sp_is, game.relay_sp_is.at({k: 0})]
    return algebra(goal, scope, relays, [within_reach, lost.at({n: h - i})])


_collects = payoffs.collects_something("one-step", _pays)
_withholding_sp = payoffs.withholding_sp("one-step", _collects, _one_more_hop)


@game.WITHHOLDING_RW.lemma("one-step-withholding-rw")
def _withholding_rw(goal: Statement, scope: Scope) -> Fact:
    each = FLAT.at({i: i + n, s: k + s - n})
    sums = termwise(Eq(_run(k + s + 1, k), _run(k + s, k)), scope, [each])
    return algebra(goal, scope, [T_is, T_is.at({s: s + 1})], [sums])


_relay_payoff = payoffs.flat_relay_payoff("one-step", _withholding_rw)


@game.RELAYS_RW.lemma("one-step-relays-rw")
def _relays_rw(goal: Statement, scope: Scope) -> Fact:
    room = h - i - k
    relays = [_relay_payoff.fact, _relay_payoff.at({k: 0}), payoffs.alone(1)]
    return algebra(
        goal,
        scope,
        [*relays, F_not_negative.at({m: room}), NOT_NEGATIVE.at({s: 1})],
        [_ex_post.at({s: 1}).times(F(room)), F_rises.at({k: room, m: h - i}).times(r(i, 1))],
    )


@game.COLLUSION.lemma("merging-never-pays")
def _never_merge(goal: Statement, scope: Scope) -> Fact:
    # The group grows upward from level m.
    below = Sum(r(i + j + 1, k + s - j - 1), (j, 0, n - 1))
    shifted = induction(
        Eq(_run(k + s, n), r(i, k + s) + below),
        [n >= 0],
        n,
        0,
        using=[peel(_run(k + s, n)), peel(below)],
    )
    top_first = algebra(
        Eq(T(i, k, s), r(i, k + s) + T(i + 1, k - 1, s)),
        [*scope, k >= 1],
        [T_is, T_is.at({i: i + 1, k: k - 1})],
        [shifted.at({n: k})],
    )
    grown = induction(
        T(i, m - i, s) >= r(i, s),
        [i >= 1, i <= m, s >= 0, m + s <= h],
        i,
        m,
        downward=True,
        base=[payoffs.alone(s).at({i: m})],
        using=[top_first.at({k: m - i})],
        adding=[MERGING.at({m: m - i + s})],
    )
    return algebra(goal, scope, adding=[grown.at({m: i + k})])


LEMMAS = (
    *(_pays, _one_more_fake, _ex_post, _holders, _one_more_hop, _each_answer, _holders_sp),
    *(_relays_sp, _collects, _withholding_sp, _withholding_rw, _relay_payoff, _relays_rw),
    _never_merge,
)
_ON_CHAINS = "model: on a chain at most one answer is reported, so the two selection rules agree"


@cache
def one_step(
    property: str,
    selection: str,
    offspring: str = "any",
    holders_only: bool = False,
    flat: bool = False,
) -> Proof | None:
    """That `HYPOTHESES`, and `FLAT` if `flat`, give a sybil property. None if they do not."""
    hypotheses: Sequence[Fact] = HYPOTHESES
    where = "on every offspring, under the shortest path"
    if property == "sybil-proof-ex-post":
        criterion, where = game.OF_THE_TABLE[property], "whatever the setting"
    elif property not in game.IN_EXPECTATION:
        return None
    elif selection == "sp":
        criterion = game.criterion(property, "sp", "any")
    elif offspring == "chain":
        criterion, where = game.criterion(property, "sp", "any"), "on chains"
        criterion = replace(criterion, trusted=(*criterion.trusted, _ON_CHAINS))
    elif holders_only:
        criterion, where = game.HOLDERS_ALONE_RW, "for holders, under the random walk"
    elif flat:
        criterion, hypotheses = game.criterion(property, "rw", "any"), (*HYPOTHESES, FLAT)
        where = "on every offspring, under the random walk"
    else:
        return None
    return _implication("one-step", hypotheses, f"{property} {where}", criterion, LEMMAS)


@cache
def merging() -> Proof:
    """That `MERGING` makes a table collusion-proof."""
    criterion = game.OF_THE_TABLE["collusion-proof"]
    return _implication("merging", [MERGING], "collusion-proof", criterion, LEMMAS)


def _implication(
    name: str, hypotheses: Sequence[Fact], what: str, criterion: Criterion, claims: Sequence[Claim]
) -> Proof:
    conditions = "; ".join(f"{f.statement} for {scope_text(f.scope)}" for f in hypotheses)
    proof = conclude(name, f"if {conditions}, then r is {what}", criterion, claims, hypotheses)
    stated = {text for fact in hypotheses for text in fact.givens}
    return replace(proof, givens=tuple(text for text in proof.givens if text not in stated))
