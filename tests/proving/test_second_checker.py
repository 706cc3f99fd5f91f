import operator
import random
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import sympy
import z3
from sympy import Eq, Function, Rational, Sum, symbols

import qincheck
from qincheck.proofs import Claim, Stuck, algebra, telescope
from qincheck.proving import algebra as first_checker
from qincheck.proving import decisions
from qincheck.proving.claims import attempt
from qincheck.proving.solver import Answer
from qincheck.proving.statements import Statement

n, j = symbols("n j", integer=True)
x, y = symbols("x y", real=True)
RELATIONS = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt},
    **{"<=": operator.le, ">": operator.gt, ">=": operator.ge},
}


def follows(*step):
    try:
        algebra(*step)
    except Stuck:
        return False
    return True


def test_a_wrong_normal_form_proves_nothing(monkeypatch):
    monkeypatch.setattr(first_checker, "normal_form", lambda term: 0)
    with pytest.raises(Stuck, match="Z3 does not confirm"):
        algebra(Eq((x + y) ** 2, x**2 + y**2))


def test_wrong_factors_prove_nothing(monkeypatch):
    monkeypatch.setattr(decisions, "factored", lambda term: (sympy.S.One, ((x, 2),)))
    monkeypatch.setattr(decisions, "numerator", lambda term: x**2)
    wanted = Statement(x**2 - 1, ">=", sympy.S.Zero)
    assert not decisions.Checker()._in_small_steps("", (), wanted)


def test_nothing_is_proved_without_z3s_word(monkeypatch):
    monkeypatch.setattr(decisions, "solve", lambda *problem: Answer("unknown", {}))
    assert not follows(Eq((x + 1) ** 2, x**2 + 2 * x + 1))
    assert not follows(x > 0, [x > 1])


def test_a_proof_is_true_only_if_it_is_proved():
    claims = [Claim("a", x**2 - x + 1 > 0), Claim("b", x > 0), Claim("c", Function("f")(0) > 0)]
    assert [(bool(proof), repr(proof)) for proof in qincheck.prove(*claims)] == [
        (True, "<Proof proved: a>"),
        (False, "<Proof refuted: b>"),
        (False, "<Proof unknown: c>"),
    ]


def test_each_step_side_condition_and_divisor_is_an_obligation():
    total = Sum(1 / (j * (j + 1)), (j, 1, n))

    def proof(goal, scope):
        return algebra(goal, scope, [telescope(total, -1 / (j + 1), scope)])

    done = attempt(Claim("mine", Eq(total, n / (n + 1)), [n >= 1], proof))
    labels = {each.label for each in done.obligations}
    assert labels >= {"n >= 0", "n + 1 != 0", "j != 0", "j + 1 != 0", done.statement}


@pytest.mark.parametrize("name", ["lambda-ratio", "printed-holders-sybil-proof"])
def test_obligations_replay_and_end_in_a_denial(name):
    obligations = qincheck.prove(name)[0].obligations
    assert len(obligations) > 10
    for each in obligations:
        *hypotheses, denial = z3.parse_smt2_string(each.script)
        assert z3.is_not(denial)
        assert each.script.endswith("(check-sat)\n")
        solver = z3.Solver()
        solver.add(*hypotheses, denial)
        assert solver.check() == z3.unsat, each.label


@pytest.mark.skipif(shutil.which("z3") is None, reason="needs the z3 program")
def test_a_name_stays_a_comment_in_the_file(tmp_path):
    odd = sympy.Symbol("λ)\n(assert false)\r(exit", real=True)
    (each,) = algebra(odd**2 - odd + 1 > 0).obligations
    assert [line for line in each.script.splitlines() if "false" in line and line[0] != ";"] == []
    (tmp_path / "a.smt2").write_text(each.script, "ascii")
    ran = subprocess.run(["z3", tmp_path / "a.smt2"], capture_output=True, text=True, check=True)
    assert ran.stdout == "unsat\n"


def drawn_term(draw, depth, point):
    """A term with its value, worked out in fractions."""
    if depth == 0:
        size = Fraction(draw.randint(-3, 3), draw.choice([1, 1, 2]))
        return draw.choice([*point.items(), (Rational(size), size)])
    (a, first), (b, second) = (drawn_term(draw, draw.randrange(depth), point) for _ in "ab")
    power = draw.choice([-3, -2, -1, 2])
    options = [(a + b, first + second), (a - b, first - second), (a * b, first * second)]
    return draw.choice(options + ([(a + b**power, first + second**power)] * 2 if second else []))


def test_at_a_point_exactly_the_true_comparisons_follow():
    draw = random.Random(0)
    for _ in range(60):
        point = {x: Fraction(draw.randint(-4, 4), 2), n: Fraction(draw.randint(-2, 2))}
        (left, low), (right, high) = (drawn_term(draw, 3, point) for _ in "lr")
        right, high = draw.choice([(right, high), (Rational(low), low)])
        scope = [Eq(symbol, Rational(value)) for symbol, value in point.items()]
        relation = draw.choice(list(RELATIONS))
        claim = Statement(left, relation, right)
        assert follows(claim, scope) == RELATIONS[relation](low, high), (claim, point)


@pytest.mark.parametrize(
    ("claim", "scope", "expected"),
    [
        (n >= j + 1, [n / 2 > j / 2], True),
        (n * j >= 1, [n > 0, j > 0], True),
        (n / 2 >= 1, [n / 2 > 0], False),
        (n * x >= 1, [n * x > 0], False),
        (1 / n >= 1, [n > 0], False),
        (x**2 >= x, [], False),
    ],
)
def test_only_whole_numbers_are_rounded(claim, scope, expected):
    assert follows(claim, scope) == expected


def test_a_product_too_large_for_z3_is_shown_by_its_factors():
    a, b, c, d, e, g = symbols("a:e g", real=True)
    known = [
        a * b * c - d * e**2 + g,
        d**2 * g - a * e + 2 * b * c**2,
        e * g * a - b**2 * d + c - 1,
    ]
    product = (known[0] + 2 * known[1]) * (known[1] + known[2] + 1) * (known[0] + 3 * known[2])
    scope = [each > 0 for each in known]
    labels = [each.label for each in algebra(sympy.expand(product) > 0, scope).obligations]
    assert any(label.startswith("the factors of") for label in labels)


def test_threads_get_the_same_verdicts():
    claims = [Claim(str(size), x**2 - size * x + 10_007 > 0) for size in range(190, 210)]
    with ThreadPoolExecutor(4) as pool:
        proved = list(map(bool, pool.map(attempt, claims)))
    assert proved == [size**2 < 4 * 10_007 for size in range(190, 210)]


def test_a_large_polynomial_is_shown_by_the_signs_of_its_monomials():
    z = symbols("z", real=True)
    assert follows((x + y + z + 1) ** 12 >= 1, [x > 0, y > 0, z > 0])
