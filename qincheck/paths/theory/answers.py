"""What follows from log-concavity, about the chances F, w and g."""

from __future__ import annotations

from sympy import Eq, Function, Sum

from qincheck.paths.theory.branching import lam, log_concave, p_positive, positive_at, q_positive
from qincheck.paths.theory.steps import h, i, k, lemma, m, n, p, q, s, t
from qincheck.proving.kernel import Fact, algebra, given, induction, peel
from qincheck.proving.statements import Scope, Statement

F, w, g = map(Function, "Fwg")

F_starts = given(Eq(F(0), 0))
F_is = given(Eq(F(m), F(m - 1) + lam(m)), [m >= 1], [m])
w_is = given(Eq(w(i, m), lam(i + m) / lam(m)), [i >= 0, m >= 0], [i, m])
# Under the random walk, from a node with m levels below it: some child reports, and the walk
# takes one that holds the answer or one that passes it up.
_taken = F(m) / (p + q * F(m - 1))
_g_starts = given(Eq(g(m, 1), p * _taken), [m >= 1], [m])
_g_is = given(Eq(g(m, s), q * _taken * g(m - 1, s - 1)), [s >= 2, s <= m], [m, s])

GIVENS = (F_starts, F_is, w_is, _g_starts, _g_is)


@lemma("F-rises", F(k) <= F(m), [k >= 0, k <= m])
def F_rises(goal: Statement, scope: Scope) -> Fact:
    return induction(goal, scope, m, k, using=[F_is, *positive_at(m)])


@lemma("F-not-negative", F(m) >= 0, [m >= 0])
def F_not_negative(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, [F_starts], [F_rises.at({k: 0})])


@lemma("w-positive", w(i, m) > 0, [i >= 0, m >= 0])
def w_positive(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, [*positive_at(m, i + m), w_is])


@lemma(
    "w-falls",
    w(i, m) <= w(i, k),
    [i >= 0, k >= 0, k <= m],
    "Under the shortest path, a deeper answer is no likelier to be selected.",
)
def w_falls(goal: Statement, scope: Scope) -> Fact:
    return induction(
        goal,
        scope,
        m,
        k,
        using=[*positive_at(m, m - 1), w_is, w_is.at({m: m - 1})],
        adding=[log_concave.at({m: i + m - 1, k: m - 1}).times(1 / (lam(m) * lam(m - 1)))],
    )


@lemma("F-log-concave", F(k) * lam(m + 1) <= F(m) * lam(k + 1), [k >= 0, k <= m])
def F_log_concave(goal: Statement, scope: Scope) -> Fact:
    # Each term of F_k is matched with the one m - k levels further down in F_m.
    shift = m - k
    matched = induction(
        F(n) * lam(m + 1) <= F(n + shift) * lam(k + 1),
        [*scope, n >= 0, n <= k],
        n,
        0,
        base=[F_starts, F_not_negative.at({m: shift}), *positive_at(k + 1)],
        using=[
            *positive_at(n, k + 1),
            F_is.at({m: n}),
            F_is.at({m: n + shift}),
            w_is.at({i: shift, m: n}),
            w_is.at({i: shift, m: k + 1}),
        ],
        adding=[w_falls.at({i: shift, m: k + 1, k: n}).times(lam(n) * lam(k + 1))],
    )
    return algebra(goal, scope, adding=[matched.at({n: k})])


@lemma(
    "tail-ratio-falls",
    (F(h) - F(m)) * lam(k + 1) <= (F(h) - F(k)) * lam(m + 1),
    [k >= 0, k <= m, m <= h],
    "t_i = (F_h - F_i)/lambda_{i+1} never rises with the level i.",
)
def tail_falls(goal: Statement, scope: Scope) -> Fact:
    shift = m - k
    matched = induction(
        (F(n) - F(m)) * lam(k + 1) <= (F(n - shift) - F(k)) * lam(m + 1),
        [*scope, n >= m],
        n,
        m,
        using=[
            *positive_at(n - shift, k + 1),
            F_is.at({m: n}),
            F_is.at({m: n - shift}),
            w_is.at({i: shift, m: n - shift}),
            w_is.at({i: shift, m: k + 1}),
        ],
        adding=[w_falls.at({i: shift, m: n - shift, k: k + 1}).times(lam(n - shift) * lam(k + 1))],
    )
    rest = F_rises.at({k: h - shift, m: h}).times(lam(m + 1))
    return algebra(goal, scope, positive_at(m + 1), [matched.at({n: h}), rest])


@lemma(
    "walk-ends-somewhere",
    Eq(Sum(g(m, t), (t, 1, m)), F(m)),
    [m >= 0],
    "The random walk selects an answer whenever there is one.",
)
def walk_ends(goal: Statement, scope: Scope) -> Fact:
    passed_up = F_not_negative.at({m: m - 1}).times(q)
    signs = [algebra(p + q * F(m - 1) > 0, [m >= 1], [p_positive, q_positive], [passed_up])]
    longer, shorter = Sum(g(m, t), (t, 1, n)), Sum(g(m - 1, t), (t, 1, n - 1))
    one_step_down = induction(
        Eq(longer, _taken * (p + q * shorter)),
        [n >= 1, n <= m],
        n,
        1,
        base=[*signs, _g_starts],
        using=[*signs, peel(longer), peel(shorter), _g_is.at({s: n})],
    )
    using = [*signs, one_step_down.at({n: m})]
    return induction(goal, scope, m, 0, base=[F_starts], using=using, weight=q * _taken)


LEMMAS = (F_rises, F_not_negative, w_positive, w_falls, F_log_concave, tail_falls, walk_ends)
