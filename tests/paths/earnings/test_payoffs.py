import json
import pickle
from fractions import Fraction as F

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Attack, InputError, Setting, strategies
from qincheck.cli.main import main
from qincheck.model.adversary import Adversary
from qincheck.numeric.arithmetic import ball_of, to_fraction
from qincheck.paths.earnings import payoffs
from support.enumeration import world
from support.reference import table_of

TREE = "1/4,1/4,1/2"


def encloses(value, exact):
    if isinstance(value, F):
        return value == exact
    ball = ball_of(value)
    return abs(to_fraction(ball.mid()) - exact) <= to_fraction(ball.rad()) <= exact / 10**20


@pytest.mark.parametrize(
    "setting",
    [Setting(TREE, 10, 3, "sp"), Setting(TREE, 10, 3, "rw"), Setting("1/3,2/3", 3, 6, "sp")],
)
@settings(max_examples=8)
@given(data=st.data())
def test_either_way_of_listing_against_enumeration(setting, data):
    table, depth = data.draw(strategies.tables(setting.depth)), setting.depth
    level = data.draw(st.sampled_from([None, None, None, 1, 2]))
    holders, relays = data.draw(st.sampled_from([(True, True), (True, False), (False, True)]))
    truth = world(setting.offspring, setting.rarity, depth, setting.selection)
    expected = {
        (i, k, holder): truth.payoff(table, Attack.chain(i, k, holder=holder))
        for i in ([level] if level else range(1, depth + 1))
        for holder in [False] * relays + [True] * holders
        for k in range(depth - i + holder)
    }
    for products_from in (0, 100):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(payoffs, "_DEEP", products_from)
            adversary = Adversary(F(0), level, holders, relays)
            listed = payoffs.list_payoffs(table, setting, False, adversary)
        assert [each[:3] for each in listed] == list(expected)
        assert all(encloses(each.payoff, expected[each[:3]]) for each in listed)
    assert listed.ex_post_count == len(listed.ex_post)
    assert listed.ex_post == tuple(
        (i, k, s, sum(table[i + j, k + s - j] for j in range(k + 1)))
        for i in ([level] if level else range(1, depth + 1))
        for k in range(depth - i + 1)
        for s in range(depth - i - k + 1)
        if (relays if s else holders)
    )


def test_a_tiny_payoff_beside_huge_rewards_keeps_its_digits():
    setting = Setting("1/3,2/3", 3, 35)
    table = table_of(lambda level, hops: F(10) ** (300 - 40 * level) / (1 + hops), 35)
    exact = qincheck.payoffs(table, setting, exact=True)
    pairs = zip(qincheck.payoffs(table, setting), exact, strict=True)
    assert all(encloses(ours.payoff, theirs.payoff) for ours, theirs in pairs)


def test_payoffs_go_into_pandas_with_named_columns():
    listed = pickle.loads(pickle.dumps(qincheck.payoffs("split", Setting(TREE, 10, 6))))
    frame = pd.DataFrame(listed).astype({"payoff": float})
    assert frame.query("level == 1 and fakes == 1 and holder").payoff.item() == 2630.4
    known = pd.DataFrame(listed.ex_post)
    assert known.query("level == 1 and fakes == 1 and hops == 1").payoff.item() == 1000 + 500


def test_the_command_lists_outcomes_without_a_tree(capsys):
    assert main(["payoffs", "split", "--depth", "2", "--level", "1", "--holder", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["payoffs"] == []
    assert [(each["fakes"], each["payoff"]) for each in data["ex_post"]] == [
        (0, "2000"),
        (1, "3000"),
    ]


def test_too_many_outcomes_are_left_out_with_a_note(monkeypatch):
    monkeypatch.setattr(payoffs, "MOST_KNOWN_OUTCOMES", 55)
    monkeypatch.setattr("qincheck.render.payoffs._UNASKED_OUTCOMES", 55)
    listed = qincheck.payoffs("split", Setting(TREE, 10, 6))
    assert "The 56 ex-post values are left out" in str(listed)
    with pytest.raises(InputError, match="choose a --level"):
        _ = listed.ex_post
