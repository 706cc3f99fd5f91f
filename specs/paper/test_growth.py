"""The paper's asymptotic statements, as measured growth rates. A measurement is not a proof."""

import math
from fractions import Fraction
from itertools import count, pairwise

import pytest

import qincheck
from qincheck import Setting

RARITIES = (10**6, 10**12, 10**24)


def cost(mechanism, offspring, rarity, depth):
    return float(qincheck.rewards(mechanism, Setting(offspring, rarity, depth)).expected_cost)


@pytest.mark.parametrize("offspring", ["1/4,1/4,1/2", "binomial:3,3/4"])
def test_lambda_rises_geometrically_peaks_at_a_constant_and_falls_geometrically(offspring):
    shapes = []
    for rarity in RARITIES:
        setting = Setting(offspring, rarity, 320)
        lam = [float(setting.first_answer(level)) for level in setting.levels]
        peak = lam.index(max(lam))
        knee = next(level for level, chance in enumerate(lam) if chance > 0.01)
        rise = min(after / before for before, after in pairwise(lam[: knee + 1]))
        tail = max(sum(lam[level:]) / lam[level] for level in range(peak + 2, peak + 40))
        shapes.append((rise, lam[peak], peak - knee, tail))
    # None of the four constants drifts as the rarity is squared, and squared again.
    for rise, height, plateau, tail in shapes:
        assert rise > 1.15
        assert height == pytest.approx(shapes[0][1], rel=0.1)
        assert abs(plateau - shapes[0][2]) <= 1
        assert tail == pytest.approx(shapes[0][3], rel=0.25)


@pytest.mark.parametrize("offspring", ["1/4,1/4,1/2", "binomial:3,3/4"])
@pytest.mark.parametrize("rarity", [10**3, 10**6])
def test_the_cost_on_trees_is_quadratic_in_the_depth(offspring, rarity):
    costs = [cost("direct-referral", offspring, rarity, depth) for depth in (100, 200, 400)]
    for shallow, deep in pairwise(costs):
        assert 1.9 < math.log2(deep / shallow) < 2.01
    assert costs[-1] < 1.1 * 400**2  # Whatever the rarity.


@pytest.mark.parametrize("rarity", [2, 10, 100, 10**4, 10**6])
@pytest.mark.parametrize("depth", [4, 16, 64, 128])
def test_the_cost_on_chains_is_of_the_order_of_P_squared_n_h_squared(rarity, depth):
    found = 1 - (1 - Fraction(1, rarity)) ** depth
    order = float(found**2 * rarity * depth**2)
    assert 1 / 30 < cost("direct-referral-chain", "chain", rarity, depth) / order < 1 / 2


def offer_for_a_fair_chance(offspring, rarity):
    """What the root must offer under fixed payment to get an answer one time in four."""
    setting, found = Setting(offspring, rarity, 200), 0
    for depth in count(1):
        found += float(setting.first_answer(depth))
        if found >= 1 / 4:
            break
    return qincheck.rewards("fixed-payment", Setting(offspring, rarity, depth)).table[1, 0]


@pytest.mark.parametrize("offspring", ["binomial:3,3/4", "binomial:3,9/10"])
def test_above_b_2_fixed_payment_grows_as_the_logarithm_of_the_rarity(offspring):
    offers = [offer_for_a_fair_chance(offspring, rarity) for rarity in RARITIES]
    assert all(1.9 < dearer / offer < 2.5 for offer, dearer in pairwise(offers))


@pytest.mark.parametrize("offspring", ["binomial:2,3/4", "binomial:3,3/5"])
def test_below_b_2_fixed_payment_grows_as_a_power_of_the_rarity(offspring):
    logs = [math.log(offer_for_a_fair_chance(offspring, rarity)) for rarity in RARITIES]
    first, second = (b - a for a, b in pairwise(logs))
    assert first / math.log(10**6) > 0.3
    assert second / first == pytest.approx(2, rel=0.1)


def test_the_worst_case_of_direct_referral_grows_with_the_rarity():
    def worst(rarity, depth):
        return qincheck.rewards(
            "direct-referral", Setting("binomial:3,3/4", rarity, depth)
        ).worst_cost

    assert worst(10**6, 20) == pytest.approx(6.3e6, rel=0.01)
    assert worst(10**12, 40) > 10**6 * worst(10**6, 20)


def test_tight_referral_seems_to_cost_linearly_in_the_depth():
    """Our conjecture, for trees that can grow."""

    def per_level(mechanism):
        return [cost(mechanism, "1/4,1/4,1/2", 10**6, depth) / depth for depth in (80, 160)]

    assert per_level("tight-referral") == pytest.approx([4.6, 3.9], abs=0.05)
    assert per_level("direct-referral") == pytest.approx([89, 173], abs=0.5)
