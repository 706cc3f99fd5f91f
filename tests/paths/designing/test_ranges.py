from fractions import Fraction
from pathlib import Path

import pytest

import qincheck
from qincheck import Setting
from qincheck.paths.designing import grid, search

RANGE = "--offspring binomial:2,0.75 --rarity 5..20"


def points(setting, steps=7):
    """Across the ranges, both ways. All but the ends lie off the grid that design uses."""
    for share in (Fraction(step, steps) for step in range(steps + 1)):
        for shares in dict.fromkeys([(share, share), (share, 1 - share)]):
            ends = ((axis.range.low, axis.range.high, axis.whole) for axis in setting.axes)
            values = (
                round(low + (high - low) * at) if whole else low + (high - low) * at
                for (low, high, whole), at in zip(ends, shares, strict=False)
            )
            yield setting.at(*values)


@pytest.mark.parametrize(
    ("setting", "bound", "largest"),
    [
        (Setting("binomial:2,0.75", "5..20", 10), 12.977, 13.265),
        (Setting("binomial:2,0.7..0.8", "5..20", 10), 19.552, 19.992),
        (Setting("binomial:2,0.75", "500..2000", 20), 98.28, 101.23),
    ],
)
def test_costs_match_the_prototype(setting, bound, largest):
    """The prototype's bound is for tables that never rise with the hops, so ours may be lower."""
    made = qincheck.design(setting)
    assert made.bound_is_certified
    assert made.lower_bound <= bound * 1.001
    assert made.lower_bound < made.value == made.rewards.expected_cost < largest * 1.01
    costs = [qincheck.rewards(made.rewards.table, at).expected_cost for at in points(setting, 3)]
    assert float(made.value) * 0.97 < max(map(float, costs)) <= made.value


@pytest.mark.parametrize(
    ("setting", "asked"),
    [
        (Setting("poisson:1.2..1.8", 30, 6), {"minimize": "worst"}),
        (Setting("chain", "2..50", 6), {}),
        (Setting("regular:2..4", "20..30", 5), {"round": "0.01", "floor": 2}),
        (Setting("binomial:2..4,0.5", 10, 5), {}),
        (Setting("1/4,1/4,1/2", "5..<20", 5, "rw"), {"fake_cost": "0.1"}),
        (Setting("binomial:2,0.7..0.8", "8..12", 5), {"property": "sybil-proof-informed"}),
        (Setting("1/4,1/4,1/2", "5..20", 6), {"near": "split", "budget": 2500, "round": 1}),
        (Setting("1/4,1/4,1/2", "5..20", 5), {"property": "sybil-proof-ex-post"}),
    ],
)
def test_the_table_holds_at_points_of_the_range(setting, asked):
    made = qincheck.design(setting, **asked)
    table, options = made.rewards.table, {"fake_cost": made.fake_cost}
    for point in points(made.setting):
        assert qincheck.check(table, point, made.property, options=options)
    assert made.centre.lower_bound <= made.lower_bound * Fraction(1001, 1000)
    assert made.lower_bound <= made.value
    assert made.rewards.worst_cost <= asked.get("budget", made.rewards.worst_cost)
    assert not any(reward % made.round for _, _, reward in table.cells() if made.round)


def test_chances_that_agree_in_every_digit_are_no_obstacle():
    made = qincheck.design(Setting("regular:3..4", "5..6", 9), "sybil-proof-ex-post")
    assert float(made.rewards.success_probability) == 1


def test_without_time_a_range_is_undecided_and_nothing_is_written(cli, monkeypatch):
    monkeypatch.setattr(search, "_LAST_SECONDS", 0)
    ran = cli(f"design {RANGE} --depth 6 --time-limit 0 --output late.csv --json")
    assert (ran.status, ran.json["rewards"]) == (3, None)
    assert ran.json["notes"][-1] == "The time ran out; raise --time-limit."
    assert not Path("late.csv").exists()


def test_a_setting_that_the_grid_missed_is_added(monkeypatch):
    monkeypatch.setattr(grid, "_MOST_VALUES", {1: 2})
    added = []
    add = grid.Grid.add
    monkeypatch.setattr(grid.Grid, "add", lambda self, at: (added.append(at.rarity), add(self, at)))
    setting = Setting("1/4,1/4,1/2", "1.5..300", 7, "sp")
    table = qincheck.design(setting).rewards.table
    assert set(added) - {Fraction(3, 2), 300, setting.centre.rarity}
    assert all(qincheck.check(table, point) for point in points(setting, 40))


def test_it_says_what_the_range_costs(cli):
    made = cli(f"design {RANGE} --depth 6 --json").json
    alone = cli("design --offspring binomial:2,0.75 --rarity 10 --depth 6 --json").json
    assert made["centre"] == {"setting": alone["setting"], "value": alone["value"]}
    ratio = Fraction(made["value"]) / Fraction(alone["value"])
    assert f"costs {float(ratio):.3g} times" in " ".join(
        cli(f"design {RANGE} --depth 6").out.split()
    )
    assert not any("no slack" in note for note in made["notes"])


def test_a_budget_that_fits_the_centre_alone_is_refuted(cli):
    line = "--depth 8 --json --budget"
    least = cli(f"design {RANGE} {line} 1").json["least_budget"]
    short = Fraction(least) * Fraction(9, 10)
    assert cli(f"design {RANGE} {line}", least).status == 0
    assert cli(f"design {RANGE} {line}", short).status == 1
    assert cli(f"design --offspring binomial:2,0.75 --rarity 10 {line}", short).status == 0


def test_a_table_that_holds_over_the_range_is_left_alone():
    made = qincheck.design(Setting("1/4,1/4,1/2", "5..20", 5), near="two-headed")
    assert (made.verdict, made.changes) == ("holds", ())


def test_a_rule_that_reads_the_setting_is_taken_at_the_centre():
    made = qincheck.design(Setting("1/4,1/4,1/2", "5..20", 4), near="tight-referral")
    own = qincheck.rewards("tight-referral", Setting("1/4,1/4,1/2", 10, 4)).table
    assert made.original.table == own
    assert "at the centre" in made.notes[0]


def test_a_point_design_says_how_to_get_slack():
    setting = Setting("1/4,1/4,1/2", 10, 6)
    made = qincheck.design(setting)
    assert "no slack: at rarity 10.1 it is refuted" in made.notes[0]
    assert "--rarity 5..20" in made.notes[0]
    assert not qincheck.check(made.rewards.table, Setting("1/4,1/4,1/2", "10.1", 6))
    assert "refuted" not in qincheck.design(setting, fake_cost=100).notes[0]
    assert "slack" not in str(qincheck.design(setting, "sybil-proof-ex-post"))


@pytest.mark.parametrize("family", ["regular:{}", "binomial:{},0.9", "power-law:2,{}"])
def test_a_tree_that_never_branches_does_not_forbid_rising_rewards(family):
    """A relay with one child has no answers to pick from, so only the other tree binds."""
    own = qincheck.RewardTable(((1, 10, 30), (1, 1), (1,)))
    both, branching = (Setting(family.format(each), 10, 3) for each in ("1..2", 2))
    rival = qincheck.design(branching, near=own, fake_cost=100)
    assert qincheck.check(rival.rewards.table, both, fake_cost=100)
    made = qincheck.design(both, near=own, fake_cost=100)
    assert made.lower_bound <= rival.value < 20
    assert made.value == pytest.approx(rival.value)
