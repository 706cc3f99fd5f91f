from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from support.reference import TREE

STEP = Fraction(1, 10**15)


def contains(region, x):
    def beyond(end, sign):
        if end.value is None:
            return False
        gap = sign * (x - Fraction(str(end.value)))
        return gap > 0 or (gap == 0 and not end.closed)

    return any(not beyond(each.low, -1) and not beyond(each.high, 1) for each in region.intervals)


def probes(region):
    ends = [end.value for each in region.intervals for end in (each.low, each.high)]
    for end in (end for end in ends if end is not None):
        yield from (Fraction(str(end)) + side * STEP for side in (-1, 1))
        if isinstance(end, Fraction):
            yield end


def test_split_up_to_exactly_13_137(cli):
    (interval,) = cli(f"region split --free ratio {TREE} --depth 3 --json").json["intervals"]
    assert (interval["low"], interval["high"], interval["high_closed"]) == ("0", "13/137", True)
    assert (interval["high_cause"]["holder"], interval["high_cause"]["fakes"]) == (True, 1)
    for ratio, status in (("0.0948", 0), ("13/137", 0), ("0.0949", 1)):
        assert cli(f"check split {TREE} --depth 3 --param ratio={ratio}").status == status


def test_a_free_rarity_has_irrational_ends():
    params, tree = {"ratio": "1/20"}, "1/4,1/4,1/2"
    region = qincheck.region("split", Setting(tree, depth=4), "rarity", params=params)
    assert region.intervals[0].high.polynomial
    for rarity in filter(lambda x: x > 1, probes(region)):
        verdict = qincheck.check("split", Setting(tree, rarity, 4), params=params).verdict
        assert (verdict == "holds") == contains(region, rarity)


@pytest.mark.parametrize("property", ["sybil-proof", "sybil-proof-informed", "sybil-proof-ex-post"])
@settings(max_examples=25)
@given(data=st.data(), selection=st.sampled_from(["sp", "sp", "rw"]), steep=st.sampled_from([3, 9]))
def test_check_agrees_on_both_sides_of_every_end(property, data, selection, steep):
    base, setting = data.draw(strategies.tables(5)), Setting("1/4,1/4,1/2", 2, 5, selection)
    moved = data.draw(st.sets(st.tuples(st.integers(1, 3), st.integers(0, 3)), min_size=1))

    def rule(setting, x=1):
        def reward(level, hops):
            usual = (1 + base[level, hops] / 100) * steep ** (5 - level) * (1 if hops else 2)
            return usual * x ** (1 + hops % 2) if (level, hops) in moved else usual

        return reward

    region = qincheck.region(rule, setting, "x", property, within="0..30")
    for x in (*probes(region), *(Fraction(n, 4) for n in (0, 1, 3, 4, 5, 8, 30))):
        if 0 <= x <= 30:
            verdict = qincheck.check(rule, setting, property, params={"x": x}).verdict
            assert (verdict == "holds") == contains(region, x)


def test_fakes_and_withholding_together_can_set_an_end():
    def rule(setting, x=1):
        rows = {1: (10**4, x, 0, 0), 2: (1000, 10, 12), 3: (10, 0), 4: (1,)}
        return lambda level, hops: rows[level][hops]

    setting = Setting("1/4,1/4,1/2", 10, 4)
    (interval,) = qincheck.region(rule, setting, "x", within="0..50").intervals
    for side, verdict in ((0, "holds"), (-STEP, "refuted")):
        assert (
            qincheck.check(rule, setting, params={"x": interval.low.value + side}).verdict
            == verdict
        )
    assert interval.low.cause.withholds


def test_a_pole_is_left_out():
    def rule(setting, x=1):
        return lambda level, hops: 0 if hops else 1 / (x - 2) ** 2

    low, high = qincheck.region(rule, Setting(depth=2), "x", "sybil-proof-ex-post").intervals
    assert (low.low.value, low.high.value, low.high.closed) == (None, 2, False)
    assert (high.low.value, high.low.closed, high.high.value) == (2, False, None)


