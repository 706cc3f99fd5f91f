import dataclasses

import pytest
import sympy
from hypothesis import given as for_drawn
from hypothesis import strategies as st
from sympy import Eq, Function, Ge, Ne, Rational, Sum, symbols

import qincheck
from qincheck.proofs import Claim, Stuck, algebra, counterexample, given, induction, peel, telescope

n, j = symbols("n j", integer=True)
x, y = symbols("x y", real=True)
f = Function("f")


def status(*claim):
    return qincheck.prove(Claim("mine", *claim))[0].status


@pytest.mark.parametrize(
    ("statement", "scope", "expected"),
    [
        (Eq((x + y) ** 2, x**2 + 2 * x * y + y**2), [], "proved"),
        (x**2 + y**2 >= 2 * x * y, [], "proved"),
        (x**2 < x, [x > 0, x < 1], "proved"),
        (Eq(x ** (n + 1), x * x**n), [x > 0], "proved"),
        (n >= 1, [n > 0], "proved"),
        (Ne(x, 0), [x > 1], "proved"),
        (x >= 1, [x > 0], "refuted"),
        (x**2 < x, [x >= 0, x < 1], "refuted"),
        (x**n > 0, [], "refuted"),
        (Eq(Sum(j, (j, 1, n)), n**2), [n >= 0], "refuted"),
        (x**2 - x + 1 > 0, [], "proved"),
        (n**2 >= n, [], "proved"),
        # True, but out of the kernel's reach: no witness may be invented.
        (Eq(sympy.sin(x) ** 2 + sympy.cos(x) ** 2, 1), [], "unknown"),
        # True at every small value that the search for a witness tries.
        (Ne(n, 41), [], "refuted"),
        (Eq((x**2 - 1) / (x - 1), x + 1), [], "unknown"),
        (x > 5, [y > 1, y < 0], "unknown"),
        # True, since the scope is -1 < x < 0. At x = 0 SymPy evaluates its left side to 0.
        (x < 0, [1 / (1 + 1 / x) <= 0], "unknown"),
        # Undefined somewhere in the scope.
        (Ge(Sum(1 / j, (j, 0, n)) ** 2, 0, evaluate=False), [n >= 0], "unknown"),
        (Ge(Sum(1 / j, (j, 1, n)) ** 2, 0, evaluate=False), [n >= 0], "proved"),
        (Eq(Sum(1 / (1 + 1 / j), (j, 0, 1)), Rational(1, 2), evaluate=False), [], "unknown"),
        (Eq(2 ** ((x + 1) / x - 1 / x), 2), [], "unknown"),
        (f(1 / x) ** 2 >= 0, [], "unknown"),
        (f(1 / x) ** 2 >= 0, [x > 0], "proved"),
        # SymPy decides these in floats, before the kernel sees them.
        (Eq(n + 1e-20 + 1, n + 1), [], "unknown"),
        (Eq(Rational(1, 10) + 0.2, 0.3), [], "unknown"),
        # SymPy raises an error at some of the values that are tried as witnesses.
        (2 ** (2 * n * n) >= n, [n >= 0], "unknown"),
        (sympy.Mod(n, j) <= n**2 + j**2, [], "unknown"),
    ],
)
def test_statuses(statement, scope, expected):
    assert status(statement, scope) == expected


def test_induction_proves_a_users_recursion():
    start = given(Eq(f(0), 0))
    step = given(Eq(f(n), 2 * f(n - 1) + 1), [n >= 1], for_all=[n])

    def proof(goal, scope):
        return induction(goal, scope, n, 0, base=[start], using=[step], weight=2)

    assert status(Eq(f(n), 2**n - 1), [n >= 0], proof) == "proved"
    assert status(Eq(f(n), 2 ** (n + 1) - 1), [n >= 0], proof) == "unknown"  # Only the base fails.
    assert status(Eq(f(n), 2**n - 1), [n >= -1], proof) == "unknown"
    assert status(Eq(f(n), 2**n - 1), [n >= 5], proof) == "unknown"  # The base is out of scope.


