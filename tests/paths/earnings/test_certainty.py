from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from qincheck.numeric.arithmetic import Balls
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.earnings.screen import screen
from qincheck.paths.properties.sybil import chains
from support.reference import changed, table_of

TINY = Fraction(1, 10**40)


@pytest.mark.parametrize(("rarity", "depth"), [(10, 7), (1000, 16)])
def test_lowering_any_tight_chain_reward_is_refuted(rarity, depth):
    setting = Setting("chain", rarity, depth)
    table = qincheck.rewards("direct-referral-chain", setting).table
    assert qincheck.check(table, setting).verdict == "holds"
    for level in range(1, depth - 1):
        for hops in (0, 1):
            found = qincheck.check(changed(table, (level, hops), -TINY), setting).counterexample
            assert (found.level, found.holder) == (level, hops == 0)
            assert found.gain == (TINY / rarity if hops else TINY)


@pytest.mark.parametrize(
    ("mechanism", "setting"),
    [
        ("direct-referral-chain", Setting(rarity=1000, depth=200)),
        ("direct-referral", Setting("regular:2", 10, 40)),
        ("direct-referral", Setting("binomial:2,3/4", "1e30", 200)),
        ("direct-referral", Setting("regular:3", "1.000000001", 60)),
        ("direct-referral", Setting("1/4,1/4,1/2", "1e400", 30)),
        ("tight-referral", Setting("regular:2", 10, 40)),
        ("two-headed", Setting("regular:2", 10, 40, "rw")),
        ("fixed-payment", Setting("chain", 10, 150)),
    ],
)
def test_hard_settings_are_settled(mechanism, setting):
    assert qincheck.check(mechanism, setting).verdict == "holds"


def test_random_walk_lets_withholding_beat_direct_referral():
    found = qincheck.check("direct-referral", Setting("1/4,1/4,1/2", 10, 3, "rw")).counterexample
    assert (found.level, found.fakes, found.withholds, found.prefers) == (1, 0, True, (1, 2))


@pytest.mark.parametrize(
    ("offset", "verdict"), [(0, "holds"), (Fraction(1, 10**3000), "refuted"), (-TINY, "holds")]
)
def test_an_exact_tie_on_a_tree(offset, verdict):
    # W(1,1) / W(1,0) = 137/150 by hand, so a holder's one fake ties at 1 + ratio = 150/137.
    params = {"ratio": Fraction(13, 137) + offset}
    assert qincheck.check("split", Setting("1/4,1/4,1/2", 10, 3), params=params).verdict == verdict


def test_a_gain_beyond_any_budget_is_undecided_and_named():
    # Withholding pays only when the first answer is 30 hops down, which is doubly unlikely.
    top_row = {0: 10**9, 30: 0}
    table = table_of(lambda level, hops: top_row.get(hops, 1) if level == 1 else 0, 32)
    result = qincheck.check(table, Setting("regular:2", 10, 32))
    assert result.verdict == "undecided"
    assert result.undecided == ("relay at level 1, fakes 0",)


def test_running_out_of_time_is_undecided():
    result = qincheck.check("direct-referral-chain", Setting(rarity=10, depth=30), time_limit=0)
    assert result.verdict == "undecided"
    assert result.undecided


def test_payoffs_that_nearly_agree_get_enough_digits():
    setting = Setting("chain", "1e30", 200)
    table = qincheck.rewards("direct-referral-chain", setting).table
    found = qincheck.check(changed(table, (1, 1), -TINY), setting).counterexample
    assert Fraction(str(found.deviating)) > Fraction(str(found.honest))


def test_withholding_that_adds_next_to_nothing_is_still_part_of_the_best_attack():
    # Behind one fake, answers pay 10 or 20. Twins are rare, but then picking the 20 pays more.
    rows = {1: (10**6, 0, 0, 0), 2: (10**4, 10, 20), 3: (100, 0), 4: (1,)}
    twins = Fraction(1, 10**80)
    setting = Setting([0, 1 - twins, twins], 2, 4, "rw")
    found = qincheck.check(table_of(lambda i, s: rows[i][s], 4), setting).counterexample
    assert (found.level, found.fakes, found.holder, found.withholds) == (1, 1, False, True)


@given(
    setting=strategies.settings(depth=st.integers(2, 9), selection=st.sampled_from(["sp", "rw"])),
    informed=st.booleans(),
    data=st.data(),
)
def test_the_screen_bounds_every_gain(setting, informed, data):
    drawn = data.draw(strategies.tables(setting.depth))
    step = Fraction(10) ** data.draw(st.sampled_from([0, 1, -1, 60, -200]))
    falls = data.draw(st.booleans())  # Only then are the payoffs taken as matrix products.
    pay = (lambda i, s: min(drawn[i, t] for t in range(s + 1))) if falls else lambda *c: drawn[c]
    table = table_of(lambda i, s: pay(i, s) * step ** (i + 2 * s), setting.depth)
    sizes = setting.offspring.family_sizes[:3] if informed else (0,)
    cost = table[1, 0] * data.draw(st.sampled_from([0, 0, Fraction(1, 7), Fraction(1, 10**6)]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("qincheck.paths.earnings.screen._BLOCK", data.draw(st.integers(1, 9)))
        bounds = dict(screen(table, setting, sizes).ranked(False, cost))
    referee = Referee(table, setting)
    for deviation in chains(setting.depth, sizes):
        gain = referee.ball(deviation, referee.gain(deviation, Balls(4096), cost))
        assert not gain > bounds.get(deviation, 0)
