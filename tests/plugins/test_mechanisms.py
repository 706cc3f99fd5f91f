from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from support.reference import changed


def rows(mechanism, setting, **params):
    return qincheck.rewards(mechanism, setting, params=params).table.rows


@pytest.mark.parametrize(
    ("mechanism", "params", "expected"),
    [
        ("split", {}, ((2000, 1000, 500), (2000, 1000), (2000,))),
        ("split", {"pot": 24, "ratio": "0,1/2,1/3"}, ((24, 12, 4), (12, 4), (16,))),
        ("tiers", {"shares": "7,3"}, ((7, 3, 0), (7, 3), (7,))),
        ("pool", {"pot": 21}, ((21, 7, 3), (14, 6), (12,))),
        ("double-geometric", {}, ((1, F(1, 3), F(1, 9)), (F(2, 3), F(2, 9)), (F(4, 9),))),
        ("two-headed", {"first": 5}, ((6, 5, 5), (1, 0), (1,))),
        ("almost-uniform", {"relay": 2}, ((7, 2, 2), (5, 2), (3,))),
    ],
)
def test_tables_worked_by_hand(mechanism, params, expected):
    assert rows(mechanism, Setting(depth=3), **params) == expected


@given(strategies.settings(offspring=strategies.offspring(2), depth=st.integers(2, 6)))
def test_direct_referral_is_the_papers_maximum(setting):
    depth, phi = setting.depth, [F(1)]
    for _ in range(depth):
        phi.append(sum(c * (setting.q * phi[-1]) ** j for j, c in enumerate(setting.offspring)))
    x = {depth: 0}
    for i in range(depth - 1, 0, -1):
        tail = (phi[i] - phi[depth]) / (phi[i] - phi[i + 1])
        x[i] = max(x[j] + (j - i) * tail for j in range(i + 1, depth + 1))
    for level, row in enumerate(rows("direct-referral", setting, bonus=0)[:-1], start=1):
        assert 0 <= row[1] / x[level] - 1 < 1e-18


@given(strategies.settings(depth=st.integers(2, 7)))
def test_tight_referral_holds_and_has_no_slack(setting):
    table = qincheck.rewards("tight-referral", setting).table
    assert qincheck.check(table, setting).verdict == "holds"
    for level, hops, reward in table.cells():
        if reward > 1 + F(1, 10**15):
            lowered = changed(table, (level, hops), -reward / 10**17)
            assert qincheck.check(lowered, setting).verdict == "refuted"


def test_fixed_payment_refuses_a_doubly_exponential_table():
    with pytest.raises(qincheck.OutOfScope, match="50,000 digits"):
        qincheck.rewards("fixed-payment", Setting("regular:2", 10, 40))
