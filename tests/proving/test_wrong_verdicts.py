"""Input on which a kernel is apt to prove what is false, or to refute what is true."""

import pytest
import sympy
from sympy import Eq, Function, Ge, Rational, Sum, Symbol, symbols

import qincheck
from qincheck.proofs import (
    Claim,
    Stuck,
    algebra,
    cases,
    counterexample,
    given,
    induction,
    peel,
    telescope,
)
from qincheck.proving.claims import attempt
from qincheck.proving.statements import Statement

n, j, k = symbols("n j k", integer=True)
c, x, y = symbols("c x y", real=True)
f = Function("f")


def prove(*claim):
    return qincheck.prove(Claim("mine", *claim))[0]


def by(fact):
    return lambda goal, scope: fact


ONES = Sum(1, (j, 1, n))
ONLY_AT_ZERO = given(Eq(f(n), 0), [Eq(n, 0)], [n])


@pytest.mark.parametrize("listed", [list, iter])
@pytest.mark.parametrize(
    "step",
    [
        lambda listed: algebra(Eq(ONES, 0), [], listed([telescope(ONES, j, [Eq(n, 0)])])),
        lambda listed: algebra(Eq(f(n), 0), [], listed([ONLY_AT_ZERO])),
        lambda listed: algebra(Eq(f(n), 0), [], adding=listed([ONLY_AT_ZERO])),
        lambda listed: telescope(Sum(f(n), (j, 1, n)), 0, [n >= 0], listed([ONLY_AT_ZERO])),
        lambda listed: counterexample(f(n) > 0, [], {n: 1}, listed([ONLY_AT_ZERO])),
        lambda listed: counterexample(x > 0, listed([x > 1]), {x: 0}),
        lambda listed: induction(
            Eq(f(n), 0), [n >= 0], n, 0, base=[ONLY_AT_ZERO.at({n: 0})],
            using=listed([ONLY_AT_ZERO]), weight=0,
        ),
    ],
)  # fmt: skip
def test_an_iterator_loses_no_scope(step, listed):
    with pytest.raises(Stuck):
        step(listed)


def test_an_iterator_loses_no_given():
    start, onward = given(Eq(f(0), 0)), given(Eq(f(n), f(n - 1) + 1), iter([n >= 1]), iter([n]))
    fact = induction(Eq(f(n), n), iter([n >= 0]), n, 0, base=iter([start]), using=iter([onward]))
    assert fact.givens == ("f_0 = 0", "f_n = f_{n-1} + 1, for all whole n with n >= 1")


@pytest.mark.parametrize("listed", [list, iter])
def test_a_claim_keeps_the_scope_that_it_was_made_with(listed):
    scope = [x > 1]
    claim = Claim("mine", x**2 > x, listed(scope))
    scope.clear()
    assert [(p.status, p.scope) for p in qincheck.prove(claim, claim)] == [("proved", "x > 1")] * 2


PLAIN = Symbol("x")


@pytest.mark.parametrize(
    "make",
    [
        lambda: prove(x * (1 - x) > 0, [PLAIN > 0, PLAIN < 1]),
        lambda: prove(x > 0, [], lambda g, s: counterexample(g, s, {x: 0}, [given(PLAIN > 0)])),
        lambda: counterexample(x > 0, [], {x: 0, PLAIN: 1}),
        lambda: algebra(x > 0, using=[algebra(y > 0, using=[given(y > 0), given(PLAIN < 0)])] * 2
                        + [given(x > 0)]),
        lambda: given(f(x) > 0, for_all=[PLAIN]),
        lambda: given(f(x) > 0, for_all=[x]).at({PLAIN: 1}),
        lambda: algebra(Eq(Sum(Symbol("j"), (j, 1, 2)), 3)),
    ],
)  # fmt: skip
def test_a_name_means_one_symbol(make):
    with pytest.raises(qincheck.InputError, match="two different symbols are named"):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda: algebra(Statement(x, ">", sympy.Float(0.1))),
        lambda: algebra(Statement(Symbol("z", positive=True), ">", 0)),
        lambda: algebra(Statement(x, "=>", x)),
        lambda: algebra(x > 0, using=[x > 0]),
        lambda: algebra(x > 0, using=given(x > 0)),
        lambda: given(f(n) > 0, for_all=["n"]),
        lambda: given(f(n) > 0, for_all=[n]).at([n, 1]),
        lambda: given(x > 0).times((1, 2)),
    ],
)
def test_every_argument_is_checked(make):
    with pytest.raises(qincheck.InputError):
        make()


ABOVE_EACH = given(c >= k, [k >= 1, k <= 5], for_all=[k])


@pytest.mark.parametrize(
    ("claim", "witness", "expected"),
    [
        (c >= 5, {c: 1, k: 1}, "unknown"),
        (c >= 5, {c: 4}, "unknown"),
        (c + k**2 >= 5, {c: 1, k: 1}, "unknown"),
        (c >= 6, {c: 5}, "refuted"),
        (c >= k, {c: 5, k: 9}, "refuted"),
    ],
)
def test_a_witness_obeys_a_given_for_every_value_of_its_quantifier(claim, witness, expected):
    proof = prove(claim, [], lambda goal, scope: counterexample(goal, scope, witness, [ABOVE_EACH]))
    assert proof.status == expected


