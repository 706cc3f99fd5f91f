from pathlib import Path

import pytest

RULES = """
import sys
def text(tree): return lambda member: "ten"
def nothing(tree): return lambda member: None
def not_a_number(tree): return lambda member: float("nan")
def imaginary(tree): return lambda member: (-1) ** 0.5
def flat(tree, member): return 1
def of_a_member(member): return member.volume
def of_a_path(level, hops): return 1
def no_function(tree): return 5
def no_argument(): return 5
def two_members(tree): return lambda one, other: 1
def misspelt(tree): return lambda member: member.spend
def crashes(tree): return lambda member: 1 / 0
def exits(tree): sys.exit(0)
def charges(tree): return lambda member: -member.stake**2
"""


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "rules.py").write_text(RULES)
    (tmp_path / "tree.csv").write_text("member,referrer,stake\na,,2\nb,a,1\n")


def assert_refused(ran, words):
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert words in ran.err


@pytest.mark.parametrize("command", ["check", "rewards"])
@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("text", "pays 'ten' to an account at level 1"),
        ("nothing", "is not a number"),
        ("not_a_number", "is not a number"),
        ("imaginary", "is not a number"),
        ("flat", "wrong shape"),
        ("of_a_member", "a plan takes the tree"),
        ("of_a_path", "wrong shape"),
        ("no_function", "return a function of a member"),
        ("no_argument", "takes the tree"),
        ("two_members", "wrong shape"),
        ("misspelt", "reads spend of a member"),
        ("absent", "absent"),
    ],
)
def test_a_faulty_function(cli, command, rule, words):
    assert_refused(cli(f"{command} rules.py:{rule} --tree tree.csv"), words)


@pytest.mark.parametrize(("rule", "words"), [("crashes", "ZeroDivision"), ("exits", "SystemExit")])
def test_a_crash_is_no_verdict(cli, rule, words):
    ran = cli(f"check rules.py:{rule} --tree tree.csv")
    assert (ran.status, ran.out, words in ran.err) == (4, "", True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--member z", "no member 'z'"),
        ("--max-fakes 201", "200"),
        ("--max-fakes 0", "nothing to try"),
        ("--unit 0", "above 0"),
        ("--min-stake=-1", "0 or more"),
        ("--fake-cost lots", "lots"),
        ("--budget 1", "takes no --budget"),
        ("--property within-budget", "add --budget"),
        ("--property collusion-proof", "property of a plan"),
        ("--param rate=1", "rates"),
        ("--attack :2:1", "add --member"),
        ("--member a --attack :2:", "does not fit"),
        ("--member a --attack :3:1", "not allowed"),
        ("--member a --attack 5", "malformed"),
    ],
)
def test_a_faulty_flag(cli, flags, words):
    assert_refused(cli(f"check unilevel --tree tree.csv {flags}"), words)


@pytest.mark.parametrize(
    ("rows", "words"), [("a,,-1", "negative"), ("a,b,1;b,a,1", "cycle"), ("a,,x", "'x'")]
)
def test_a_faulty_tree(cli, rows, words):
    Path("bad.csv").write_text("member,referrer,stake\n" + rows.replace(";", "\n"))
    for tree in ("bad.csv", f"rows:{rows}"):
        assert_refused(cli(f"check unilevel --tree {tree}"), words)


def test_too_many_members(cli, monkeypatch):
    monkeypatch.setattr("qincheck.plans.trees.MOST_MEMBERS", 1)
    assert_refused(cli("check unilevel --tree tree.csv"), "has 2 members")


def test_a_reward_may_be_negative(cli):
    ran = cli("check rules.py:charges --tree tree.csv --member a --max-fakes 1 --unit 1 --json")
    found = ran.json["counterexample"]
    assert (found["honest"], found["deviating"]) == ("-4", "-2")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "Commission\n1,0.2\n2,0.1",
            "0.2 could be a share of a stake or an amount; write the tiers like 20%",
        ),
        ("Commission rate\n1,20\n2,10", "like 20%, or for amounts"),
        ("Share\n0,0\n1,1/4", "like 25%"),
    ],
)
def test_tiers_that_could_be_rates_or_amounts(cli, rows, words):
    Path("tiers.csv").write_text(f"Level,{rows}\n")
    assert_refused(cli("check tiers.csv --tree tree.csv"), words)


@pytest.mark.parametrize(
    ("rows", "total"), [("Rate ($)\n1,0.2", "1/5"), ("Rate\n1,30%", "3/10"), ("Bonus\n1,1", "1")]
)
def test_tiers_that_say_which_they_are(cli, rows, total):
    Path("tiers.csv").write_text(f"Level,{rows}\n")
    assert cli("rewards tiers.csv --tree tree.csv --json").json["total"] == total
