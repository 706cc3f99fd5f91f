import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from qincheck.files.rewards import write_table
from support.reference import PROTOTYPE, TREE, setting_of, table_of

PROPERTIES = ["sybil-proof", "sybil-proof-informed", "sybil-proof-ex-post"]


@pytest.mark.parametrize("case", PROTOTYPE["expected_costs"])
def test_expected_costs_match_the_prototype(case):
    made = qincheck.design(setting_of(case))
    assert (made.verdict, made.bound_is_certified) == ("holds", True)
    assert float(made.rewards.expected_cost) == pytest.approx(float(case["cheapest"]), rel=1e-5)
    assert float(made.value) * (1 - 1e-6) < made.lower_bound <= made.value


@pytest.mark.parametrize(
    ("setting", "worst"),
    [
        (Setting("1/4,1/4,1/2", 10, 10), 16.7415),
        (Setting("1/16,6/16,9/16", 1000, 20), 351.43),  # Without withholding it looks like 195.6.
        (Setting("1/64,9/64,27/64,27/64", 10**6, 20), 20),
    ],
)
def test_worst_costs_match_the_prototype(setting, worst):
    made = qincheck.design(setting, minimize="worst")
    assert (made.verdict, made.bound_is_certified) == ("holds", True)
    assert float(made.rewards.worst_cost) == pytest.approx(worst, rel=1e-5)
    assert worst * (1 - 1e-5) < made.lower_bound <= made.rewards.worst_cost


def test_a_budget_that_is_met_exactly():
    made = qincheck.design(Setting("1/64,9/64,27/64,27/64", 10**6, 20), budget=20)
    assert (made.verdict, made.rewards.worst_cost) == ("holds", 20)


@pytest.mark.parametrize(("rarity", "depth"), [(10, 10), (3, 7), (1000, 25)])
def test_on_a_chain_it_is_the_papers_mechanism(rarity, depth):
    setting = Setting("chain", rarity, depth)
    papers = qincheck.rewards("direct-referral-chain", setting).table
    assert qincheck.design(setting).rewards.table == papers


def test_known_outcomes_need_doubling():
    made = qincheck.design(Setting(depth=6), "sybil-proof-ex-post", minimize="worst", floor=3)
    assert made.rewards.table == table_of(lambda level, hops: 3 * 2 ** (6 - level - hops), 6)


@settings(max_examples=30)
@given(setting=strategies.settings(depth=st.integers(1, 9)))
def test_a_written_table_holds_and_beats_tight_referral(tmp_path_factory, setting):
    path = tmp_path_factory.mktemp("design") / "table.csv"
    write_table(path, qincheck.design(setting).rewards.table.cells())
    assert qincheck.check(path, setting).verdict == "holds"
    assert qincheck.check(path, property="normalized").verdict == "holds"
    tight = qincheck.rewards("tight-referral", setting).expected_cost
    assert qincheck.rewards(path, setting).expected_cost <= tight


@settings(max_examples=40)
@given(
    setting=strategies.settings(
        offspring=strategies.offspring(3),
        depth=st.integers(1, 5),
        selection=st.sampled_from(["sp", "rw"]),
    ),
    property=st.sampled_from(PROPERTIES),
    aim=st.sampled_from([{}, {"minimize": "worst"}, {"near": "split"}, {"near": "tiers"}]),
    floor=st.sampled_from([0, 1, Fraction(7, 3)]),
)
def test_every_kind_of_design_is_certified_and_nearly_optimal(setting, property, aim, floor):
    made = qincheck.design(setting, property, floor=floor, **aim)
    assert qincheck.check(made.rewards.table, setting, property).verdict == "holds"
    assert min(reward for _, _, reward in made.rewards.table.cells()) >= floor
    assert made.lower_bound <= made.value
    assert made.value <= made.lower_bound * Fraction(1001, 1000) or "gap" in made.notes[-1]