@pytest.mark.parametrize(
    "step",
    [
        lambda: algebra(Eq(y, 0), [], adding=[given(Eq(x * y, 0)).times(1 / x)]),
        lambda: algebra(x * y >= 0, [], adding=[given(y >= 0).times(x)]),
        lambda: algebra(y > 0, [], adding=[given(y >= 0)]),
        lambda: algebra(Eq(y, 0), [], adding=[given(y >= 0)]),
        lambda: given(f(n) > 0).at({n: n + 1}),
        lambda: given(f(n) > 0, for_all=[n]).at({n: Rational(1, 2)}),
        lambda: telescope(Sum(1, (j, 1, n)), j, []),
        lambda: algebra(
            Eq(Sum(f(j), (j, 1, n)), f(n) + Sum(f(j), (j, 1, n - 1))),
            [],
            [peel(Sum(f(j), (j, 1, n)))],
        ),
        lambda: counterexample(x > 0, [x > 1], {x: 0}),
        lambda: counterexample(x > 1, [], {x: 0}, using=[given(x > 5)]),
        lambda: counterexample(x > 3, [], {x: 2}, [algebra(x > 1, using=[given(x > 5)])]),
        lambda: counterexample(
            Eq(Sum(j, (j, 1, n)), n * (n + 1) / 2), [], {n: 1}, [given(Eq(Sum(j, (j, 1, n)), 6))]
        ),
        lambda: counterexample(x > 0, [], {x: -1}, [given(Eq(f(0), x)), given(f(0) > 0)]),
        lambda: counterexample(f(x) / f(y) > 1, [], {x: 1, y: 1}),
        lambda: algebra((x + y) ** 2 + 1 > 2 * (x + y), [x + y > 1]).at({x: sympy.I}),
        lambda: algebra(x + 1 > 0, [x > 0]).at({x: sympy.oo}),
        lambda: induction(Eq(1 / (1 + 1 / n), n / (n + 1)), [n >= 0], n, 0, weight=0),
        lambda: counterexample(n**2 >= n, [], {n: Rational(1, 2)}),
        lambda: induction(
            f(n) >= 0, [n >= 0], n, 0, base=[given(f(0) >= 0)], using=[given(Eq(f(n), f(n - 1)))]
        ),
    ],
)
def test_unsound_steps_are_refused(step):
    with pytest.raises(Stuck):
        step()


def test_a_witness_must_obey_what_the_proof_assumed():
    def at_zero(goal, scope):
        return algebra(goal.negated(), [Eq(x, 0)], using=[given(x > 5)])

    assert status(x > 1, [], at_zero) == "unknown"


def test_peeling_does_not_prove_an_undefined_sum():
    peeled = peel(Sum(1 / j, (j, 0, n)))
    assert status(peeled.statement, [n >= 0], lambda goal, scope: peeled) == "unknown"


def test_a_proof_of_something_else_does_not_count():
    assert status(f(n) > 0, [], lambda goal, scope: algebra(x**2 >= 0)) == "unknown"
    assert status(f(n) > 0, [], lambda goal, scope: True) == "unknown"
    assert status(n >= 0, [], lambda goal, scope: algebra(goal, [n >= 3])) == "unknown"


@pytest.mark.parametrize(
    "make",
    [
        lambda: algebra("__import__('os').getcwd()"),
        lambda: algebra(sympy.Symbol("z", positive=True) > x),
        lambda: algebra(x > 0.1),
        lambda: dataclasses.replace(algebra(x**2 >= 0), key=None, scope=()),
    ],
)
def test_text_floats_hidden_signs_and_forged_facts_are_bad_input(make):
    with pytest.raises(qincheck.InputError):
        make()


linear = st.builds(lambda a, b, c: a * x + b * n + c, *[st.integers(-2, 2)] * 3)


@for_drawn(st.lists(linear, min_size=1, max_size=2), st.lists(linear, max_size=3), st.booleans())
def test_whatever_is_proved_is_true_on_a_grid(factors, conditions, strict):
    relation = sympy.Gt if strict else sympy.Ge
    product = sympy.expand(sympy.Mul(*factors, *conditions[:1]))
    proved = status(relation(product, 0), [relation(c, 0) for c in conditions]) == "proved"
    grid = ({x: Rational(a, 2), n: b} for a in range(-6, 7) for b in range(-3, 4))
    failures = (
        point
        for point in grid
        if all(relation(c.subs(point), 0) for c in conditions)
        and not relation(product.subs(point), 0)
    )
    assert not proved or next(failures, None) is None
