"""Plans through the front ends that they share with mechanisms."""

import csv
import shlex

import pytest

import qincheck
from support.reference import TREE

USERS = "user_id,Referred By,spend\nann,,100\nbob,ann,200\ncat,bob,400\n"
TIERS = "Level,Commission\nL1,10%\nL2,5%\n"


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "users.csv").write_text(USERS)
    (tmp_path / "tiers.csv").write_text(TIERS)


def test_rewards_are_written_for_each_member(cli, tmp_path):
    ran = cli("rewards tiers.csv --tree users.csv --output paid.csv --json")
    # Ann has 10% of 200 and 5% of 400, and Bob 10% of 400.
    assert ran.json["total"] == "80"
    with (tmp_path / "paid.csv").open() as file:
        paid = {row["member"]: row["reward"] for row in csv.DictReader(file)}
    assert paid == {"ann": "40", "bob": "40", "cat": "0"}


def test_the_command_that_reproduces_an_attack_does(cli):
    found = cli("check tiers.csv --tree users.csv --columns stake=3 --max-fakes 2 --json").json
    # Cat puts two empty accounts above its stake, and takes both tiers.
    assert (found["counterexample"]["member"], found["counterexample"]["gain"]) == ("cat", "60")
    again = cli("", *shlex.split(found["reproduce"])[1:], "--json")
    assert (again.status, again.json["counterexample"]["gain"]) == (1, "60")


def test_audit_and_list(cli):
    audit = cli("audit tiers.csv --tree users.csv --max-fakes 1 --budget 0.15 --json")
    verdicts = {each["property"]: each["verdict"] for each in audit.json["properties"]}
    assert (audit.status, verdicts["sybil-proof"]) == (1, "refuted")
    assert verdicts["within-budget"] == "holds"
    assert "pachira" in [plan["name"] for plan in cli("list --json").json["plans"]]


@pytest.mark.parametrize(
    "command",
    [
        f"payoffs cdrm {TREE} --depth 3",
        f"simulate cdrm {TREE} --depth 3",
        f"sweep cdrm {TREE} --depth 3 --output rows.csv",
        f"design --near cdrm {TREE} --depth 3",
        f"region cdrm --free theta {TREE} --depth 3",
        f"payoffs split --tree users.csv {TREE} --depth 3",
        "derive cdrm",
        "prove cdrm",
    ],
)
def test_a_command_that_takes_no_plans_says_so(cli, command):
    ran = cli(command)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "plans" in ran.err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("check cdrm", "add --tree FILE"),
        ("check cdrm --tree users.csv --depth 3", "--depth is for rewards along a path"),
        ("check cdrm --tree users.csv --holder", "--holder is for rewards along a path"),
        (f"check split {TREE} --depth 3 --max-fakes 2", "--max-fakes is for a plan"),
        ("check cdrm --tree users.csv --sheet Users", "concerns no file"),
    ],
)
def test_a_flag_of_the_other_model_is_refused(cli, command, words):
    ran = cli(command)
    assert (ran.status, words in ran.err) == (2, True), ran.err


def test_assertions():
    assert qincheck.assert_refuted("geometric", tree=[("a", None, 1)]).counterexample.member == "a"
    qincheck.assert_not_refuted("cdrm", tree=[("a", None, 1), ("b", "a", 2)], max_fakes=2)
    with pytest.raises(AssertionError, match="Reproduce: qincheck check geometric"):
        qincheck.assert_not_refuted("geometric", max_examples=20)