@pytest.mark.parametrize("reward", [lambda x: x / x, lambda x: 1 / (1 / x), lambda x: x * x**-1])
def test_a_pole_that_cancels_is_left_out_too(reward):
    def rule(setting, x=Fraction(1)):
        return lambda level, hops: reward(x)

    (interval,) = qincheck.region(
        rule, Setting(depth=1), "x", "sybil-proof-ex-post", within="0..1"
    ).intervals
    assert (interval.low.value, interval.low.closed, interval.high.value) == (0, False, 1)


def swallowing(x):
    try:
        return 2 if x > 5 else Fraction(1, 2)
    except:  # noqa: E722
        return 1


def forgiving(x):
    try:
        return 1 / x**2
    except ZeroDivisionError:
        return 7


def ends(region):
    return [(x.low.value, x.low.closed, x.high.value, x.high.closed) for x in region.intervals]


@pytest.mark.parametrize(
    ("reward", "at_least_one"),
    [
        (swallowing, [(5, False, None, False)]),
        (forgiving, [(-1, True, 1, True)]),
        (lambda x: min(x * x, 10**9), [(None, False, -1, True), (1, True, None, False)]),
        (lambda x: abs(x - 3), [(None, False, 2, True), (4, True, None, False)]),
        (
            lambda x: 0 if type(x) is Fraction and 5 < x < 6 else 1,
            [(None, False, 5, True), (6, True, None, False)],
        ),
        (lambda x: 1 if x == 3 else 0, [(3, True, 3, True)]),
        (lambda x: sympy.Rational(1, 2) * x, [(2, True, None, False)]),
    ],
)
def test_branches_on_the_free_value_are_followed(reward, at_least_one):
    def rule(setting, x=Fraction(1)):
        return lambda level, hops: reward(x)

    assert ends(qincheck.region(rule, Setting(depth=2), "x", "normalized")) == at_least_one


def test_an_end_at_a_branch_has_the_cause_beyond_it():
    def rule(setting, x=Fraction(1)):
        return lambda level, hops: 0 if x > 5 and hops else 1

    region = qincheck.region(rule, Setting(depth=2), "x", "normalized")
    assert "just above 5, the reward at level 1, hops 1 falls below 1" in str(region)


