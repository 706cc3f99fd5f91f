"""Flags that mean the same in every command that has them."""

import csv
import shlex

import pytest

import qincheck
from support.reference import TREE

# Storm's payoffs put the break-even cost of a fake here at 710.4.
SPLIT = f"split {TREE} --depth 6"


@pytest.mark.parametrize(("cost", "verdict"), [("710.4", "holds"), ("710.39", "refuted")])
def test_the_cost_of_a_fake(cli, tmp_path, cost, verdict):
    flags = f"{SPLIT} --fake-cost {cost} --json"
    assert cli(f"check {flags}").json["verdict"] == verdict
    assert cli(f"audit {flags}").json["properties"][0]["verdict"] == verdict
    assert cli(f"report {flags} --output r.html").json["results"][0]["verdict"] == verdict
    searched = cli(f"search {flags} --param ratio=1/2 --param pot=4000 --max-examples 100").json[
        "verdict"
    ]
    assert searched == verdict.replace("holds", "not-refuted")
    cli(f"sweep {flags} --jobs 1 --output rows.csv")
    with (tmp_path / "rows.csv").open() as file:
        assert [row["verdict"] for row in csv.DictReader(file)] == [verdict]


def test_a_sweep_does_not_resume_rows_of_another_cost(cli):
    cli(f"sweep {SPLIT} --jobs 1 --output rows.csv")
    again = cli(f"sweep {SPLIT} --fake-cost 800 --jobs 1 --output rows.csv")
    assert (again.status, "another grid" in again.err) == (2, True)


def test_the_attacker_and_the_cost_are_in_the_command_that_reproduces(cli):
    found = cli(f"check {SPLIT} --level 2 --relay --fake-cost 1 --json").json
    again = cli("", *shlex.split(found["reproduce"])[1:], "--json").json
    assert again["counterexample"] == found["counterexample"]
    assert (found["counterexample"]["level"], found["counterexample"]["holder"]) == (2, False)


@pytest.mark.parametrize(
    "command",
    [
        f"check {SPLIT}",
        f"payoffs {SPLIT}",
        f"search {SPLIT}",
        f"sweep {SPLIT} --output out.csv",
        f"rewards {SPLIT} --output out.csv",
        f"report {SPLIT} --output out.html",
        f"design {TREE} --depth 3 --output out.csv",
    ],
)
def test_a_flag_that_no_file_takes_is_refused_before_anything_is_written(cli, tmp_path, command):
    ran = cli(f"{command} --root 0")
    assert (ran.status, "concerns no file" in ran.err) == (2, True)
    assert not [*tmp_path.iterdir()]


def test_each_file_takes_its_own_flags_and_the_command_still_reproduces(cli, tmp_path):
    (tmp_path / "tiers.csv").write_text("step,pay\n0,100\n1,50\n")
    (tmp_path / "users.csv").write_text("who,by\n1,0\n2,1\n3,1\n")
    flags = "--columns tier=step,reward=pay,member=who,referrer=by --root 0"
    found = cli(f"check tiers.csv --offspring users.csv --rarity 9 --depth 3 {flags} --json").json
    assert found["setting"]["offspring"] == ["2/3", "0", "1/3"]
    again = cli("", *shlex.split(found["reproduce"])[1:], "--json")
    assert again.json["counterexample"] == found["counterexample"]
    searched = qincheck.search(
        "split", offspring="users.csv", columns="member=who,referrer=by", root=0
    )
    assert searched.setting.offspring.text == "2/3,0,1/3"


def test_the_time_limit_is_for_a_whole_audit(monkeypatch):
    from qincheck.paths.checking import audits

    clock, limits, judge = [0.0], [], audits.judge

    def slow(instance, question, time_limit):
        limits.append(time_limit)
        clock[0] += time_limit
        return judge(instance, question, 60)

    monkeypatch.setattr(audits, "judge", slow)
    monkeypatch.setattr(audits.time, "monotonic", lambda: clock[0])
    qincheck.audit("split", qincheck.Setting("chain", 10, 3), time_limit=12)
    assert len(limits) == 6
    assert sum(limits) == pytest.approx(12)


@pytest.mark.parametrize(
    "flags",
    [
        "--offspring poisson:1..2 --rarity 5..20",
        "--offspring poisson:1..2 --rarity 5..20 --property sybil-proof-ex-post",
        f"{TREE} --fake-cost 1 --level 2 --holder",
    ],
)
def test_the_repair_holds_wherever_the_check_looked(cli, flags):
    found = cli(f"check split --depth 4 {flags} --json").json
    assert cli("", *shlex.split(found["repair"])[1:], "--output", "mended.csv").status == 0
    assert cli(f"check mended.csv {flags}").status == 0


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"check {SPLIT} --param ratio=0..1/2", "region and prove take a range"),
        (f"check split {TREE} --depth 3..5", "search"),
        (f"simulate {SPLIT} --fake-cost 8", "takes no --fake-cost"),
        ("prove split --rarity 10", "covers every rarity"),
    ],
)
def test_a_flag_that_another_command_takes_points_there(cli, command, words):
    ran = cli(command)
    assert (ran.status, words in ran.err) == (2, True), ran.err


def test_latex_beside_json_is_noted(cli):
    assert "--latex was left unused" in cli(f"check {SPLIT} --latex --json").json["notes"][-1]


def test_a_long_offspring_is_cut_between_its_numbers(cli):
    shown = cli(f"check split --offspring {','.join(['1/16'] * 16)} --rarity 9 --depth 2").out
    assert "1/16,..., rarity 9" in shown
