from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from support.reference import TREE

EX_POST = "sybil-proof-ex-post"


@pytest.mark.parametrize(
    ("depth", "floor", "cost", "change", "largest"),
    [(5, 1, 0, 77, 63), (5, 1, 10, 23, 50), (20, 1, 10, 248, 50), (20, 0, 15, 0, 50)],
)
def test_repairs_of_three_tiers(cli, depth, floor, cost, change, largest):
    """The figures are from a prototype with a linear programme of its own."""
    line = f"design --near tiers --param shares=50,15,5 --property {EX_POST} --json"
    made = cli(line, "--depth", depth, "--floor", floor, "--fake-cost", cost).json
    assert (made["verdict"], Fraction(made["value"])) == ("holds", change)
    assert max(Fraction(cell["reward"]) for cell in made["rewards"]) == largest
    assert change - 1e-6 <= Fraction(made["lower_bound"]) <= change


def test_with_a_cost_one_fake_does_not_speak_for_all():
    # By hand: only two fakes pay here. They add 20 to nothing at level 1, and cost 12.
    own = qincheck.RewardTable(((0, 0, 20), (0, 0), (0,)))
    made = qincheck.design(Setting(), EX_POST, near=own, fake_cost=6)
    # One fake takes a relay from r(1,1) to r(1,2), so those two must come within 6.
    assert made.value == 14
    assert qincheck.check(made.rewards.table, None, EX_POST, options={"fake_cost": 6})


def test_a_cost_decides_a_budget():
    # By hand, at depth 2 and floor 1: r(1,0) + cost >= r(1,1) + r(2,0), and that path costs 2.
    asked = {"minimize": "worst", "fake_cost": "1/4"}
    made = qincheck.design(Setting(depth=2), EX_POST, budget=2, **asked)
    assert made.rewards.table[1, 0] <= 2 == made.value
    refused = qincheck.design(Setting(depth=2), EX_POST, budget="1.99", **asked)
    assert (refused.verdict, refused.least_budget) == ("refuted", 2)


def test_whole_cents_hold_when_read_back(cli):
    made = cli(f"design {TREE} --depth 10 --round 0.01 --output cents.csv --json").json
    assert all((Fraction(cell["reward"]) * 100).denominator == 1 for cell in made["rewards"])
    assert Fraction(made["lower_bound"]) < 7.189 < Fraction(made["expected_cost"]) < 7.26
    assert cli(f"check cents.csv {TREE}").status == 0


def test_the_floor_and_the_budget_move_to_whole_steps():
    # By hand: a floor of 1/2 is 1 in whole units, so the longest path costs 2 and not 1.
    asked = {"minimize": "worst", "floor": "1/2", "budget": "1.9"}
    assert qincheck.design(Setting(depth=2), EX_POST, **asked)
    made = qincheck.design(Setting(depth=2), EX_POST, round=1, **asked)
    assert (made.verdict, made.lower_bound, made.least_budget) == ("refuted", 2, 2)
    assert "a budget of 1.9" in str(made)


def test_a_budget_that_only_rounding_may_miss_is_not_refuted():
    setting = Setting("1/4,1/4,1/2", 10, 10)
    made = qincheck.design(setting, round=1, budget=17)  # In real numbers 16.7415 is enough.
    assert made.verdict == "undecided"
    assert qincheck.design(setting, round=1, budget=made.least_budget)


@settings(max_examples=40)
@given(
    setting=strategies.settings(
        offspring=strategies.offspring(3),
        depth=st.integers(1, 6),
        selection=st.sampled_from(["sp", "rw"]),
    ),
    property=st.sampled_from(["sybil-proof", "sybil-proof-informed", EX_POST]),
    aim=st.sampled_from([{}, {"minimize": "worst"}, {"near": "pool"}, {"near": "tiers"}]),
    floor=st.sampled_from([0, Fraction(7, 3)]),
    cost=st.sampled_from([0, Fraction(1, 10), 3]),
    step=st.sampled_from([Fraction(1, 100), Fraction(1, 3), 5]),
    budget=st.sampled_from([None, 15, 60]),
)
def test_a_table_in_steps_holds_as_it_is_paid(setting, property, aim, floor, cost, step, budget):
    asked = aim | {"floor": floor, "fake_cost": cost, "round": step}
    made = qincheck.design(setting, property, budget=budget, **asked)
    if not made:
        assert (made.verdict == "refuted") == (budget < made.lower_bound)
        assert made.lower_bound <= made.least_budget
        made = qincheck.design(setting, property, budget=(budget := made.least_budget), **asked)
    table = made.rewards.table
    assert qincheck.check(table, setting, property, options={"fake_cost": cost})
    assert all(reward >= floor and not reward % step for _, _, reward in table.cells())
    assert budget is None or made.rewards.worst_cost <= budget
    assert made.lower_bound <= made.value
