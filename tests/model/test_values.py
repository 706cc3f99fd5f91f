import math
import pickle
from fractions import Fraction as F

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import qincheck
from qincheck import Attack, InputError, Setting
from qincheck.numeric.arithmetic import Balls
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import certified, exact_text, plain_text, short_text


@pytest.mark.parametrize(
    ("value", "number"),
    [
        ("0.1", F(1, 10)),
        ("1e30", 10**30),
        (" 3/4", F(3, 4)),
        (0.1, F(1, 10)),
        (2.0**-60, F(1, 2**60)),
    ],
)
def test_numbers_are_exact(value, number):
    assert parse_number(value, "x") == number


def test_long_numbers_survive_text():
    number = F(7**9000, 3**9001)
    assert parse_number(exact_text(number), "x") == number


@given(st.fractions())
def test_plain_text_is_exact(number):
    assert F(plain_text(number)) == number


@given(st.fractions().filter(bool), st.integers(-400, 400))
def test_certified_decimals_are_right_to_the_last_digit(number, power):
    number *= F(10) ** power
    with Balls(128).active():
        text = str(certified(Balls(128).number(number)))
    assert abs(F(text) / number - 1) < F(1, 10**19)


def test_a_wide_ball_certifies_nothing():
    assert certified(arb(1, 1e-15)) is None


def test_huge_exponents_print_and_compare():
    with Balls(512).active():
        tiny = certified(3 * arb(10) ** -(10**60))
    assert str(tiny) == f"3.{'0' * 19}e-{10**60}"
    assert 0 < tiny < F(1, 10**100) < certified(arb(1.5))
    assert short_text(tiny) == f"3e-{10**60}"


@pytest.mark.parametrize(
    ("text", "chances"),
    [
        ("chain", (0, 1)),
        ("regular:3", (0, 0, 0, 1)),
        ("binomial:2,3/4", (F(1, 16), F(6, 16), F(9, 16))),
        ("0.25,0.25,0.5,0", (F(1, 4), F(1, 4), F(1, 2))),
        ("power-law:2,2", (0, F(4, 5), F(1, 5))),
    ],
)
def test_exact_families(text, chances):
    assert Setting(text).offspring == chances


@pytest.mark.parametrize(
    ("text", "chance"),
    [
        ("poisson:1.5", lambda j: math.exp(-1.5) * 1.5**j / math.factorial(j)),
        ("geometric:1.5", lambda j: 0.4 * 0.6**j),
        ("power-law:2.5,50", lambda j: j and j**-2.5 / sum(k**-2.5 for k in range(1, 51))),
    ],
)
def test_truncated_families_say_so(text, chance):
    offspring = Setting(text).offspring
    assert sum(offspring) == 1
    assert "truncated" in offspring.note
    assert list(map(float, offspring)) == pytest.approx(
        [chance(j) for j in range(len(offspring))], rel=1e-11
    )


def test_rounding_is_upward_and_leaves_short_values_alone():
    setting = Setting("chain", 10, 3)
    assert setting.round_up(lambda c: c.p / 3, digits=3) == F("0.0334")
    assert setting.round_up(lambda c: 1 + c.q) == F("1.9")
    assert setting.ceil(lambda c: 1 / c.p) == 10
    assert setting.ceil(lambda c: 10**400 + c.p) == 10**400 + 1


def test_results_are_frozen_and_can_be_pickled():
    result = qincheck.check("split", Setting("poisson:1.5", 10, 4))
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(result)).setting.offspring.text == "poisson:1.5"
    with pytest.raises(AttributeError):
        result.verdict = "holds"


@pytest.mark.parametrize(
    "fields", [{"parents": (1,)}, {"carriers": {0}}, {"children": 2}, {"withheld": {0}}]
)
def test_impossible_attacks_are_refused(fields):
    with pytest.raises(InputError):
        Attack(1, **fields)
