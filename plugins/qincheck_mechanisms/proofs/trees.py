"""The model on trees, for a symbolic offspring distribution of bounded degree."""

from typing import Any

from sympy import Eq, Function, Rational, Sum, Symbol, binomial, symbols

from qincheck.proofs import Claim, Fact, algebra, counterexample, given, induction, peel
from qincheck_mechanisms.proofs.chances import CHANCE, L, h, i, j, m, p, q, s

DEGREE = 4

c = symbols(f"c_0:{DEGREE + 1}", real=True)
b = sum(size * chance for size, chance in enumerate(c))
d = Symbol("d", real=True)
phi, lam, tie, W, on_path = map(Function, ("phi", "lambda", "tie", "W", "on_path"))

_TREE = [*(chance >= 0 for chance in c), b > 0, *CHANCE]
_LIMIT = f"For degree <= {DEGREE}."


def _psi(x: Any) -> Any:
    return sum(chance * x**size for size, chance in enumerate(c))


# One child brings no answer above level m, and none down to level m. q phi_{-1} is read as 1.
_x, _y = q * phi(m - 2), q * phi(m - 1)
_phi_is = given(Eq(phi(m), _psi(_y)), [m >= 0], [m])
_lambda_is = given(Eq(lam(m), phi(m - 1) - phi(m)), [m >= 0], [m])
# Among size-biased siblings: none is shallower, `ties` are level, and the walk picks our branch.
_tie_is = given(
    Eq(
        tie(m),
        sum(
            size * c[size] / b
            * binomial(size - 1, ties) * (_x - _y) ** ties * _y ** (size - 1 - ties)
            / (ties + 1)
            for size in range(1, DEGREE + 1)
            for ties in range(size)
        ),
    ),
    [m >= 1],
    [m],
)  # fmt: skip
_W_starts = given(Eq(W(0, m), 1), [m >= 0], [m])
_W_is = given(Eq(W(i, m), W(i - 1, m) * tie(i + m)), [i >= 1, m >= 0], [i, m])


def _from_the_definitions(goal: Any, scope: Any, *using: Fact) -> Fact:
    """lambda_m is Psi(x) - Psi(y); the rest is an identity between polynomials."""
    difference = algebra(
        Eq(lam(m), _psi(_x) - _psi(_y)),
        scope,
        [_lambda_is],
        [_phi_is.at({m: m - 1}), _phi_is.times(-1)],
    )
    return algebra(goal, scope, [difference, _lambda_is.at({m: m - 1}), *using])


TIE = Claim(
    "tie-breaking-factor",
    Eq(tie(m) * q * lam(m - 1) * b, lam(m)),
    [m >= 1, *_TREE],
    lambda goal, scope: _from_the_definitions(goal, scope, _tie_is),
    remark=f"The chance of passing one ancestor is lambda_m / (b q lambda_{{m-1}}). {_LIMIT}",
)
WIN = Claim(
    "telescoped-W",
    Eq(W(i, m) * b**i * q**i * lam(m), lam(i + m)),
    [i >= 0, m >= 0, *_TREE],
    lambda goal, scope: induction(
        goal,
        scope,
        i,
        0,
        base=[_W_starts],
        using=[_W_is],
        adding=[TIE.at({m: i + m})],
        weight=tie(i + m) * b * q,
    ),
    remark=f"W(i,m) = lambda_{{i+m}} / ((b q)^i lambda_m) under the shortest path. {_LIMIT}",
)
LAMBDA = Claim(
    "lambda-without-subtraction",
    Eq(
        lam(m),
        q * lam(m - 1) * sum(
            c[size] * sum(_x**a * _y ** (size - 1 - a) for a in range(size))
            for size in range(1, DEGREE + 1)
        ),
    ),
    [m >= 1, *_TREE],
    _from_the_definitions,
    remark=_LIMIT,
)  # fmt: skip

# A place at level i of the d-ary tree is recruited with chance (b/d)^i. It and its ancestors hold
# no answer with chance q^i. Its first answer lies s hops down, and is selected.
_on_path_is = given(
    Eq(on_path(i, s), b**i / d**i * q**i * lam(s) * W(i, s)), [i >= 1, s >= 1], [i, s]
)
_PLACE = [i >= 1, d > 0, *_TREE]


def _on_path(hops: Any, scope: Any) -> Fact:
    return algebra(
        Eq(on_path(i, hops), lam(i + hops) / d**i),
        scope,
        [_on_path_is.at({s: hops})],
        [WIN.at({m: hops}).times(1 / d**i)],
    )


def _anywhere_on_path(goal: Any, scope: Any) -> Fact:
    def sums(room: Any) -> tuple[Any, Any]:
        return Sum(on_path(i, L), (L, 1, room)), Sum(lam(j), (j, i + 1, i + room))

    inside = [*scope, m >= 0]
    partial = induction(
        Eq(sums(m)[0], sums(m)[1] / d**i),
        inside,
        m,
        0,
        using=[*map(peel, sums(m)), _on_path(m, [*inside, m >= 1])],
    )
    return algebra(goal, scope, [partial.at({m: h - i})])


DIRECT = Claim(
    "chance-of-direct-referral",
    Eq(on_path(i, 1), lam(i + 1) / d**i),
    _PLACE,
    lambda goal, scope: algebra(goal, scope, [_on_path(1, scope)]),
    remark=f"The paper's Pr[DR(v)]; dividing by q conditions on v having no answer. {_LIMIT}",
)
ON_PATH = Claim(
    "chance-of-being-on-the-path",
    Eq(Sum(on_path(i, L), (L, 1, h - i)), Sum(lam(j), (j, i + 1, h)) / d**i),
    [i <= h, *_PLACE],
    _anywhere_on_path,
    remark=f"The paper's Pr[Rev(v)], with lambda_j where it prints lambda_i. {_LIMIT}",
)


def _misprint(goal: Any, scope: Any) -> Fact:
    chain = {chance: int(size == 1) for size, chance in enumerate(c)}
    facts = [
        ON_PATH.fact,
        *(_lambda_is.at({m: level}) for level in (1, 2)),
        *(_phi_is.at({m: level}) for level in (1, 2)),
        given(Eq(phi(0), 1)),
    ]
    return counterexample(goal, scope, {h: 2, i: 1, d: 1, p: Rational(1, 2), **chain}, facts)


MISPRINT = Claim(
    "chance-of-being-on-the-path-as-printed",
    Eq(Sum(on_path(i, L), (L, 1, h - i)), (h - i) * lam(i) / d**i),
    [i <= h - 1, *_PLACE],
    _misprint,
    expect="refuted",
    remark="The paper's proposition sums lambda_i over j.",
)

CLAIMS = [TIE, WIN, LAMBDA, DIRECT, ON_PATH, MISPRINT]