def test_a_stuck_proof_is_not_refuted_behind_its_givens():
    def proof(goal, scope):
        return counterexample(goal, scope, {c: 1, k: 1}, [ABOVE_EACH])

    assert prove(c >= 5, [], proof).status == "unknown"
    found = prove(c >= 42, [], lambda g, s: algebra(g, s, [given(c >= 41)]))
    assert (found.status, found.givens) == ("refuted", ("c >= 41",))
    assert prove(c >= 5, [], lambda g, s: algebra(g, s, [ABOVE_EACH])).status == "unknown"
    assert prove(c >= 5, [], lambda g, s: algebra(g, s, [ABOVE_EACH.at({k: 5})])).givens == (
        "c >= k, for all whole k with k >= 1, k <= 5",
    )


@pytest.mark.parametrize(
    "givens",
    [
        [given(Eq(f(0), c)), given(Eq(f(0), 5))],
        [given(Eq(f(n), c), for_all=[n]), given(Eq(f(n), 5), for_all=[n])],
        [given(Eq(f(0), f(0) + c - 5, evaluate=False))],
        [given(Eq(f(0), k * (c - 5)), for_all=[k])],
    ],
)
def test_equations_that_pin_a_symbol_are_obeyed_too(givens):
    with pytest.raises(Stuck):
        counterexample(Eq(c, 5), [], {c: 1}, givens)


@pytest.mark.parametrize(
    ("fact", "scope"),
    [
        (peel(Sum(1 / j, (j, 0, n))), [n >= 0]),
        (peel(Sum(1 / j, (j, 0, n)), first=True), [n >= 0]),
        (peel(Sum(1 / (1 + 1 / j), (j, 0, n)), first=True), [n >= 0]),
        (given(Eq(f(x), 1 / x), for_all=[x]), []),
        (given(Eq(f(x), 1 / (1 + 1 / x)), for_all=[x]).at({x: 0}), []),
        (given(Eq(f(x, y), x / y), for_all=[x, y]).at({x: y}), []),
        (given(f(x) > 0, [1 / (1 + 1 / x) <= 0], [x]).at({x: 0}), []),
        (given(Eq(f(x), Sum((j + x) / (j + y), (j, 1, n))), for_all=[x]).at({x: y}), []),
        (given(Eq(x * f(x), x), for_all=[x]).times(y / x).at({y: x}), []),
    ],
)
def test_a_divisor_is_owed_however_a_fact_is_reached(fact, scope):
    lemma = Claim("lemma", fact.statement, scope, by(fact))
    for proof in (
        by(fact),
        lambda goal, where: lemma.fact,
        lambda goal, where: algebra(goal, where, adding=[lemma.fact]),
        lambda goal, where: cases(goal, where, [lemma.fact]),
    ):
        assert prove(fact.statement, scope, proof).status == "unknown"


def test_a_sound_divisor_costs_nothing():
    fact = given(Eq(f(x, y), x / y), for_all=[x, y]).at({x: y})
    assert prove(Eq(f(y, y), 1), [y > 0], by(fact))
    assert algebra(Eq(f(2), x**2), using=[given(Eq(f(n), x**n), for_all=[n]).at({n: 2})]).steps
    assert algebra(x**2 >= 0, using=[given(Eq(f(0), 1 / x))]).steps


def test_partial_sums_cannot_pass_through_a_pole():
    partial = 1 / (j - 2) + 1 / (j - 3)
    change = partial - partial.subs(j, j - 1)  # The pole at j = 3 cancels.
    with pytest.raises(Stuck, match="divisor"):
        telescope(Sum(change, (j, n, n)), partial, [Eq(n, 3)])


@pytest.mark.parametrize(
    "scope",
    [[x > 2, x**2 < 1], [n > 0, n < 1], [Eq(2 * n, 2 * k + 1)], [Eq(n**2, 2)], [2**n < 0],
     [x * y > 1, x > 0, y < 0], [sympy.false]],
)  # fmt: skip
def test_an_empty_scope_is_reported(scope):
    proof = prove(f(0) > 0, scope)
    assert (proof.status, proof.steps) == ("unknown", ("stuck: the scope is empty",))


def test_a_scope_that_the_givens_empty_is_reported():
    proof = prove(y > 0, [x < 0], lambda goal, scope: algebra(goal, scope, [given(x > 5)]))
    assert proof.status == "unknown"
    assert "the scope is empty" in proof.steps[0]


def test_cases_have_to_cover_the_scope():
    goal = Ge(f(x), 0)
    above, below = given(goal, [x > 0], [x]), given(goal, [x < 0], [x])
    assert cases(goal, [x**2 >= Rational(1, 4)], iter([above, below])).givens == (
        "f_x >= 0, for all real x with x > 0",
        "f_x >= 0, for all real x with x < 0",
    )
    for facts in ([above, below], [], [above, given(f(x) >= -1, [x <= 0], [x])]):
        with pytest.raises(Stuck):
            cases(goal, [], facts)


