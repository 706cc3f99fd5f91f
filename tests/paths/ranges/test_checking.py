"""Verdicts on a range, held against the plain check at single settings."""

import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest

from qincheck import InputError, RewardTable, Setting, check, design, rewards
from qincheck.paths.ranges import certificate, points
from qincheck.paths.ranges.certificate import certify
from qincheck.paths.ranges.checking import NotCertifiable
from qincheck.paths.ranges.cost import largest_expected_cost

RANGED = Setting("binomial:2,0.7..0.8", "5..20", 6)
OFFSPRINGS = [
    "chain",
    "1/4,1/4,1/2",
    "0:30,1:20,2:5,400:1",
    "regular:1..3",
    "binomial:2,0.7..0.8",
    "binomial:3,0.1..1",
    "binomial:1..2,0.5..<1",
    "poisson:1.2..1.8",
    "geometric:0.1..0.2",
    "power-law:1.5..3,4",
]
RARITIES = ["5..20", "1.01..3", "2..1e4", "3..<4", "1e30..1e31"]


def drawn_point(draw, setting):
    def value(axis):
        low, high = axis.range.low, axis.range.high
        if axis.whole:
            return draw.randint(int(low), int(high))
        return low + (high - low) * Fraction(draw.randrange(draw.choice([20, 1000])), 1000)

    return setting.at(*map(value, setting.axes))


def drawn_case(draw):
    """The cost of a fake is near break-even at the corners, so that the boxes must decide."""
    depth, selection = draw.randint(3, 6), draw.choice(["sp", "sp", "rw"])
    setting = Setting(draw.choice(OFFSPRINGS), draw.choice(RARITIES), depth, selection)
    rows = [draw.choices([0, 1, 1, 2, 3, 5, 30], k=n) for n in range(depth, 0, -1)]
    if selection == "rw":
        rows = [[row[0]] + row[-1:] * (len(row) - 1) for row in rows]
    elif draw.random() < 0.8:
        rows = [[row[0], *sorted(row[1:], reverse=True)] for row in rows]
    table, property = RewardTable(rows), draw.choice(["sybil-proof", "sybil-proof-informed"])
    options = draw.choice([{}, {"relay": True}, {"relay": True, "level": 1}, {"holder": True}])
    ends = (setting.at(*values) for values in points.corners(setting))
    attacks = (check(table, end, property, **options).counterexample for end in ends)
    if costs := [float(each.break_even) for each in attacks if each and each.break_even]:
        options["fake_cost"] = f"{max(costs) * draw.choice([0.99, 1.001, 1.001, 1.1]):.5g}"
    return table, setting, property, options


def test_a_verdict_on_a_range_agrees_with_its_points():
    seen = Counter()
    for draw in map(random.Random, range(60)):
        table, setting, property, options = drawn_case(draw)
        found = certify(table, setting, property, options, time_limit=600)
        seen[found.verdict, found.boxes > 0] += 1
        if found.verdict == "holds":
            for _ in range(8):
                assert check(table, drawn_point(draw, setting), property, **options)
            continue
        point = found.counterexample.setting
        assert check(table, point, property, **options).verdict == "refuted"
        assert point.rarity in setting.span.rarity
    assert min(seen["holds", True], seen["refuted", True], seen["refuted", False]) >= 3, seen


def test_the_bounds_alone_never_pass_an_attack(monkeypatch):
    """No point may end the work early, and one attack pays by a hair at a drawn point."""
    monkeypatch.setattr(certificate._Run, "_try_simple_points", lambda *_: None)
    tried = 0
    for draw in map(random.Random, range(100, 140)):
        table, setting, property, options = drawn_case(draw)
        options["fake_cost"] = 0
        found = check(table, drawn_point(draw, setting), property, **options).counterexample
        if found and found.break_even:
            options["fake_cost"] = float(found.break_even) * (1 - 1e-9)
            assert certify(table, setting, property, options, time_limit=2).verdict != "holds"
            tried += 1
    assert tried > 20


def failing_between(low, high):
    """On a chain, a relay at level 1 gains a multiple of -(q - a)(q - b) by one fake."""
    a, b = 1 - 1 / Fraction(low), 1 - 1 / Fraction(high)
    return RewardTable([[1000, 3 + a * b, 1, 1], [100, 2, a + b], [10, 0], [1]])


@pytest.mark.parametrize("width", ["15e-6", "1e-12"])
@pytest.mark.parametrize("property", ["sybil-proof", "sybil-proof-informed"])
def test_a_sliver_is_refuted_and_the_rest_holds(width, property):
    low = Fraction("7.1234567")
    high = low + Fraction(width)
    table = failing_between(low, high)
    result = check(table, Setting("chain", "5..20"), property)
    assert low < result.setting.rarity < high
    assert check(table, result.setting, property).counterexample == result.counterexample
    # The gain is exactly 0 at the end that touches the sliver.
    assert check(table, Setting("chain", (5, low)), property)
    assert check(table, Setting("chain", (high, 20)), property)


def test_a_sliver_is_refuted_where_answers_race():
    def break_even(rarity):
        point = Setting("1/4,1/4,1/2", rarity, 6)
        return Fraction(float(check("split", point, relay=True).counterexample.break_even))

    low, high = Fraction(2), Fraction(20)
    while high - low > 5e-6:
        left, right = (Fraction(f"{float(low + (high - low) * n / 5):.9f}") for n in (2, 3))
        low, high = (left, high) if break_even(left) < break_even(right) else (low, right)
    assert 3 < low < 19
    edges = low - Fraction(5, 10**6), high + Fraction(5, 10**6)
    cost, setting = max(map(break_even, edges)), Setting("1/4,1/4,1/2", "2..20", 6)
    result = check("split", setting, relay=True, fake_cost=cost)
    assert edges[0] < result.setting.rarity < edges[1]
    assert check("split", setting, relay=True, fake_cost=cost + Fraction(1, 10**9))


