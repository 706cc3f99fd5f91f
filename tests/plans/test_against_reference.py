"""Figures from elsewhere: a prototype's brute force, and rules worked out by hand."""

import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from plans import brute_force, rules
from qincheck.plans.verdicts import check

REFERENCE = json.loads((Path(__file__).parent.parent / "data" / "plans.json").read_text())


def tree_file(rows):
    lines = (f"{member},{above or ''},{stake}\n" for member, above, stake in rows)
    Path("tree.csv").write_text("member,referrer,stake\n" + "".join(lines))
    return "--tree=tree.csv"


@pytest.mark.parametrize(
    "case", REFERENCE["cases"], ids=lambda case: "-".join(map(str, [*case.values()][:6]))
)
def test_reference_case(cli, case):
    given = [case["plan"], tree_file(REFERENCE["trees"][case["tree"]]), "--json"]
    given += ["--param=delta=1"] * (case["plan"] == "pachira")
    paid = {row["member"]: row["reward"] for row in cli("rewards", *given).json["rewards"]}
    assert paid[case["member"]] == case["honest"]
    flags = ("member", "max-fakes", "unit", "fake-cost")
    ran = cli("check", *given, *(f"--{flag}={case[flag.replace('-', '_')]}" for flag in flags))
    assert ran.json["tried"]["complete"] == 1
    if case["fakes"]:
        found = ran.json["counterexample"]
        expected = 1, case["honest"], case["best"], case["fakes"]
        assert (ran.status, found["honest"], found["deviating"], found["fakes"]) == expected
    else:
        assert (ran.status, ran.json["verdict"]) == (0, "not-refuted")


def star(stake, count, each):
    return [("a", None, stake), *((f"r{n}", "a", each) for n in range(count))]


def best_attack(cli, rule, tree, max_fakes):
    line = f"check --member a --max-fakes {max_fakes} --json"
    return cli(line, f"{rules.__file__}:{rule}", tree_file(tree)).json["counterexample"]


@pytest.mark.parametrize(
    ("rule", "tree", "max_fakes", "honest", "best"),
    [
        ("thresholds", star(15, 0, 0), 4, 10250, 11500),
        ("per_recruit", star(1, 30, 1), 1, 100, 155),
        ("equal_shares", [(name, None, 1) for name in "abcd"], 2, 25, 50),
        ("ranks", star(0, 10, 100), 15, 50, 100),
        ("weaker_leg", star(0, 4, 250), 2, 40, 160),
        # Neither the grid nor equal shares reach these.
        ("thresholds", star(F(3907, 100), 0, 0), 9, 10250, 3 * 10250 + 1250),
        ("per_recruit", star(0, 95, 1), 4, 100, 5 * 99),
    ],
)
def test_rule_in_use(cli, rule, tree, max_fakes, honest, best):
    found = best_attack(cli, rule, tree, max_fakes)
    assert (F(found["honest"]), F(found["deviating"])) == (honest, best)
    accounts = [(each["parent"], F(each["stake"]), each["recruits"]) for each in found["accounts"]]
    assert brute_force.earnings(getattr(rules, rule), tree, "a", accounts) == best


def test_four_accounts_double_a_square_root(cli):
    found = best_attack(cli, "square_root", star(400, 0, 0), 3)
    assert (found["honest"], found["deviating"], found["fakes"]) == ("20", "40", 3)
    assert found["break_even"].startswith("8.28427124746")  # 2 sqrt(200) - 20


def test_padding_is_found_without_flags_and_with_the_fewest_fakes():
    found = check(rules.ranks, star(0, 10, 100), member="a", fake_cost=2).counterexample
    assert (found.fakes, found.gain, found.break_even) == (15, 20, F(50, 15))


def test_tdrm_pays_for_a_purchase():
    tree = star(F(1, 2), 5, 1)
    assert check("tdrm", tree, member="a", max_fakes=2).verdict == "not-refuted"
    result = check("tdrm", tree, "sybil-proof-with-purchases", member="a", max_fakes=0)
    # Half a link earns 1/2 (1/4 + 3/5), and a whole one 1/4 + 7/10: 21/40 more, for 1/2.
    found = result.counterexample
    assert (found.bought, found.gain, found.break_even) == (F(1, 2), F(1, 40), None)
