import re
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Attack, InputError, Setting
from qincheck.paths.earnings import gaps, screen
from qincheck.paths.properties import sybil
from support.enumeration import close_tables, every_attack, world
from support.reference import table_of

TREE = Setting("1/4,1/4,1/2", 10, 6)
EXPECTED = ["sybil-proof", "sybil-proof-informed", "sybil-proof-spread"]
EX_POST = "sybil-proof-ex-post"
SMALL = [
    Setting("1/4,1/4,1/2", 10, 3, "sp"),
    Setting("1/4,1/4,1/2", 10, 3, "rw"),
    Setting("regular:2", 4, 4, "sp"),
    Setting("1/3,2/3", 3, 5, "sp"),
]


def attackers(depth):
    return st.fixed_dictionaries(
        {},
        optional={
            "level": st.integers(1, depth - 1),
            "holder": st.booleans(),
            "relay": st.booleans(),
        },
    )


def is_asked(options, level, holder):
    wanted, other = ("holder", "relay") if holder else ("relay", "holder")
    return options.get("level", level) == level and (options.get(wanted) or not options.get(other))


def costs_near(per_fake):
    """The costs at which some attack stops paying, and ones just beside them."""
    edges = sorted({gain for gain in per_fake if gain > 0}, reverse=True)[:4] or [F(1)]
    shares = st.sampled_from([1, 1 - F(1, 10**30), F(1, 2), 0])
    return st.builds(F.__mul__, st.sampled_from(edges), shares)


@pytest.mark.parametrize("setting", SMALL, ids=lambda s: f"{s.offspring.text}-{s.selection}")
@pytest.mark.parametrize("property", EXPECTED)
@settings(max_examples=8)
@given(data=st.data())
def test_expected_gains_net_of_cost_against_enumeration(setting, property, data):
    table, options = data.draw(close_tables(setting.depth)), data.draw(attackers(setting.depth))
    truth = world(setting.offspring, setting.rarity, setting.depth, setting.selection)
    gains = {
        attack: truth.payoff(table, attack) - truth.payoff(table, attack.honest())
        for attack in every_attack(setting, property)
        if is_asked(options, attack.level, attack.holder)
    }
    per_fake = [gain / attack.fakes for attack, gain in gains.items() if attack.fakes]
    cost = data.draw(costs_near(per_fake))
    best = max(gain - cost * attack.fakes for attack, gain in gains.items())
    for unscreened_up_to in (0, 100):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sybil, "_SMALL_DEPTH", unscreened_up_to)
            patch.setattr(screen, "_BLOCK", 2)
            result = qincheck.check(table, setting, property, options=options | {"fake_cost": cost})
        assert result.verdict == ("refuted" if best > 0 else "holds")
        if found := result.counterexample:
            assert is_asked(options, found.level, found.holder)
            assert found.gain - cost * found.fakes == best
            assert found.net_gain == (best if cost else None)
            assert found.deviating == truth.payoff(table, found.attack)
            assert found.break_even == (max([0, *per_fake]) or None)


@settings(max_examples=70)
@given(data=st.data(), depth=st.integers(2, 7), scale=st.sampled_from([1, F(1, 3**3000), 3**40]))
def test_known_outcomes_against_their_definition(data, depth, scale):
    drawn, options = data.draw(close_tables(depth)), data.draw(attackers(depth))
    step = data.draw(st.sampled_from([1, 1, F(1, 10**120)]))
    table = table_of(lambda i, s: drawn[i, s] * scale * step**i, depth)
    every = {
        (i, k, s): sum(table[i + j, k + s - j] for j in range(k + 1)) - table[i, s]
        for i in range(1, depth + 1)
        for k in range(1, depth - i + 1)
        for s in range(depth - i - k + 1)
    }
    asked = {cell: gap for cell, gap in every.items() if is_asked(options, cell[0], not cell[2])}
    per_fake = [gap / k for (_, k, _), gap in asked.items()]
    cost, size = data.draw(costs_near(per_fake)), data.draw(st.integers(2, 7))
    net = {cell: gap - cost * cell[1] for cell, gap in asked.items() if gap > cost * cell[1]}
    merged = {cell: -gap for cell, gap in every.items() if gap < 0 and cell[1] < size}
    for unscreened_up_to in (0, 10**6):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(gaps, "_FEW_CELLS", unscreened_up_to)
            fakes = qincheck.check(table, None, EX_POST, options=options | {"fake_cost": cost})
            group = qincheck.check(table, None, "collusion-proof", options={"group_size": size})
        assert fakes.verdict == ("refuted" if net else "holds")
        assert group.verdict == ("refuted" if merged else "holds")
        if found := fakes.counterexample:
            assert (found.level, found.fakes, found.hops) == max(net, key=net.get)
            assert found.gain == asked[found.level, found.fakes, found.hops]
            assert found.break_even == max(per_fake)
        if found := group.counterexample:
            cell = found.facts["level"], found.facts["group"] - 1, found.facts["hops"]
            assert cell == max(merged, key=merged.get)
            assert found.facts["deviating"] - found.facts["honest"] == merged[cell]


