import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Attack, Setting, strategies
from qincheck.paths.properties import sybil
from support.enumeration import close_tables, every_attack, world

SMALL = [
    Setting(offspring, rarity, depth, rule)
    for rule in ("sp", "rw")
    for offspring, rarity, depth in [
        ("1/4,1/4,1/2", 10, 3),
        ("2/3,0,1/3", "3/2", 3),
        ("1/8,1/8,1/4,1/2", 3, 2),
        ("regular:2", 4, 4),
        ("1/3,2/3", 3, 5),
        ("chain", 2, 4),
    ]
]
small_settings = pytest.mark.parametrize(
    "setting", SMALL, ids=lambda s: f"{s.offspring.text}-{s.depth}-{s.selection}"
)


def world_of(setting):
    return world(setting.offspring, setting.rarity, setting.depth, setting.selection)


@small_settings
@settings(max_examples=5)
@given(data=st.data())
def test_payoffs_and_cost(setting, data):
    table, truth = data.draw(strategies.tables(setting.depth)), world_of(setting)
    payoffs = qincheck.payoffs(table, setting, exact=True)
    assert len(payoffs) == setting.depth**2
    for cell in payoffs:
        attack = Attack.chain(cell.level, cell.fakes, holder=cell.holder)
        assert cell.payoff == truth.payoff(table, attack)
    assert qincheck.rewards(table, setting).expected_cost == truth.expected_cost(table)


@small_settings
@settings(max_examples=30)
@given(data=st.data())
def test_general_attacks(setting, data):
    table = data.draw(strategies.tables(setting.depth))
    sizes = data.draw(st.sampled_from([(), setting.offspring.family_sizes]))
    attack = data.draw(strategies.attacks(setting.depth, family_sizes=sizes, spread=True))
    expected = world_of(setting).payoff(table, attack)
    assert qincheck.attack_payoff(table, setting, attack) == expected


@small_settings
@pytest.mark.parametrize("property", ["sybil-proof", "sybil-proof-informed", "sybil-proof-spread"])
@settings(max_examples=8)
@given(data=st.data())
def test_verdict_largest_gain_and_break_even(setting, property, data):
    table, truth = data.draw(close_tables(setting.depth)), world_of(setting)
    gains = {
        attack: truth.payoff(table, attack) - truth.payoff(table, attack.honest())
        for attack in every_attack(setting, property)
    }
    per_fake = max(gain / attack.fakes for attack, gain in gains.items() if attack.fakes)
    for unscreened_up_to in (0, 100):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sybil, "_SMALL_DEPTH", unscreened_up_to)
            result = qincheck.check(table, setting, property)
        assert result.verdict == ("refuted" if max(gains.values()) > 0 else "holds")
        if found := result.counterexample:
            assert found.gain == found.deviating - found.honest == max(gains.values())
            assert found.deviating == truth.payoff(table, found.attack)
            assert found.break_even == (per_fake if per_fake > 0 else None)