@pytest.mark.parametrize("selection", ["sp", "rw"])
def test_an_impossible_budget_gives_the_least_that_works(cli, tmp_path, selection):
    line = f"design {TREE} --depth 10 --selection {selection} --output t.csv --json --budget"
    ran = cli(line, 12)
    assert (ran.status, ran.json["verdict"], ran.json["rewards"]) == (1, "refuted", None)
    assert not (tmp_path / "t.csv").exists()
    least = Fraction(ran.json["least_budget"])
    assert Fraction(cli(line, least).json["worst_cost"]) <= least
    assert cli(line, least * Fraction(9999, 10000)).status == 1
    assert cli(f"check t.csv {TREE} --selection {selection}").status == 0


def test_a_budget_trades_against_the_expected_cost():
    setting = Setting("1/16,6/16,9/16", 1000, 20)
    free, capped = qincheck.design(setting), qincheck.design(setting, budget=400)
    assert capped.rewards.worst_cost <= 400 < free.rewards.worst_cost
    assert capped.value > free.value


def test_near_makes_the_least_change():
    # By hand: r(1,0) = 10 must cover r(1,1) + r(2,0) = 13, so the changes add up to 3.
    own = qincheck.RewardTable(((10, 3), (10,)))
    made = qincheck.design(Setting(), "sybil-proof-ex-post", near=own)
    assert (made.value, len(made.changes)) == (3, 1)
    assert 3 - 1e-9 < made.lower_bound <= 3


def test_near_makes_no_changes_that_only_undo_rounding():
    setting = Setting("12/25,1/5,4/25,1/10,0,3/50", 20, 5)
    made = qincheck.design(setting, near="tiers", params={"shares": "50,15,5"})
    assert min(abs(change.after - change.before) for change in made.changes) > 0.01


def test_near_leaves_a_good_table_alone():
    made = qincheck.design(Setting("1/4,1/4,1/2", 10, 6), near="direct-referral")
    assert (made.verdict, made.changes, made.value) == ("holds", (), 0)


def test_a_refutation_points_to_a_repair_that_works(cli):
    repair = cli(f"check split {TREE} --depth 4 --json").json["repair"]
    ran = cli(repair.removeprefix("qincheck"), "--output", "fixed.csv")
    assert "changed" in ran.out
    assert "(was " in ran.out
    assert cli(f"check fixed.csv {TREE}").status == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--depth 3 --minimize wrost", "did you mean 'worst'"),
        ("--depth 3 --property normalized", "does not cover"),
        ("--depth 3 --floor -1", "negative"),
        ("--depth 3 --near split --minimize worst", "leave --minimize out"),
        ("--depth 3 --fake-cost -1", "negative"),
        ("--depth 3 --round 0", "for whole cents use 0.01"),
        ("--depth 3 --time-limit -1", "0 seconds or more"),
        ("--depth 999", "200 or less"),
        ("--depth 3 --output nowhere/t.csv", "folder does not exist"),
    ],
)
def test_bad_input(cli, flags, words):
    ran = cli(f"design {TREE} {flags}")
    assert ran.status == 2
    assert words in ran.err


def test_a_design_shows_itself(cli):
    setting = Setting("1/4,1/4,1/2", 10, 3)
    made = qincheck.design(setting, round=1)
    assert made
    assert not qincheck.design(setting, budget=1)
    assert cli(f"design {TREE} --depth 3 --round 1").out == f"{made}\n"
    assert cli(f"design {TREE} --depth 3 --round 1 --latex").out == f"{made.latex()}\n"
    assert repr(made) == "<Design holds: this table is certified sybil-proof>"
    first = made.rewards.table.rows[0]
    assert "".join(f"<td>{reward}</td>" for reward in first) in made._repr_html_()
    assert " & ".join(f"${reward}$" for reward in first) in made.latex()


def test_an_earlier_use_of_highs_does_not_spoil_a_design():
    code = (
        "import highspy, qincheck; other = highspy.Highs(); other.silent(); "
        "other.setOptionValue('threads', 3); other.addVar(0, 1); other.run(); "
        "setting = qincheck.Setting('1/4,1/4,1/2', 10, 10); "
        "print(float(qincheck.design(setting, minimize='worst').value))"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert float(ran.stdout) == pytest.approx(16.7415, rel=1e-4)
