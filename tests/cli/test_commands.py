import shlex
import subprocess
import sys

import pytest

from support.reference import TREE


def test_a_refutation_is_a_story_with_a_command_that_reproduces_it(cli):
    ran = cli(f"check split {TREE} --depth 6")
    assert (ran.status, ran.err) == (1, "")
    for words in ("holder at level 1", "2 fakes", "2768.46", "1920", "710.4", "[agent] -> [fake]"):
        assert words in ran.out
    command = ran.out.split("Reproduce: qincheck ")[1].splitlines()[0]
    assert cli("", *shlex.split(command)).out == ran.out


def test_the_json_of_a_counterexample(cli):
    data = cli(f"check split {TREE} --depth 6 --json").json
    assert (data["format"], data["verdict"], data["property"]) == (1, "refuted", "sybil-proof")
    assert (
        data["counterexample"].items()
        >= {
            "level": 1,
            "fakes": 2,
            "holder": True,
            "withholds": False,
            "honest": "1920",
            "deviating": "8651426/3125",
            "break_even": "3552/5",
        }.items()
    )
    setting = {"offspring": ["1/4", "1/4", "1/2"], "rarity": "10", "depth": 6, "selection": "sp"}
    assert data["counterexample"]["setting"] == setting


def test_rewards(cli):
    data = cli("rewards split --offspring chain --rarity 2 --depth 2 --json").json
    assert data["rewards"][1] == {"level": 1, "hops": 1, "reward": "1000"}
    costs = data["success_probability"], data["expected_cost"], data["worst_cost"]
    assert costs == ("3/4", "1750", "3000")
    assert "worst-case cost      3000" in cli("rewards split --depth 2").out


def test_exact_payoffs_of_over_4300_digits(cli):
    payoffs = cli(f"payoffs split {TREE} --depth 12 --exact --json").json["payoffs"]
    assert max(len(entry["payoff"]) for entry in payoffs) > 8600
    assert "2630.4" in cli(f"payoffs split {TREE} --depth 3").out
    assert "13152/5" in cli(f"payoffs split {TREE} --depth 3 --exact").out


def test_audit_says_what_it_skipped(cli):
    data = cli("audit tiers --depth 5 --budget 135 --json").json
    assert {each["property"]: each["verdict"] for each in data["properties"]} == {
        "sybil-proof-ex-post": "refuted",
        "collusion-proof": "holds",
        "normalized": "refuted",
        "within-budget": "holds",
    }
    assert data["skipped"]["sybil-proof"] == "--offspring and --rarity"
    assert cli("check tiers --depth 5 --property within-budget --budget 134.99").status == 1


def test_spread_past_its_size_is_a_search_that_says_so(cli):
    line = f"check direct-referral {TREE} --depth 6 --property sybil-proof-spread --json"
    assert cli(line).json["verdict"] == "holds"
    data = cli(f"{line} --option placements=3").json
    assert data["verdict"] == "not-refuted"
    assert "not a proof" in data["notes"][0]


