"""Rounding never refutes, a real gain is still found, and nothing is guessed."""

import math
import random
from decimal import Decimal
from fractions import Fraction as F

import pytest

import qincheck
from qincheck.plans.hunt import search
from qincheck.plans.verdicts import check

ROOT_2 = qincheck.power(2, F(1, 2))
TREE = [("a", None, F(37, 10)), ("b", "a", 10**9 + F(1, 3)), ("c", "a", F(1, 7)), ("d", "c", 0)]

LINEAR = {
    "irrational": lambda m: ROOT_2 * m.stake,
    "float": lambda m: 0.1 * m.stake,
    "root of a float": lambda m: math.sqrt(2) * float(m.stake),
    "root of a square": lambda m: math.sqrt(m.stake**2 * 3),
    "power": lambda m: (m.stake**0.5) ** 2,
    "hidden": lambda m: F(0.1 * m.stake),
    "hidden in text": lambda m: F(str(float(m.stake) / 3)),
    "through a ball": lambda m: F(ROOT_2 * m.stake * 0.1),
    "in a ball": lambda m: ROOT_2 * F(0.1 * m.stake),
    "decimal": lambda m: Decimal(m.stake.numerator) / m.stake.denominator / 3,
    "cancelling": lambda m: 0.1 * m.volume - sum(0.1 * each.volume for each in m.recruits),
    "cancelling floats": lambda m: (
        float(m.volume) / 7 - sum(float(r.volume) / 7 for r in m.recruits)
    ),
    "absorbed": lambda m: (0.1 * m.stake + 1e12) - 1e12,
}


@pytest.mark.parametrize("reward", LINEAR.values(), ids=LINEAR)
def test_a_linear_rule_is_never_refuted(reward):
    assert check(lambda tree: reward, TREE, max_fakes=2, time_limit=30).verdict != "refuted"


@pytest.mark.parametrize("name", ["irrational", "float"])
def test_nor_by_a_search(name):
    assert search(lambda tree: LINEAR[name], max_examples=60).verdict == "not-refuted"


@pytest.mark.parametrize(
    ("reward", "stake", "gain"),
    [
        (lambda m: math.sqrt(m.stake), 400, 2 * 200**0.5 - 20),
        (lambda m: m.stake**0.5, 400, 2 * 200**0.5 - 20),
        (lambda m: 0.1 * m.tier(1), 3, 0.3),
        (lambda m: 1e-9 * math.sqrt(m.stake / 10**12), 4 * 10**12, 1e-9 * (8**0.5 - 2)),
        (lambda m: math.log(2 + m.level) * (m.stake >= 12), 24, math.log(4)),
        (lambda m: float(m.stake) + 1e-6, 1, 1e-6),
        (lambda m: ROOT_2 * m.stake + F(1, 10**25), 1, 1e-25),
        (lambda m: m.stake + F(1, 2**200), 1, 2.0**-200),
    ],
)
def test_a_real_gain_is_found(reward, stake, gain):
    result = check(lambda tree: reward, [("a", None, stake)], max_fakes=1)
    assert float(result.counterexample.gain) == pytest.approx(gain, rel=1e-6, abs=0)


def test_a_fake_that_costs_the_break_even_does_not_pay():
    def plan(tree):
        return lambda m: 0.1 * m.tier(1)

    result = check(plan, [("a", None, 3)], max_fakes=1, fake_cost="0.3")
    assert (result.verdict, result.break_even) == ("not-refuted", ("a", F(3, 10)))


def test_a_comparison_that_balls_cannot_settle_is_not_guessed():
    def plan(tree):
        return lambda m: 1 if m.level > 1 and ROOT_2 * ROOT_2 > 2 else 0

    result = check(plan, [("a", None, 1)], max_fakes=1, unit=1)
    assert (result.verdict, result.tried.complete) == ("undecided", 0)
    assert "too close to tell apart" in result.undecided[0]


def test_a_plan_that_depends_on_chance_gets_no_verdict():
    chance = random.Random(1)
    with pytest.raises(qincheck.PluginError, match="two different rewards"):
        check(lambda tree: lambda m: chance.randrange(10**6), [("a", None, 1)], max_fakes=1)


def test_a_total_at_the_budget():
    rows = [("a", None, F(1, 3)), ("b", "a", 7)]
    verdicts = [
        check(lambda tree, reward=reward: reward, rows, "within-budget", budget=budget).verdict
        for reward, budget in [
            (lambda m: m.stake / 10, "0.1"),
            (lambda m: m.stake * 0.1, "0.1"),
            (lambda m: float(m.stake) * 0.1, "0.1"),
            (lambda m: m.stake * ROOT_2 * ROOT_2, 2),
            (lambda m: m.stake * ROOT_2, "1.4142"),
            (lambda m: m.stake * ROOT_2, "1.4143"),
        ]
    ]
    assert verdicts == ["holds", "holds", "undecided", "undecided", "refuted", "holds"]


def test_a_rise_that_floats_lose_refutes_nothing():
    result = check(lambda tree: lambda m: 1e30 + float(m.stake), [("a", None, 1)], "pays-for-stake")
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    "reward",
    [
        lambda tree, m: m.recruits[0].stake if m.recruits else 0,
        lambda tree, m: m.stake * list(tree.members).index(m),
    ],
)
def test_a_replay_keeps_the_order_in_which_a_plan_saw_members(reward):
    """Even where the file lists a recruit before its referrer."""
    rows = [("b", "a", 1), ("a", None, 5), ("c", None, 1)]
    result = check(lambda tree: lambda m: reward(tree, m), rows, member="a", max_fakes=2, unit=1)
    assert result.verdict == "refuted"


def test_a_float_that_tips_a_rounding_is_not_overlooked():
    """100 * 0.07 is just above 7, so the plan pays 8. With 7/100 it would pay 7."""

    def plan(tree):
        return lambda m: math.ceil(m.stake * 0.07)

    assert check(plan, [("a", None, 100)], "within-budget", budget="0.07").verdict == "undecided"
    assert check(plan, [("a", None, 100)], "within-budget", budget="0.09").verdict == "holds"


def test_a_purse_that_empties_gets_no_verdict():
    """Asked alone, b would seem to be paid 10. Asked after a, it gets nothing."""

    def plan(tree):
        purse = [30]

        def reward(member):
            purse[0] -= (paid := min(purse[0], member.tier(1) / 10))
            return paid

        return reward

    with pytest.raises(qincheck.PluginError, match="earlier calls"):
        check(plan, [("a", None, 0), ("b", "a", 300), ("c", "b", 100)], member="b", max_fakes=1)


def test_no_cost_of_a_fake_deters_a_member_who_needs_none():
    """The fake of a earns 500. The lone b earns 10 by buying 1."""

    def plan(tree):
        return lambda m: 500 * (m.stake == 50) + 10 * (m.stake == 2 and m.level == 2)

    rows = [("a", None, 100), ("b", "a", 1)]
    result = check(plan, rows, "sybil-proof-with-purchases", max_fakes=1, unit=1)
    assert result.verdict == "refuted"
    assert result.break_even is None