def test_a_tie_inside_the_range_is_left_open_and_named():
    result = check(failing_between("22/3", "22/3"), Setting("chain", "5..20"), time_limit=600)
    assert result.verdict == "undecided"
    (part,) = result.undecided
    low, high = map(Fraction, part.removeprefix("offspring chain, rarity ").split(".."))
    assert low < Fraction(22, 3) < high < low + Fraction(1, 10**12)


def test_an_end_that_is_left_out_is_never_the_counterexample():
    result = check(failing_between("19.999", 30), Setting("chain", "5..<20"))
    assert Fraction("19.999") < result.setting.rarity < 20


def test_withholding_alone_is_found_and_no_cost_deters_it():
    table = RewardTable([[100, 10, 12], [10, 1], [1]])
    assert check(table, Setting("regular:2", "2..3"), fake_cost=1000)
    found = check(table, Setting("regular:2", "2..300"), fake_cost=1000).counterexample
    assert (found.withholds, found.fakes) == (True, 0)


def test_a_range_holds_up_to_a_tree_that_never_dies_out():
    """There a deep relay's chance of being selected all but vanishes, and its payoffs with it."""
    setting = Setting("binomial:2,0.9..1", "1.1..3", 12, "sp")
    found = certify(design(setting).rewards.table, setting)
    assert found.verdict == "holds"
    assert found.boxes < 5000


def test_the_attacker_can_be_chosen():
    holder, relay = (check("split", RANGED, level=2, **{r: True}) for r in ("holder", "relay"))
    assert (holder.counterexample.level, holder.counterexample.holder) == (2, True)
    assert (relay.counterexample.level, relay.counterexample.holder) == (2, False)
    assert "binomial:2,0.7..0.8, rarity 5..20" in holder.notes[-1]
    assert check("split", RANGED, level=6)
    with pytest.raises(InputError, match="below the depth"):
        check("split", RANGED, level=7)


def test_a_range_that_holds_has_the_caveats_of_its_points():
    table, setting = RewardTable([[1, 2, 2], [1, 1], [1]]), Setting("1/4,1/4,1/2", "5..20")
    notes = check(table, setting, fake_cost=5).notes
    assert any("stop the query" in note for note in notes)
    assert notes == check(table, setting.centre, fake_cost=5).notes


def test_whenever_time_runs_out_the_sliver_is_in_the_open_part(monkeypatch):
    table, verdicts = failing_between("7.1234567", "7.1234568"), []
    for looks in range(1, 40, 4):
        clock = count()
        monkeypatch.setattr(points.Points, "is_late", lambda _, c=clock, n=looks: next(c) >= n)
        result = check(table, Setting("chain", "5..20"))
        verdicts.append(result.verdict)
        if result.verdict == "undecided":
            parts = [re.search(r"rarity (.*)\.\.(.*)", part) for part in result.undecided]
            assert any(float(part[1]) < 7.12345675 < float(part[2]) for part in parts)
            assert "--time-limit" in result.notes[-1]
    assert set(verdicts) == {"undecided", "refuted"}


def test_no_time_leaves_the_whole_range_open(cli):
    ran = cli(
        "check two-headed --offspring binomial:2..4,0.5..0.6 --rarity 5..20 --depth 6 "
        "--time-limit 0"
    )
    assert ran.status == 3
    assert "offspring binomial:2..4,0.5..0.6, rarity 5..20" in ran.out


def _swallows(setting):
    try:
        return setting.rarity == 7
    except Exception:
        return False


@pytest.mark.parametrize(
    "looks",
    [
        lambda setting: setting.rarity == 7,
        lambda setting: getattr(setting, "offspring", None) == (0, 1),
        lambda setting: setting.first_answer(1) > 1,
        lambda setting: setting == Setting("chain", 7, 6, "sp"),
        lambda setting: hash(setting) == 0,
        lambda setting: "7," in repr(setting),
        lambda setting: vars(setting).get("rarity") == 7,
        lambda setting: replace(setting, depth=3).rarity == 7,
        _swallows,
    ],
)
def test_a_rule_that_looks_at_the_setting_is_sent_elsewhere(looks):
    def rule(setting):  # Its table is the same at every point that a sample would try.
        return lambda level, hops: 1 if level == 2 and looks(setting) else 0

    with pytest.raises(NotCertifiable, match=r"qincheck prove.*qincheck search"):
        check(rule, RANGED)


def test_which_properties_a_range_takes():
    assert check("two-headed", RANGED, "sybil-proof-ex-post")
    assert check("split", RANGED, "sybil-proof-ex-post").setting.span is None
    with pytest.raises(NotCertifiable, match="qincheck search"):
        check("two-headed", RANGED, "sybil-proof-spread")


@pytest.mark.parametrize("selection", ["sp", "rw"])
@pytest.mark.parametrize("offspring", OFFSPRINGS[2:8])
def test_the_largest_cost_is_above_every_point_and_nearly_reached(offspring, selection):
    draw, setting = random.Random(offspring), Setting(offspring, "2..50", 5, selection)
    table = RewardTable([draw.choices(range(10), k=n) for n in range(5, 0, -1)])
    bound, place = largest_expected_cost(table, setting, time_limit=600)
    for point in (place, *(drawn_point(draw, setting) for _ in range(10))):
        assert rewards(table, point).expected_cost <= bound
    assert float(rewards(table, place).expected_cost) > bound * (1 - 2e-5)