def test_undecided_exits_3(cli):
    ran = cli("check direct-referral-chain --rarity 10 --depth 20 --time-limit 0")
    assert ran.status == 3
    assert "at level" in ran.out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("split --offspring -1/4,1/4,1 --rarity 10 --depth 3", "'-1/4' is negative"),
        ("split --offspring 1/4,1/4 --rarity 10 --depth 3", "sum to '1/2'"),
        ("split --offspring 1,0 --rarity 10 --depth 3", "no children at all"),
        ("split --offspring poison:2 --rarity 10 --depth 3", "did you mean 'poisson'"),
        ("split --offspring regular:99999999 --rarity 10 --depth 3", "from 1 to 1000"),
        ("split --offspring poisson:1e9 --rarity 10 --depth 3", "smaller mean"),
        ("split --offspring binomial:2 --rarity 10 --depth 3", "like binomial:2,3/4"),
        ("split --offspring gone.csv --rarity 10 --depth 3", "cannot read gone.csv"),
        ("split --offspring chain --rarity 1 --depth 3", "rarity '1' must be above 1"),
        ("split --offspring chain --rarity 1e999999999 --depth 3", "beyond the limit"),
        ("split --offspring chain --rarity nan --depth 3", "'nan' is not a number"),
        ("split --offspring chain --rarity 1/0 --depth 3", "divides by zero"),
        (f"split {TREE} --depth 0", "depth '0'"),
        (f"split {TREE} --depth 1e9", "from 1 to 3000"),
        (f"split {TREE}", "--depth"),
        ("split --depth 3", "--offspring"),
        (f"spilt {TREE} --depth 3", "did you mean 'split'"),
        (f"split {TREE} --dept 3", "did you mean '--depth'"),
        (f"split {TREE} --depth 3 --param ration=1", "did you mean 'ratio'"),
        (f"split {TREE} --depth 3 --param ratio", "NAME=VALUE"),
        (f"split {TREE} --depth 3 --param pot=1,000", "is a list"),
        (f"split {TREE} --depth 3 --param pot=__import__('os')", "not a number"),
        (f"split {TREE} --depth 3 --param ratio=2", "level 1, hops 0 is negative"),
        (f"split {TREE} --depth 3 --property sybilproof", "did you mean 'sybil-proof'"),
        (f"split {TREE} --depth 3 --property within-budget", "--budget"),
        (f"split {TREE} --depth 3 --budget 3", "takes no budget"),
        (f"split {TREE} --depth 3 --budget 3", "use --property within-budget"),
        (f"split {TREE} --depth 3 --ratio 1/2", "--param NAME=VALUE"),
        (f"split {TREE} --depth 3..6", "whole number"),
        ("split", "--offspring 1/4,1/4,1/2 --rarity 10 --depth 6"),
        ("split --offspring 2 --rarity 10 --depth 3", "regular:"),
        ("mine.qin.toml", "run it with pytest"),
        (f"split {TREE} --depth 3 --selection walk", "selection rule"),
        (f"direct-referral-chain {TREE} --depth 3", "chains only"),
        ("direct-referral --depth 3 --property normalized", "--offspring"),
    ],
)
def test_bad_input_is_one_line(cli, line, words):
    ran = cli(f"check {line}")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert words in ran.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"design split {TREE} --depth 3", "--near"),
        (f"design {TREE} --depth 3 --minimize cost", "expected, worst"),
        ("design --depth 3 --property sybil-proof-ex-post", "--minimize worst"),
        (f"region tiers {TREE} --depth 3 --free shares", "not one number"),
        ("search split --depth 3-9", "like 3..12"),
        (f"check mine.py:reward {TREE} --depth 3", "take the setting"),
    ],
)
def test_common_slips_get_their_own_remedy(cli, tmp_path, line, words):
    (tmp_path / "mine.py").write_text("reward = lambda level, hops: 1")
    ran = cli(line)
    assert ran.status == 2
    assert words in ran.err


@pytest.mark.parametrize(
    ("command", "name"),
    [("design", "safe.xlsx"), ("rewards split", "table.json"), ("report split", "recruits.csv")],
)
def test_a_file_of_another_format_is_never_replaced(cli, tmp_path, command, name):
    (tmp_path / name).write_text("mine")
    ran = cli(f"{command} {TREE} --depth 3 --output {name}")
    assert (ran.status, (tmp_path / name).read_text()) == (2, "mine")
    assert "end its name in" in ran.err


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("derive split --offspring chain --rarity 1e999 --depth 6 --json", 0),
        ("search pool --param pot=1e5000 --max-examples 5", 1),
        (f"design --near tiers {TREE} --depth 4 --param shares=0,1e400,1 --budget 20", 0),
    ],
)
def test_numbers_too_long_for_a_float_or_for_str(cli, line, status):
    assert cli(line).status == status


def test_money_keeps_its_cents(cli):
    ran = cli("check tiers --param shares=12345.67,155.25 --depth 2 --property sybil-proof-ex-post")
    assert "It earns 12500.92 instead of 12345.67, a gain of 155.25" in ran.out


@pytest.mark.parametrize(
    ("reward", "status", "words"),
    [
        ("-1", 2, "level 2, hops 1"),
        ("float('nan')", 2, "level 2, hops 1"),
        ("None", 2, "level 2, hops 1"),
        ("'lots'", 2, "level 2, hops 1"),
        ("1 / 0", 4, "ZeroDivisionError"),
        ("exit(0)", 4, "SystemExit"),
    ],
)
def test_a_faulty_mechanism_never_reads_as_a_verdict(cli, tmp_path, reward, status, words):
    code = (
        f"from sys import exit\nrule = lambda _: lambda i, s: {reward} if (i, s) == (2, 1) else 1"
    )
    (tmp_path / "mine.py").write_text(code)
    for command in ("check", "search"):
        ran = cli(f"{command} mine.py:rule {TREE} --depth 3")
        assert ran.status == status
        assert words in ran.err.splitlines()[-1]


def test_check_imports_nothing_heavy(tmp_path):
    code = (
        "import sys; from qincheck.cli.main import main; "
        f"status = main('check split {TREE} --depth 6'.split()); "
        "print(status, {'sympy', 'hypothesis', 'numpy', 'pytest', 'tqdm'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path)
    assert ran.stdout.splitlines()[-1] == "1 set()"
