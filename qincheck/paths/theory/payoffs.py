"""Steps from a table to its payoffs that several theorems share.

Each takes proved claims about the table r, and returns a claim named after the theorem. `ranges`
are conditions on the table's parameters.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Eq, Sum

from qincheck.paths.theory import game
from qincheck.paths.theory.answers import F, g, w, w_falls, w_positive, walk_ends
from qincheck.paths.theory.game import RELAYS, T, T_is, r, relay_rw, v_is
from qincheck.paths.theory.steps import h, i, j, k, lemma, m, n, s, t, termwise
from qincheck.proving.claims import Claim
from qincheck.proving.kernel import Fact, algebra, induction, telescope
from qincheck.proving.statements import Scope, Statement


def alone(hops: object) -> Fact:
    """Without fakes, an agent collects its own reward."""
    return algebra(Eq(T(i, 0, s), r(i, s)), game.CELLS, [T_is.at({k: 0})]).at({s: hops})


def collects_something(name: str, pays: Claim, ranges: Sequence[object] = ()) -> Claim:
    @lemma(f"{name}-collects-something", T(i, k, s) >= 0, [*game.ATTACKS, *ranges])
    def claim(goal: Statement, scope: Scope) -> Fact:
        each = pays.at({i: i + j, s: k + s - j})
        total = telescope(T_is.statement.right, 0, scope, [each], relation=">=")
        return algebra(goal, scope, [T_is], [total])

    return claim


def holders_sp(name: str, pays: Claim, holders: Claim, ranges: Sequence[object] = ()) -> Claim:
    """A holder that collects no more with fakes is also less often selected."""

    @game.HOLDERS_SP.lemma(f"{name}-holders-sp", ranges)
    def claim(goal: Statement, scope: Scope) -> Fact:
        values = [v_is.at({s: 0}), v_is.at({k: 0, s: 0}), alone(0)]
        return algebra(
            goal,
            scope,
            [*values, w_positive.at({m: k}), pays.at({s: 0})],
            [holders.at({s: 0}).times(w(i, k)), w_falls.at({m: k, k: 0}).times(r(i, 0))],
        )

    return claim


def withholding_sp(
    name: str, collects: Claim, falls: Claim, ranges: Sequence[object] = ()
) -> Claim:
    """A deeper answer that pays no more is also less often selected."""

    @game.WITHHOLDING_SP.lemma(f"{name}-withholding-sp", ranges)
    def claim(goal: Statement, scope: Scope) -> Fact:
        deeper = k + s + 1
        no_more = algebra(T(i, k, s + 1) <= T(i, k, s), scope, [falls.fact])
        return algebra(
            goal,
            scope,
            [v_is, v_is.at({s: s + 1}), w_positive.at({m: deeper}), collects.fact],
            [no_more.times(w(i, deeper)), w_falls.at({m: deeper, k: k + s}).times(T(i, k, s))],
        )

    return claim


def flat_relay_payoff(name: str, flat: Claim) -> Claim:
    """Under the random walk, for a relay that collects the same from every answer."""

    @lemma(f"{name}-relay-payoff-rw", Eq(relay_rw(i, k), T(i, k, 1) * F(h - i - k)), RELAYS)
    def claim(goal: Statement, scope: Scope) -> Fact:
        room = h - i - k
        same = induction(
            Eq(T(i, k, s), T(i, k, 1)),
            [*scope, s >= 1, s <= room],
            s,
            1,
            using=[flat.at({s: s - 1})],
        )
        total = Eq(game.relay_rw_is.statement.right, T(i, k, 1) * Sum(g(room, t), (t, 1, room)))
        sums = termwise(total, scope, [same.at({s: n})])
        return algebra(goal, scope, [game.relay_rw_is, walk_ends.at({m: room})], [sums])

    return claim
