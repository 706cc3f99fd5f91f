"""A pool is collusion-proof: neighbours that pose as one get a smaller share of it.

e_m is ratio^m, written as a recursion so that the ratio may be 0. D_m adds up the first m of them.
"""

from typing import Any

from sympy import Eq, Function

from qincheck.proofs import Fact, Theorem, algebra, given, induction, telescope, theory
from qincheck_mechanisms.pool import pool
from qincheck_mechanisms.proofs.chances import i, j, k, m, s
from qincheck_mechanisms.proofs.model import game, lemma, n, r

e, D = Function("e"), Function("D")
pot, ratio = map(theory.parameter, ("pot", "ratio"))

_e_starts = given(Eq(e(0), 1))
_e_is = given(Eq(e(m), ratio * e(m - 1)), [m >= 1], [m])
_D_starts = given(Eq(D(0), 0))
_D_is = given(Eq(D(m), D(m - 1) + e(m - 1)), [m >= 1], [m])
_r_is = given(Eq(r(i, s), pot * e(s) / D(i + s)), game.CELLS, [i, s])
DEFINITION = (_e_starts, _e_is, _D_starts, _D_is, _r_is)


@lemma("pool-weights-not-negative", e(m) >= 0, [m >= 0, ratio >= 0])
def _weight(goal: Any, scope: Any) -> Fact:
    return induction(goal, scope, m, 0, base=[_e_starts], using=[_e_is], weight=ratio)


@lemma("pool-weights-multiply", Eq(e(n + m), e(n) * e(m)), [n >= 0, m >= 0])
def _multiply(goal: Any, scope: Any) -> Fact:
    using = [_e_is, _e_is.at({m: n + m})]
    return induction(goal, scope, m, 0, base=[_e_starts], using=using, weight=ratio)


@lemma("pool-totals-rise", D(m) >= D(k), [k >= 0, k <= m, ratio >= 0])
def _rises(goal: Any, scope: Any) -> Fact:
    return induction(goal, scope, m, k, using=[_D_is], adding=[_weight.at({m: m - 1})])


@lemma("pool-totals-positive", D(m) > 0, [m >= 1, ratio >= 0])
def _positive(goal: Any, scope: Any) -> Fact:
    return algebra(goal, scope, [_D_is.at({m: 1}), _D_starts, _e_starts], [_rises.at({k: 1})])


_GROUP = D(k + s + 1) - D(s)


@lemma(
    "pool-group-outweighs",
    _GROUP * D(n) >= e(s) * D(n + k),
    [k >= 0, s >= 0, n >= 1, ratio >= 0],
)
def _outweighs(goal: Any, scope: Any) -> Fact:
    added = [_multiply.at({n: s, m: k}), _multiply.at({n: n - 1, m: k})]
    last = algebra(
        D(n) >= e(n - 1), scope, [_D_is.at({m: n}), _D_starts], [_rises.at({k: 0, m: n - 1})]
    )
    signs = [_weight.at({m: s}), _weight.at({m: k})]
    return induction(
        goal,
        scope,
        k,
        0,
        base=[_D_is.at({m: s + 1})],
        using=[*signs, _D_is.at({m: k + s + 1}), _D_is.at({m: n + k}), *added],
        adding=[last.times(e(s) * e(k))],
    )


@game.COLLUSION.lemma("pool-collusion-proof", [pot >= 0, ratio >= 0])
def _collusion(goal: Any, scope: Any) -> Fact:
    longer, shorter = D(i + k + s), D(i + s)
    signs = [_positive.at({m: i + k + s}), _positive.at({m: i + s})]
    each = [signs[0], _r_is.at({i: i + j, s: k + s - j}), _D_is.at({m: k + s - j + 1})]
    where = [*scope, longer > 0]
    total = telescope(game.T_is.statement.right, -pot * D(k + s - j) / longer, where, each)
    adding = [_outweighs.at({n: i + s}).times(pot / (longer * shorter))]
    return algebra(goal, scope, [*signs, game.T_is, total, _r_is], adding)


CLAIMS = [_weight, _multiply, _rises, _positive, _outweighs, _collusion]
THEOREMS = [
    Theorem(
        "pool",
        "collusion-proof",
        DEFINITION,
        CLAIMS,
        function=pool,
        ranges={"pot": "1..10000", "ratio": "0..1"},
    )
]
