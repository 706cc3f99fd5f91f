"""λ is positive and log-concave, for an offspring of any degree d.

z_m is the chance that one child brings no answer from within m hops of its parent. The ratio
λ_{m+1}/λ_m is q times the slope of Ψ between z_m and z_{m+1}. That slope rises with both of its
ends, and z falls.
"""

from __future__ import annotations

from sympy import Eq, Function, Sum, Symbol, symbols

from qincheck.paths.theory.steps import j, k, lemma, m, n, p, q, termwise
from qincheck.proving.kernel import Fact, algebra, given, induction, peel, telescope
from qincheck.proving.statements import Expr, Scope, Statement

d = Symbol("d", integer=True)
x, y, X, Y = symbols("x y X Y", real=True)
c, Psi, z, lam, sigma, S = map(Function, ("c", "Psi", "z", "lambda", "sigma", "S"))

p_positive, q_positive = given(p > 0), given(p < 1)
_grows = given(d >= 1)
_chance = given(c(m) >= 0, [m >= 0, m <= d], [m])
_degree = given(c(d) > 0)
_chances_add_up = given(Eq(Sum(c(j), (j, 0, d)), 1))


def _generating(at: Expr, last: Expr = d) -> Expr:
    return Sum(c(j) * at**j, (j, 0, last))


def _slope(one: Expr, other: Expr, last: Expr = d) -> Expr:
    return Sum(c(j) * sigma(j, one, other), (j, 0, last))


_Psi_is = given(Eq(Psi(x), _generating(x)), [x > 0], [x])
_z_starts = given(Eq(z(0), 1))
_z_is = given(Eq(z(m), q * Psi(z(m - 1))), [m >= 1], [m])
_lambda_is = given(Eq(lam(m), (z(m) - z(m + 1)) / q), [m >= 0], [m])
_sigma_starts = given(Eq(sigma(0, x, y), 0), [], [x, y])
_sigma_is = given(
    Eq(sigma(m, x, y), y * sigma(m - 1, x, y) + x ** (m - 1)), [m >= 1, x > 0], [m, x, y]
)
_S_is = given(Eq(S(x, y), _slope(x, y)), [], [x, y])

GIVENS = (
    *(p_positive, q_positive, _grows, _chance, _degree, _chances_add_up),
    *(_Psi_is, _z_starts, _z_is, _lambda_is, _sigma_starts, _sigma_is, _S_is),
)

_POSITIVE = [x > 0, y > 0]
_BELOW = [*_POSITIVE, x <= X, y <= Y]
_LARGER = {x: X, y: Y}


@lemma("sigma-is-a-slope", Eq((x - y) * sigma(m, x, y), x**m - y**m), [m >= 0, *_POSITIVE])
def _sigma_is_a_slope(goal: Statement, scope: Scope) -> Fact:
    return induction(goal, scope, m, 0, base=[_sigma_starts], using=[_sigma_is], weight=y)


@lemma("sigma-not-negative", sigma(m, x, y) >= 0, [m >= 0, *_POSITIVE])
def _sigma_not_negative(goal: Statement, scope: Scope) -> Fact:
    return induction(goal, scope, m, 0, base=[_sigma_starts], using=[_sigma_is], weight=y)


@lemma("sigma-rises", sigma(m, x, y) <= sigma(m, X, Y), [m >= 0, *_BELOW])
def _sigma_rises(goal: Statement, scope: Scope) -> Fact:
    powers = induction(x**m <= X**m, scope, m, 0, weight=x)
    return induction(
        goal,
        scope,
        m,
        0,
        base=[_sigma_starts, _sigma_starts.at(_LARGER)],
        using=[_sigma_is, _sigma_is.at(_LARGER)],
        adding=[powers.at({m: m - 1}), _sigma_not_negative.at({m: m - 1}).times(Y - y)],
        weight=Y,
    )


@lemma("Psi-positive", Psi(x) > 0, [x > 0])
def _Psi_positive(goal: Statement, scope: Scope) -> Fact:
    where = [*scope, d >= 1]
    rest = telescope(_generating(x, d - 1), 0, where, [_chance.at({m: j})], relation=">=")
    return algebra(goal, scope, [_grows, _Psi_is, peel(_generating(x)), _degree], [rest])


@lemma("S-is-the-slope-of-Psi", Eq((x - y) * S(x, y), Psi(x) - Psi(y)), _POSITIVE)
def _S_is_a_slope(goal: Statement, scope: Scope) -> Fact:
    sums = termwise(
        Eq((x - y) * _slope(x, y), _generating(x) - _generating(y)),
        [*scope, d >= 1],
        adding=[_sigma_is_a_slope.at({m: n}).times(c(n))],
    )
    return algebra(goal, scope, [_grows, _S_is, _Psi_is, _Psi_is.at({x: y})], [sums])


