"""The equilibrium is read back from the table, and tested against its game, which has no rivals."""

from fractions import Fraction as F
from itertools import product
from math import prod

import pytest

import qincheck
from qincheck import Setting


def table(setting, investment):
    return qincheck.rewards("split-equilibrium", setting, params={"investment": investment}).table


def first_answers(setting):
    none = [F(1)]
    for _ in setting.levels:
        none.append(sum(c * (setting.q * none[-1]) ** j for j, c in enumerate(setting.offspring)))
    return {level: none[level - 1] - none[level] for level in setting.levels}


def utility(first, investment, handed_up, asked_below):
    """Of a relay whose descendants are asked these shares, from the top."""
    return sum(
        first[hops] * ((1 - handed_up) * investment * prod(asked_below[:hops]) - 1)
        for hops in range(1, len(asked_below) + 1)
    )


def test_a_table_worked_by_hand():
    # The shares are 61/70, 8/9 and 9/10 from the top.
    rows = ((F(9, 7), F(8, 7), F(36, 35)), (F(10, 9), 1), (1,))
    assert table(Setting("chain", 2, 3), 10).rows == rows


@pytest.mark.parametrize(
    ("offspring", "rarity", "investment"),
    list(product(["chain", "1/4,1/4,1/2", "0,1/2,0,1/2"], [10, 1000], [60, F(2001, 2)])),
)
def test_each_share_is_a_best_reply(offspring, rarity, investment):
    setting = Setting(offspring, rarity, 4)
    paid, first = table(setting, investment), first_answers(setting)
    shares = [1 - paid[level, 0] / investment for level in setting.levels]
    assert paid[4, 0] == 1  # The last holder just covers its cost.
    for level, hops, reward in paid.cells():
        received = investment * prod(shares[level : level + hops])
        assert abs(reward / (received * (1 - shares[level - 1])) - 1) < 1e-18
    for level in setting.levels[:-1]:
        # Between two of these shares, asking more loses no depth; so they are the only candidates.
        def replies(handed_up):
            return [utility(first, investment, handed_up, shares[top:]) for top in range(5)]

        options = replies(shares[level - 1])
        assert options[level] >= max(options) - F(1, 10**17)
        # And the recruiter could ask no more without losing a level.
        squeezed = replies(shares[level - 1] + F(1, 10**12))
        assert squeezed[level] < squeezed[level + 1]


def test_rounded_rewards_agree_with_exact_fractions():
    setting, investment = Setting("chain", 3, 13), F(5000)
    first, shares = first_answers(setting), [1 - 1 / investment]
    while len(shares) < 13:  # The share at which a relay is indifferent, from two utilities.
        low, high = (
            utility(first, investment, up, shares) - utility(first, investment, up, shares[1:])
            for up in (0, 1)
        )
        shares.insert(0, low / (low - high))
    paid = table(setting, investment)
    assert paid[1, 0].denominator < 10**50 < shares[0].denominator
    for level, hops, reward in paid.cells():
        exact = investment * (1 - shares[level - 1]) * prod(shares[level : level + hops])
        assert 0 <= reward / exact - 1 < 3e-19


@pytest.mark.parametrize(
    ("setting", "investment", "message"),
    [
        (Setting("chain", 2, 1), 1, "unit cost"),
        (Setting("chain", 2, 2), 2, "only down to level 1"),  # The second share would be 0.
        (Setting("regular:2", 10, 40), 10000, "only down to level 8"),
    ],
)
def test_it_is_refused_where_it_does_not_exist(setting, investment, message):
    with pytest.raises(qincheck.OutOfScope, match=message):
        table(setting, investment)


def test_the_depth_that_a_refusal_names_works():
    assert table(Setting("regular:2", 10, 8), 10000).depth == 8
