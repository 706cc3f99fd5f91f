"""The symbols of the proofs, and P: the chance of an answer among m nodes of a chain."""

from sympy import Eq, Function, Sum, Symbol, symbols

from qincheck.proofs import Claim, algebra, given, induction, telescope

h, i, k, m, s = symbols("h i k m s", integer=True)
# Indices of sums.
j, t, L = symbols("j t L", integer=True)
p = Symbol("p", real=True)
q = 1 - p
CHANCE = [p > 0, p < 1]

P = Function("P")
_terms = Sum(p * q ** (j - 1), (j, 1, m))
P_IS = given(Eq(P(m), _terms), [m >= 0], for_all=[m])

P_CLOSED = Claim(
    "P-closed-form",
    Eq(P(m), 1 - q**m),
    [m >= 0, *CHANCE],
    lambda goal, scope: algebra(goal, scope, [P_IS, telescope(_terms, -(q**j), scope)]),
    remark="The chance of an answer among m nodes of a chain.",
)
P_RISES = Claim(
    "P-rises",
    P(k) <= P(m),
    [k >= 0, k <= m, *CHANCE],
    lambda goal, scope: induction(
        goal, scope, m, k, using=[P_CLOSED.fact, P_CLOSED.at({m: m - 1})]
    ),
)
P_NOT_NEGATIVE = Claim(
    "P-not-negative",
    P(m) >= 0,
    [m >= 0, *CHANCE],
    lambda goal, scope: algebra(goal, scope, [P_CLOSED.at({m: 0})], [P_RISES.at({k: 0})]),
)
P_BELOW_ONE = Claim(
    "P-below-one",
    P(m) < 1,
    [m >= 0, *CHANCE],
    lambda goal, scope: algebra(goal, scope, [P_CLOSED.fact]),
)

ANSWER_CLAIMS = [P_CLOSED, P_RISES, P_NOT_NEGATIVE, P_BELOW_ONE]