@lemma("S-positive", S(x, y) > 0, _POSITIVE)
def _S_positive(goal: Statement, scope: Scope) -> Fact:
    where = [*scope, d >= 1]
    signs = [_chance.at({m: j}), _sigma_not_negative.at({m: j})]
    rest = telescope(_slope(x, y, d - 1), 0, where, signs, relation=">=")
    last = algebra(
        sigma(d, x, y) > 0, where, [_sigma_is.at({m: d}), _sigma_not_negative.at({m: d - 1})]
    )
    return algebra(goal, scope, [_grows, _S_is, peel(_slope(x, y)), _degree, last], [rest])


@lemma("S-rises", S(x, y) <= S(X, Y), _BELOW)
def _S_rises(goal: Statement, scope: Scope) -> Fact:
    sums = termwise(
        _slope(x, y) <= _slope(X, Y),
        [*scope, d >= 1],
        [_chance.at({m: n})],
        [_sigma_rises.at({m: n}).times(c(n))],
    )
    return algebra(goal, scope, [_grows, _S_is, _S_is.at(_LARGER)], [sums])


@lemma("z-positive", z(m) > 0, [m >= 0])
def _z_positive(goal: Statement, scope: Scope) -> Fact:
    using = [q_positive, _Psi_positive.at({x: z(m - 1)}), _z_is]
    return induction(goal, scope, m, 0, base=[_z_starts], using=using, weight=0)


def _between(level: Expr) -> dict[Expr, Expr]:
    return {x: z(level), y: z(level + 1)}


def _ends_positive(level: Expr) -> list[Fact]:
    return [_z_positive.at({m: level}), _z_positive.at({m: level + 1})]


@lemma("lambda-ratio", Eq(lam(m + 1), q * S(z(m), z(m + 1)) * lam(m)), [m >= 0])
def _ratio(goal: Statement, scope: Scope) -> Fact:
    return algebra(
        goal,
        scope,
        [q_positive, *_ends_positive(m), _lambda_is, _lambda_is.at({m: m + 1})],
        [
            _z_is.at({m: m + 1}).times(1 / q),
            _z_is.at({m: m + 2}).times(-1 / q),
            _S_is_a_slope.at(_between(m)).times(-1),
        ],
    )


def _slope_positive(level: Expr) -> Fact:
    facts = [*_ends_positive(level), _S_positive.at(_between(level))]
    return algebra(S(z(level), z(level + 1)) > 0, [level >= 0], facts)


@lemma("lambda-positive", lam(m) > 0, [m >= 0], "The first answer can lie at any level.")
def positive(goal: Statement, scope: Scope) -> Fact:
    total = termwise(Eq(_generating(z(0)), _generating(1)), [d >= 1, z(0) > 0], [_z_starts])
    start = [_grows, _z_positive.at({m: 0}), _z_is.at({m: 1}), _Psi_is.at({x: z(0)})]
    first = algebra(Eq(z(1), q), [], [*start, total, _chances_add_up])
    base = [p_positive, q_positive, _lambda_is.at({m: 0}), _z_starts, first]
    using = [q_positive, _slope_positive(m).at({m: m - 1}), _ratio.at({m: m - 1})]
    return induction(goal, scope, m, 0, base=base, using=using, weight=0)


def positive_at(*levels: Expr) -> list[Fact]:
    return [positive.at({m: level}) for level in levels]


@lemma("z-falls", z(m) <= z(k), [k >= 0, k <= m])
def _z_falls(goal: Statement, scope: Scope) -> Fact:
    step = algebra(
        z(m + 1) <= z(m),
        [m >= 0],
        [q_positive, positive.fact],
        [_lambda_is.times(-q)],
    )
    return induction(goal, scope, m, k, adding=[step.at({m: m - 1})])


@lemma(
    "lambda-log-concave",
    lam(m + 1) * lam(k) <= lam(m) * lam(k + 1),
    [k >= 0, k <= m],
    "The ratio of lambda to the one before never rises, for an offspring of any degree.",
)
def log_concave(goal: Statement, scope: Scope) -> Fact:
    ends = [*_ends_positive(m), _z_falls.fact, _z_falls.at({k: k + 1, m: m + 1})]
    slopes = _S_rises.at({**_between(m), X: z(k), Y: z(k + 1)})
    return algebra(
        goal,
        scope,
        [q_positive, *ends, *positive_at(k, m), _ratio.fact, _ratio.at({m: k})],
        [slopes.times(q * lam(k) * lam(m))],
    )


@lemma(
    "lambda-single-peak",
    lam(m + 1) < lam(m),
    [k >= 0, k <= m, lam(k + 1) < lam(k)],
    "Once lambda has fallen, it falls at every later level.",
)
def _single_peak(goal: Statement, scope: Scope) -> Fact:
    return algebra(goal, scope, positive_at(k, m), [log_concave.fact.times(1 / lam(k))])


LEMMAS = (
    *(_sigma_is_a_slope, _sigma_not_negative, _sigma_rises, _Psi_positive),
    *(_S_is_a_slope, _S_positive, _S_rises, _z_positive, _ratio, positive, _z_falls),
    *(log_concave, _single_peak),
)