def test_unknown_says_where_it_stuck_and_what_was_left():
    start, onward = given(Eq(f(0), 0)), given(Eq(f(n), f(n - 1) + 2 * n), [n >= 1], [n])

    def proof(goal, scope):
        return induction(goal, scope, n, 0, base=[start], using=[onward])

    lemma = Claim("squares", Eq(f(n), n**2), [n >= 0], proof)
    cites = Claim("cites", lemma.statement, [n >= 1], lambda goal, scope: lemma.fact)
    assert prove(lemma.statement, [n >= 2], lambda goal, scope: cites.fact).steps == (
        "stuck: in the claim squares: in the step of the induction on n: "
        "f_n = n^2 does not follow; what is left is 1",
    )
    assert prove(Eq(f(n), n**2 + n + 3), [n >= 0], proof).steps == (
        "stuck: in the base n = 0 of the induction: f_0 = 3 does not follow; what is left is -3",
    )


def test_the_whole_argument_takes_in_cited_claims():
    lemma = Claim("square", x**2 + 1 > x)
    claim = Claim("mine", x**2 + 2 > x, [], lambda g, s: algebra(g, s, adding=[lemma.fact]))
    own = "sign of 1: x^2 + 2 > x"
    assert attempt(claim).steps == ("by square: x^2 + 1 > x", own)
    assert attempt(claim, whole=True).steps == (
        "sign of x^2 + 1 - x: x^2 + 1 > x",
        "so square: x^2 + 1 > x, for all values",
        own,
    )
    assert set(attempt(lemma).obligations) < set(attempt(claim).obligations)


LINEAR, DOUBLING = given(Eq(f(n), c * n), for_all=[n]), given(Eq(f(n), c * f(n - 1)), [n >= 1], [n])


@pytest.mark.parametrize(
    ("true", "givens"),
    [
        (Eq(c, 5), [LINEAR, given(Eq(f(1), 5))]),
        (Eq(c, 2), [DOUBLING, given(Eq(f(0), 1)), given(Eq(f(1), 2))]),
        (Eq(c, 0), [given(Eq(f(x), f(-x) + c), for_all=[x])]),
        (Eq(c, 0), [given(Eq(f(x**2), c * x), for_all=[x])]),
        (Eq(c, 0), [given(Eq(f(n), f(-n) + c), for_all=[n])]),
        (c**2 > 0, [given(Eq(f(0), 1 / c))]),
    ],
)
def test_what_definitions_force_is_not_refuted(true, givens):
    assert prove(true, [], lambda goal, scope: algebra(goal, scope, givens)).status != "refuted"
    with pytest.raises(Stuck):
        counterexample(true, [], {c: 1 if true.is_Equality else 0}, givens)


def test_a_refutation_lists_its_trust_in_definitions():
    def proof(goal, scope):
        return counterexample(goal, scope, {c: 1}, [LINEAR.at({n: 2})])

    found = prove(f(2) > 2, [c > 0], proof)
    assert found.status == "refuted"
    assert found.givens[-1].endswith("have a solution at the witness")


def test_a_whole_symbol_of_the_givens_is_said_to_be_whole():
    proof = prove(y >= 1, [], lambda g, s: algebra(g, s, [given(y >= k), given(k > 0)]))
    assert (proof.status, proof.scope) == ("proved", "all whole k; all values")


def test_a_scope_that_sympy_has_decided_refutes_nothing():
    assert prove(x**2 > 0, [sympy.Ne(1 / x, 0)]).status == "unknown"


@pytest.mark.parametrize(
    ("scope", "fact"),
    [([y < 0], given(y > 0, [y < 1])), ([], given(x > 0, for_all=[x]).at({x: y}))],
)
def test_a_given_that_cannot_hold_proves_nothing(scope, fact):
    assert prove(y > 0, scope, lambda goal, where: algebra(goal, where, [fact])).status == "unknown"


def test_any_refutation_names_its_witness():
    proof = prove(x > 0, [], lambda goal, scope: algebra(goal.negated(), [Eq(x, 0)]))
    assert (proof.status, proof.steps[-1]) == ("refuted", "witness: x = 0")


def test_an_unevaluated_divisor_in_a_sum_is_owed():
    total = Sum(sympy.Mul(j, 1 / j, evaluate=False), (j, 0, n))
    with pytest.raises(Stuck, match="divisor"):
        algebra(Ge(total**2, 0, evaluate=False), [n >= 0])


@pytest.mark.parametrize(
    "step",
    [
        lambda at: algebra(j >= 1, [j > 0]).at({j: at}),
        lambda at: telescope(Sum(1, (j, 1, at)), j, [n >= 0]),
        lambda at: peel(Sum(f(j), (j, at, k))),
        lambda at: induction(j >= at, [j >= at], j, at),
        lambda at: algebra(Ge(Sum(f(j), (j, 0, at)) ** 2, 0, evaluate=False)),
    ],
)
def test_a_fraction_that_sympy_calls_whole_is_not(step):
    assert step((2 * n + 2) ** 2 / 4).statement
    with pytest.raises(Stuck):
        step((2 * n + 2) ** 2 / 12)
