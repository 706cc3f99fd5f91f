"""Bonuses for a target, which a member reaches by recruiting itself. Worked out by hand."""

from fractions import Fraction as F

import pytest

from plans import rules
from qincheck.plans.verdicts import check


def star(stake, *recruits):
    return [("a", None, stake), *((f"r{n}", "a", each) for n, each in enumerate(recruits))]


@pytest.mark.parametrize(
    ("plan", "rows", "fakes", "gain"),
    [
        (rules.five_buyers, star(251), 5, 500),
        (rules.active_with_three, star(F("160.02"), 35), 2, 40),
        (rules.active_with_three, star(193), 3, 40),
    ],
)
def test_fakes_hold_just_enough_to_count(plan, rows, fakes, gain):
    found = check(plan, rows, member="a").counterexample
    assert (found.fakes, found.gain) == (fakes, gain)


def test_a_cent_too_little_is_no_attack():
    assert check(rules.active_with_three, star(160, 35), member="a").verdict == "not-refuted"


def test_one_member_near_a_target_is_found_in_a_crowd():
    crowd = [(n, None, 150 + n % 30) for n in range(60)]
    result = check(rules.active_with_three, crowd + star(133, 35, 35), max_fakes=5)
    assert result.exposed == (("a", 40),)


def test_the_story_has_only_the_fakes_that_it_needs():
    """Each of the five teams is worth a bonus under an account of its own, and no more."""

    def plan(tree):
        return lambda m: 7 * any(each.stake == 3 for each in m.recruits)

    found = check(plan, star(0, 3, 3, 3, 3, 3, *[1] * 40), member="a").counterexample
    assert (found.fakes, found.gain) == (4, 28)
