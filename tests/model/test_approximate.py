"""`Approximate` is a real number: whatever it answers is what the exact value would answer."""

import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qincheck
from qincheck import Approximate, InputError, Setting
from qincheck.numeric.approximate import approximate
from qincheck.numeric.arithmetic import ball_of, to_fraction

TREE = "1/4,1/4,1/2"
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
RELATIONS = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]

values = st.builds(
    lambda number, power: number * F(10) ** power,
    st.fractions(-99, 99, max_denominator=1000).filter(bool),
    st.sampled_from([0, 0, 3, -3, 400, -400]),
)


def first_answer(level):
    """For TREE at rarity 10, from the chance that no answer lies within so many levels."""
    silent = [F(1)]
    for _ in range(level):
        child = F(9, 10) * silent[-1]
        silent.append(F(1, 4) + child / 4 + child**2 / 2)
    return silent[-2] - silent[-1]


def certain(question, *arguments):
    """The answer, or `None` if the number declines to give one."""
    try:
        return question(*arguments)
    except InputError as error:
        assert isinstance(error, ArithmeticError)  # noqa: PT017
        return None


@given(values, st.lists(st.tuples(st.sampled_from(OPERATIONS), values, st.integers(0, 2))))
def test_arithmetic_keeps_the_true_value_within_its_bound(exact, steps):
    number = approximate(exact)
    for operation, other, form in steps[:6]:
        if form == 2 and certain(bool, number):
            exact, number = operation(other, exact), operation(other, number)
        else:
            exact = operation(exact, other)
            number = operation(number, approximate(other) if form else other)
    ball = ball_of(number)
    assert abs(to_fraction(ball.mid()) - exact) <= to_fraction(ball.rad())


@given(values, st.sampled_from([0, F(1, 10**80), -F(1, 10**80), F(1, 10**30), F(-1, 7)]))
def test_comparisons_and_rounding_are_right_or_refused(exact, nudge):
    number, other = approximate(exact) * 3 / 3, exact * (1 + nudge)
    for relation in RELATIONS:
        for operand in (other, approximate(other)):
            answer = certain(relation, number, operand)
            assert answer in (None, relation(exact, other))
            assert answer is not None or abs(nudge) < F(1, 10**50)
    for rounding in (math.floor, math.ceil, int, round, lambda x: round(x, 2)):
        assert certain(rounding, approximate(other) * 3 / 3) in (None, rounding(other))


def test_numbers_that_differ_beyond_their_digits_are_not_called_equal():
    third, speck = approximate(F(1, 3)), F(1, 10**90)
    assert third + speck == third + speck
    for question in (operator.eq, operator.lt):
        assert certain(question, third + speck, third + 2 * speck) is None
    assert certain(math.ceil, third * 3 + speck) is None


def test_a_deep_chance_behaves_as_its_exact_value():
    chance, exact = Setting(TREE, 10, 12).first_answer(12), first_answer(12)
    assert isinstance(chance, Approximate)
    inverse = 1 / chance
    assert (math.floor(inverse), math.ceil(inverse)) == (1 // exact, 1 // exact + 1)
    assert round(chance * 100, 5) == round(exact * 100, 5)
    assert -math.inf < chance < math.inf
    assert chance != math.nan
    assert chance < Decimal("Infinity")
    assert pickle.loads(pickle.dumps(inverse)) == inverse
    for spec in (".3f", ">12.4e", ".2%", ",.2f", ".5g"):
        assert format(inverse, spec) == format(float(1 / exact), spec)
    assert abs(F(f"{chance:.30f}") - exact) < F(1, 10**30)


def test_a_reward_that_is_not_exact_is_told_how_to_round():
    def rule(rounding):
        return lambda setting: lambda level, hops: rounding(1 / setting.first_answer(level))

    setting = Setting(TREE, 10, 12)
    with pytest.raises(InputError, match=r"level 12.*not exact; round it, with setting\.round_up"):
        qincheck.rewards(rule(lambda value: value), setting)
    exact = 1 / first_answer(12)
    assert qincheck.rewards(rule(math.ceil), setting).table[12, 0] == math.ceil(exact)
    paid = qincheck.rewards(rule(setting.round_up), setting).table[12, 0]
    assert exact <= paid < exact * (1 + F(1, 10**19))


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: F(1, 3) * x,
        lambda x: x * F(1, 3) + 1,
        lambda x: F(2, 7) / x - F(1, 3),
        lambda x: F(1, 3) ** 2 * x**2,
    ],
)
@pytest.mark.parametrize("level", [2, 12])
def test_fractions_mix_with_chances_in_a_formula(formula, level):
    paid = Setting(TREE, 10, 12).round_up(lambda chances: formula(chances.first_answer(level)))
    exact = formula(first_answer(level))
    assert exact <= paid < exact * (1 + F(1, 10**19))


@pytest.mark.parametrize(("mean", "advice"), [("1.5", "write poisson:1.5"), (3, "regular:3")])
def test_a_mean_given_as_the_offspring_gets_its_family(mean, advice):
    with pytest.raises(InputError, match=advice):
        Setting(mean, 10, 3)


def test_a_decimal_beyond_any_float_is_not_infinite():
    assert approximate(10**500) > Decimal("1e400")
    assert approximate(-(10**500)) < Decimal("-1e400")


@pytest.mark.parametrize("unit", [F(1), F(1, 2**700)])
def test_numbers_that_python_hashes_alike_are_not_taken_for_a_repeat(unit):
    one, other = ((2**700 + 2**bits + 1) * unit for bits in (300, 361))
    assert hash(one) == hash(other)
    assert approximate(one) == approximate(one)
    with pytest.raises(InputError, match="too close"):
        assert approximate(one) == approximate(other)
