"""A setting that holds ranges."""

import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

from qincheck import InputError, Setting
from qincheck.model.setting import describe

RANGED = Setting("binomial:2,0.7..0.8", "5..20", 10)


def test_a_ranged_setting_prints_its_ranges_and_gives_its_points():
    assert (RANGED.offspring, RANGED.rarity) == (None, None)
    assert describe(RANGED) == "offspring binomial:2,0.7..0.8, rarity 5..20, depth 10"
    assert RANGED.centre == Setting("1/16,6/16,9/16", 10, 10)
    assert RANGED.at("0.8", 7) == Setting("0.04,0.32,0.64", 7, 10)
    assert pickle.loads(pickle.dumps(RANGED)) == RANGED != Setting(depth=10)


def test_replace_keeps_the_ranges_that_it_does_not_replace():
    assert replace(RANGED, depth=4) == Setting("binomial:2,0.7..0.8", "5..20", 4)
    assert replace(RANGED, rarity=7) == Setting("binomial:2,0.7..0.8", 7, 10)


def test_a_range_of_one_value_is_a_point():
    assert Setting("binomial:2..2,0.5..0.5", "5..5") == Setting("1/4,1/2,1/4", 5)
    assert Setting("regular:2..<3").offspring == (0, 0, 1)


@pytest.mark.parametrize("rarity", ["1.0000001..1.0000002", "2..1e900", "1e50..1.0001e50"])
def test_the_centre_lies_inside(rarity):
    low, high = map(Fraction, rarity.split(".."))
    assert low < Setting(rarity=rarity).centre.rarity < high


@pytest.mark.parametrize("name", ["p", "tree", "evaluator"])
def test_what_needs_one_value_refuses_a_range(name):
    with pytest.raises(InputError, match="is a range, and one value is needed"):
        getattr(RANGED, name)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rarity": "20..5"}, "is empty"),
        ({"rarity": "5..<5"}, "is empty"),
        ({"rarity": "5.."}, "needs two ends"),
        ({"rarity": "1..5"}, "must stay above 1"),
        ({"rarity": "2..1e2000"}, "beyond the limit"),
        ({"rarity": "5%"}, "use rarity 20$"),
        ({"rarity": "100%"}, "like 10, 2.5 or 1e6$"),
        ({"rarity": "5..many"}, "like 10, 2.5 or 1e6$"),
        ({"rarity": 0.05}, "use rarity 20$"),
        ({"rarity": "3 %"}, "use rarity 100/3$"),
        ({"rarity": "1..5%"}, r"use rarity 20\.\.100$"),
        ({"rarity": "0.01..0.05"}, r"use rarity 20\.\.100$"),
        ({"offspring": "binomial:2,0.8..0.7"}, "is empty"),
        ({"offspring": "binomial:2,0..0.7"}, "above 0 and at most 1"),
        ({"offspring": "binomial:2,0.5..1.5"}, "above 0 and at most 1"),
        ({"offspring": "binomial:0.5..0.7"}, "whole numbers"),
        ({"offspring": "poisson:1..2,3"}, "malformed"),
        ({"offspring": "poison:1..2"}, "did you mean 'poisson'"),
        ({"offspring": "0.2..0.3,0.7"}, "vary the number of a family"),
    ],
)
def test_bad_ranges_and_chances_name_the_remedy(given, message):
    with pytest.raises(InputError, match=message):
        Setting(**given)
