from fractions import Fraction as F

import pytest

import qincheck
from plans import brute_force
from qincheck.plans.hunt import search


def test_geometric_falls_to_one_member_and_one_fake(cli):
    ran = cli("search geometric --json")
    found = ran.json["counterexample"]
    assert (ran.status, found["fakes"], ran.json["params"]) == (1, 1, {})
    assert found["tree"] == [{"member": "a", "referrer": None, "stake": "1"}]
    assert (found["honest"], found["deviating"]) == ("1/2", "3/4")
    again = cli(ran.json["reproduce"].removeprefix("qincheck"), "--json").json["counterexample"]
    assert again["accounts"] == found["accounts"]


def test_tdrm_falls_to_a_purchase():
    result = search("tdrm", "sybil-proof-with-purchases")
    found = result.counterexample

    def plan(world):
        return lambda person: brute_force.tdrm(person, **result.params)

    earned = brute_force.earnings(plan, found.tree, found.member, found.accounts) - found.bought
    assert earned == found.deviating > brute_force.paid(plan, found.tree)[found.member]
    assert found.bought > 0
    # A recruit adds at most 2 to the discounted stake, and a purchase pays only above 7/2.
    # So the defaults need three members; shrinking may instead end at other values with fewer.
    assert len(found.tree) in ((1, 2, 3) if result.params else (3,))


def test_a_fault_that_needs_a_wide_tree_is_found_and_shrunk():
    def plan(tree):
        return lambda m: m.stake + (len(m.recruits) >= 13)

    found = search(plan, max_fakes=1).counterexample
    assert (len(found.tree), found.fakes, found.gain) == (13, 1, 1)


def test_a_range_bounds_a_parameter_and_a_value_pins_one():
    def plan(tree, bonus=0, rate=F(1, 2)):
        return lambda m: rate * m.stake + max(bonus - 5, 0)

    assert search(plan, params={"bonus": "0..5"}, max_examples=40).verdict == "not-refuted"
    assert search(plan, params={"bonus": "0..9", "rate": "1/3"}).params == {
        "bonus": 6,
        "rate": F(1, 3),
    }


def test_a_crash_names_the_tree():
    with pytest.raises(
        qincheck.PluginError, match=r"ZeroDivisionError.*--min-stake.*--tree 'rows:a,"
    ):
        search(lambda tree: lambda m: m.stake**2 / m.stake)


def test_a_time_limit_ends_a_search():
    result = search("cdrm", time_limit=0)
    assert (result.verdict, result.search.stopped) == ("undecided", True)
