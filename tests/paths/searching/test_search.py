from fractions import Fraction

import pytest
from hypothesis import Phase, find, settings

import qincheck
from qincheck import Finding, Mechanism, Property, Setting, strategies


@pytest.mark.parametrize("seed", range(5))
def test_the_papers_error_shrinks_to_the_simplest_case(seed):
    found = qincheck.search("direct-referral-chain-printed", seed=seed).counterexample
    assert found.setting == Setting("chain", 2, 3, "sp")
    assert (found.level, found.fakes, found.holder) == (1, 2, True)
    assert (found.honest, found.deviating) == (Fraction(3, 2), 2)


def test_finding_nothing_is_not_holding(cli, tmp_path):
    ran = cli("search direct-referral-chain --max-examples 60 --json")
    assert (ran.status, ran.json["verdict"], ran.json["counterexample"]) == (0, "not-refuted", None)
    assert ran.json["search"]["checked"] > 10
    assert ran.json["search"]["general_attacks"] > 10
    assert ran.json["search"]["undecided"] == 0
    assert list(tmp_path.iterdir()) == []


def test_pins_ranges_and_declarations_are_respected():
    seen = []

    def spy(setting, share=Fraction(1, 4), fixed=1):
        seen.append((setting, share, fixed))
        return lambda level, hops: 0

    mechanism = Mechanism("spy", spy, meant_for="supercritical", ranges={"share": "1/5..<1/2"})
    qincheck.search(mechanism, depth="3..5", rarity="7..9", params={"fixed": 8}, max_examples=80)
    assert {setting.depth for setting, _, _ in seen} == {3, 4, 5}
    assert len({share for _, share, _ in seen}) > 3
    for setting, share, fixed in seen:
        assert setting.offspring.mean > 1
        assert 7 <= setting.rarity <= 9
        assert Fraction(1, 5) <= share < Fraction(1, 2)
        assert fixed == 8


def test_a_range_inside_an_offspring_family():
    found = qincheck.search("split", offspring="regular:2..4").counterexample
    assert found.setting.offspring == (0, 0, 1)


def test_a_search_that_checks_nothing_is_bad_input(cli):
    ran = cli("search fixed-payment --offspring regular:3 --rarity 10 --depth 30 --max-examples 5")
    assert ran.status == 2
    assert "could check no setting" in ran.err


def test_general_attacks_catch_what_the_judge_misses():
    lenient = Property("lenient", lambda case: Finding("holds"), attackers="blind")
    found = qincheck.search("split", lenient).counterexample
    assert found.attack.fakes == 1
    assert found.deviating > found.honest


def test_replayed_settings_come_first():
    setting = Setting("1/4,1/4,1/2", 17, 5, "sp")
    result = qincheck.search("split", replay=[(setting, {})])
    assert (result.setting, result.search.checked) == (setting, 1)


@pytest.mark.parametrize(
    "wanted",
    [
        lambda s: s.offspring.is_chain,
        lambda s: s.offspring.mean < 1,
        lambda s: 0 < abs(s.offspring.mean - 1) < 1e-3,
        lambda s: s.offspring[0] == 0 and s.offspring.degree > 1,
        lambda s: s.offspring.degree > 10,
        lambda s: s.rarity < 1.001,
        lambda s: s.rarity >= 10**11,
    ],
)
def test_the_strategies_reach_every_kind_of_setting(wanted):
    config = settings(max_examples=500, phases=[Phase.generate])
    assert wanted(find(strategies.settings(), wanted, settings=config))


def test_a_search_with_costly_fakes_says_what_it_leaves_out():
    def rising(setting):
        return lambda level, hops: 20 * hops

    def notes(**attacker):
        given = {"offspring": "chain", "rarity": 2, "depth": 2, "fake_cost": 1000, **attacker}
        return " ".join(qincheck.search(rising, max_examples=2, **given).notes)

    assert "passing the query on" in notes()
    assert "passing the query on" not in notes(relay=True)
