from decimal import Decimal
from fractions import Fraction

import pytest

import qincheck
from qincheck import Attack, Setting
from support.reference import PROTOTYPE, STORM, setting_of, table_of


def by_cell(payoffs):
    return {(each.level, each.fakes, each.holder): each.payoff for each in payoffs}


def expected_by_cell(case):
    return {(e["level"], e["fakes"], e["holder"]): Fraction(e["payoff"]) for e in case["payoffs"]}


@pytest.mark.parametrize("case", STORM, ids=lambda case: f"depth-{case['depth']}")
def test_storm(case):
    setting, expected = setting_of(case, case["selection"]), expected_by_cell(case)
    if case["exact"]:
        assert by_cell(qincheck.payoffs(case["mechanism"], setting, exact=True)) == expected
    decimals = by_cell(qincheck.payoffs(case["mechanism"], setting))
    assert decimals.keys() == expected.keys()
    for cell, value in expected.items():
        error = abs(Fraction(str(decimals[cell])) / value - 1)
        assert error < (1e-19 if case["exact"] else 1e-12)


def test_random_walk():
    case = PROTOTYPE["random_walk_payoffs"]
    payoffs = qincheck.payoffs("split", setting_of(case, "rw"), exact=True)
    assert by_cell(payoffs) == expected_by_cell(case)


@pytest.mark.parametrize("rule", ["sp", "rw"])
def test_withholding(rule):
    case = PROTOTYPE["withholding"]
    table = table_of(lambda level, hops: {0: 100, 2: 10}.get(hops, 1), case["depth"])
    for key, picks_best in (("honest", False), ("withholding", True)):
        attack = Attack.chain(1, picks_best=picks_best)
        payoff = qincheck.attack_payoff(table, setting_of(case, rule), attack)
        assert payoff == Fraction(case[rule][key])


@pytest.mark.parametrize("entry", PROTOTYPE["relay_that_knows_its_children"]["payoffs"])
def test_informed_and_spread(entry):
    setting = setting_of(PROTOTYPE["relay_that_knows_its_children"])
    attack = Attack.spread(1, entry["fakes_above_each_child"])
    assert qincheck.attack_payoff("split", setting, attack) == Fraction(entry["payoff"])


@pytest.mark.parametrize("case", PROTOTYPE["tables_by_level_then_hops"])
def test_tables(case):
    table = qincheck.rewards(case["mechanism"], setting_of(case)).table
    for row, expected in zip(table.rows, case["rewards"], strict=True):
        for reward, text in zip(row, expected, strict=True):
            assert abs(reward - Fraction(text)) <= (1e-13 if "." in text else 0)


@pytest.mark.parametrize("case", PROTOTYPE["expected_costs"])
@pytest.mark.parametrize("mechanism", ["direct-referral", "tight-referral"])
def test_expected_costs(case, mechanism):
    rewards = qincheck.rewards(mechanism, setting_of(case))
    assert float(rewards.expected_cost) == pytest.approx(float(case[mechanism]), rel=1e-11)
    assert float(rewards.success_probability) == pytest.approx(
        float(case["success_probability"]), rel=1e-13
    )
    assert qincheck.check(mechanism, setting_of(case)).verdict == "holds"


@pytest.mark.parametrize("case", PROTOTYPE["tiny_probabilities"])
def test_tiny_probabilities(case):
    from qincheck.numeric.quantity import short_text

    value = Setting(case["offspring"], case["rarity"]).first_answer(case["level"])
    assert Decimal(short_text(value, 15)) == Decimal(case["first_answer"])