def test_a_tie_with_the_cost_holds():
    # The holder at level 1 earns 0.96 * 2000 honestly, and 0.8768 * 3000 with one fake.
    assert qincheck.check("split", TREE, options={"fake_cost": "710.4"})
    result = qincheck.check("split", TREE, options={"fake_cost": F("710.4") - F("1e-24")})
    found = result.counterexample
    assert (found.honest, found.deviating, found.net_gain) == (1920, F("2630.4"), F("1e-24"))
    assert "1e-24 of that gain is left" in " ".join(str(result).split())


def test_two_costly_fakes_can_pay_where_one_does_not():
    # One fake adds at most 1. Two collect 2 + 1 + 0.
    table = table_of(lambda level, hops: hops, 3)
    found = qincheck.check(table, None, EX_POST, options={"fake_cost": 1, "holder": True})
    assert (found.counterexample.fakes, found.counterexample.net_gain) == (2, 1)


def test_a_holder_that_would_rather_recruit_is_not_passed_over_in_silence():
    setting, options = Setting("chain", 2, 2), {"fake_cost": 1000}
    table = table_of(lambda level, hops: 20 * hops, 2)
    assert qincheck.attack_payoff(table, setting, Attack(1, holder=True, children=0)) == 10
    assert "passing" in " ".join(qincheck.check(table, setting, options=options).notes)
    assert "passing" not in " ".join(qincheck.check("split", setting, options=options).notes)


@pytest.mark.parametrize("property", [*EXPECTED, EX_POST])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fake_cost": "-1/2"}, "negative"),
        ({"level": 7}, "below the depth"),
        ({"level": "1.5"}, "whole number"),
        ({"level": 6, "relay": True}, "no relay at level 6"),
    ],
)
def test_bad_attackers_are_refused(property, options, cause):
    with pytest.raises(InputError, match=cause):
        qincheck.check("split", TREE, property, options=options)


@pytest.mark.parametrize("property", ["sybil-proof", EX_POST, "collusion-proof"])
def test_a_screen_that_runs_out_of_time_never_holds(monkeypatch, property):
    monkeypatch.setattr(screen, "ALWAYS_SCREENED", 0)
    monkeypatch.setattr("qincheck.paths.earnings.gap_screen.ALWAYS_SCREENED", 0)
    monkeypatch.setattr(gaps, "_FEW_CELLS", 0)
    # Only the top level has an attack: by fakes on a cheap holder, by merging on a dear one.
    top = {0: 1, 1: 100, 2: 0}
    table = table_of(lambda level, hops: top.get(hops, 0) if level == 1 else int(not hops), 14)
    setting = Setting("chain", 10, 14)
    assert qincheck.check(table, setting, property).verdict == "refuted"
    assert qincheck.check(table, setting, property, time_limit=0).verdict == "undecided"


@pytest.mark.parametrize("property", [*EXPECTED, EX_POST])
def test_an_attacker_without_room_for_a_fake_is_pointed_out(property):
    table = table_of(lambda level, hops: int(not hops), TREE.depth)

    def is_noted(**options):
        result = qincheck.check(table, TREE, property, options=options)
        assert result.verdict == "holds"
        return "no room for a fake" in " ".join(result.notes)

    assert is_noted(level=6)
    assert is_noted(level=5, relay=True)
    assert not is_noted(level=5)
    assert not is_noted(level=4, relay=True)


@pytest.mark.parametrize("depth", [6, 14])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_break_even_that_is_printed_deters(depth, level):
    setting, options = Setting("1/4,1/4,1/2", 10, depth), {"level": level, "relay": True}
    story = str(qincheck.check("split", setting, options=options))
    cost = F(re.search(r"cost of a fake is (\S+):", story)[1])
    assert qincheck.check("split", setting, options=options | {"fake_cost": cost})
    assert not qincheck.check(
        "split", setting, options=options | {"fake_cost": cost * F("0.99998")}
    )
