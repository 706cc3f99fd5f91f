from fractions import Fraction

import pytest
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


def forgiving(compute, error):
    def reward(x):
        try:
            return compute(x)
        except error:
            return 0

    return reward


@pytest.mark.parametrize(
    ("reward", "words"),
    [
        (forgiving(lambda x: 1 / x**2, ZeroDivisionError), "x = 0 as a special case"),
        (forgiving(lambda x: min(x * x, 10**9), Exception), "branches"),
        (lambda x: 2 if isinstance(x, Fraction) and x > 5 else 1, "test no types"),
    ],
)
def test_code_that_acts_otherwise_on_numbers_is_refused(reward, words):
    def rule(setting, x=Fraction(1)):
        return lambda level, hops: reward(x)

    with pytest.raises(qincheck.InputError, match=words):
        qincheck.region(rule, Setting(depth=2), "x", "normalized")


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