@pytest.mark.parametrize(
    ("reward", "words"),
    [
        (lambda x: 1 if sympy.Rational(1, 2) * x == 3 else 0, "branches on"),
        (lambda x: x * 0.5, "the float 0.5"),
        (lambda x: 0 if isinstance(x, int) and x == 1000 else 1, "tests the type"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_line(reward, words):
    def rule(setting, x=1):
        return lambda level, hops: reward(x)

    line = reward.__code__.co_firstlineno
    with pytest.raises(qincheck.InputError, match=f"{words}.*line {line} of test_region.py"):
        qincheck.region(rule, Setting(depth=2), "x", "normalized")


def test_whole_values_that_give_floats_are_checked_as_they_run():
    def rule(setting, x=1):  # An exact tie, which rounding breaks for some whole x.
        return lambda level, hops: {(1, 0): x, (1, 1): x / 7, (2, 0): 6 * x / 7}[level, hops]

    setting, property = Setting(depth=2), "sybil-proof-ex-post"
    region = qincheck.region(rule, setting, "x", property, within="0..20")
    assert len(region.intervals) > 1
    for x in (Fraction(n, 2) for n in range(41)):
        assert bool(qincheck.check(rule, setting, property, params={"x": x})) == contains(region, x)
    with pytest.raises(qincheck.InputError, match="Fraction default"):
        qincheck.region(rule, setting, "x", property)


def test_a_fraction_times_a_chance_is_rounded_or_said_not_to_be():
    def rule(setting, x=Fraction(1), share=Fraction(1, 3)):
        unit = setting.round_up(lambda chances: share * chances.first_answer(2), 2)
        return lambda level, hops: 100 * unit * x

    # λ_2 = 9/100 on a chain of rarity 10, and 9/100 / 7 rounds up to 0.013.
    setting = Setting("chain", 10, 2)
    rounded = qincheck.region(rule, setting, "x", "normalized", params={"share": "1/7"})
    assert (ends(rounded), rounded.notes) == ([(Fraction(10, 13), True, None, False)], ())
    formula = qincheck.region(rule, setting, "share", "normalized")
    assert ends(formula) == [(Fraction(1, 9), True, None, False)]
    assert "before it rounds" in formula.notes[0]
    (rarities,) = qincheck.region(rule, Setting("chain", depth=2), "rarity", "normalized").intervals
    assert rarities.high.polynomial == (100, -100, 3)


@settings(max_examples=40)
@given(
    data=st.data(),
    selection=st.sampled_from(["sp", "rw"]),
    property=st.sampled_from(["sybil-proof", "sybil-proof-informed", "sybil-proof-ex-post"]),
    level=st.sampled_from([None, 1, 2]),
    role=st.sampled_from([{}, {"holder": True}, {"relay": True}]),
    cost=st.sampled_from([0, 1, 7]),
)
def test_the_attacker_and_the_cost_are_those_of_check(data, selection, property, level, role, cost):
    base, setting = data.draw(strategies.tables(5)), Setting("1/4,1/4,1/2", 3, 5, selection)
    options = {"fake_cost": cost, **role, **({"level": level} if level else {})}

    def rule(setting, x=Fraction(1)):
        def reward(at, hops):
            return (20 if hops else 60) if at <= (level or 5) else x * base[at, hops]

        return reward if level else lambda at, hops: min(x, 40) * base[at, 0] / (at + 1)

    region = qincheck.region(rule, setting, "x", property, within="0..50", **options)
    for x in (x for x in (*probes(region), 0, 1, 7, 50) if 0 <= x <= 50):
        result = qincheck.check(rule, setting, property, params={"x": x}, options=options)
        assert bool(result) == contains(region, x)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"split --free ratio {TREE} --depth 25", "use 12 or less"),
        (f"split --free ration {TREE} --depth 3", "did you mean 'ratio'"),
        (f"split --free rarity {TREE} --depth 3", "both free and fixed"),
        ("pool --free ratio --param ratio=-2..2 --depth 1 --property normalized", "negative"),
        ("split --free pot --depth 3 --property collusion-proof --group-size 1", "group size"),
        ("fixed-payment --free rarity --offspring chain --depth 3", "rounds to whole numbers"),
        (f"split --free ratio {TREE} --depth 3 --property sybil-proof-spread", "does not cover"),
    ],
)
def test_refusals(cli, line, words):
    ran = cli(f"region {line}")
    assert ran.status == 2
    assert words in ran.err


def test_a_lasting_memo_is_followed_only_if_it_changes_nothing():
    setting, memo = Setting("chain", 10, 2), {}

    def caching(setting, x=Fraction(1)):
        if "pot" not in memo:
            memo["pot"] = 4
        return lambda level, hops: memo["pot"] * x ** (level + hops)

    def first_is_special(setting, x=Fraction(1)):
        pot, memo["pot"] = memo.get("pot", 1), 4
        return lambda level, hops: pot

    def remembers_x(setting, x=Fraction(1)):
        if "pot" not in memo:
            memo["pot"] = 4 if x > 1 else 0
        return lambda level, hops: memo["pot"]

    # One fake turns x into 2 x^2.
    (found,) = qincheck.region(caching, setting, "x", "sybil-proof-ex-post").intervals
    assert found.high.value == Fraction(1, 2)
    for rule in (first_is_special, remembers_x):
        memo.clear()
        with pytest.raises(qincheck.InputError, match="state between calls"):
            qincheck.region(rule, setting, "x")


def test_a_region_is_false_if_empty_and_shows_its_intervals():
    setting = Setting("1/4,1/4,1/2", 10, 3)
    some, none = (qincheck.region("split", setting, "ratio", within=x) for x in (None, "0.5..0.6"))
    assert (bool(some), bool(none)) == (True, False)
    assert repr(some) == "<Region sybil-proof for 0 <= ratio <= 13/137>"
