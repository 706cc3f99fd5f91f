"""A mistaken theorem is refused, or is not applied."""

from dataclasses import replace

import pytest
from sympy import Eq, Function, Rational, Sum

import qincheck
from qincheck import Setting, proofs
from qincheck.paths.theory import answers, branching, game
from qincheck.paths.theory.steps import h, i, j, k, p, s
from qincheck_mechanisms import direct_referral
from qincheck_mechanisms.proofs import referral

DIRECT = referral.THEOREMS[0]
ASSUMES_THE_GOAL = proofs.given(game.T(i, k, 0) <= game.r(i, 0))


@pytest.mark.parametrize(
    ("fact", "message"),
    [
        (ASSUMES_THE_GOAL, "about payoffs"),
        (proofs.algebra(game.r(i, 0) + 1 > game.r(i, 0), [], [ASSUMES_THE_GOAL]), "about payoffs"),
        (proofs.given(h <= 30), "about the setting"),
        (proofs.given(branching.lam(2) <= 1 - p), "about the setting"),
        (proofs.given(game.r(i, 0) >= h - i, [i >= 1, i <= h], [i, h]), "for all h"),
        (proofs.given(game.r(1, 0) >= referral.bonus, [], [referral.bonus]), "for all bonus"),
    ],
)
def test_a_definition_is_about_the_table_alone(fact, message):
    with pytest.raises(qincheck.InputError, match=message):
        replace(DIRECT, definition=[*DIRECT.definition, fact])


def test_a_parameter_cannot_stand_for_the_rarity():
    with pytest.raises(qincheck.InputError, match="letter of the model"):
        replace(DIRECT, ranges={"p": "0..1/10"})


def ones(setting):
    prizes = {level: int(not 100 < setting.rarity < 10**4) for level in setting.levels}
    return lambda level, hops: prizes[level]


def one_where(*conditions):
    return proofs.given(Eq(game.r(i, s), 1), [*game.CELLS, *conditions], [i, s])


COMMON = Setting("chain", 7, 2)


def objection(*definition, asked=(COMMON,), **more):
    theorem = proofs.Theorem("t", "normalized", definition, [], function=ones, **more)
    samples = [(qincheck.rewards(ones, setting).table, setting, {}) for setting in asked]
    return theorem.objection(qincheck.Mechanism("ones", ones), samples)


def test_an_iterator_of_selections_still_leaves_goals():
    theorem = proofs.Theorem("t", "normalized", [], [], function=ones, selections=iter(["sp"]))
    assert theorem.attempt().status == "unknown"


def test_every_given_has_to_meet_a_sample():
    common = one_where(p >= Rational(1, 100))
    assert objection(common) is None
    assert "is false" in objection(common, one_where(p < Rational(1, 100)))
    for remote in (i >= 30, branching.d >= 40, p < Rational(1, 10**20)):
        assert "no table that was tried" in objection(common, one_where(remote))


def test_the_models_sequences_cannot_be_read_from_the_table():
    fact = proofs.given(Eq(game.r(i, s), 1 + answers.F(i)), game.CELLS, [i, s])
    with pytest.raises(qincheck.InputError, match="sequence of the model"):
        objection(fact, sequences=lambda table, _: {answers.F: lambda level: table[level, 0] - 1})


@pytest.mark.parametrize("offspring", ["poisson:2", "0:83,1:70,3745:1"])
def test_a_wide_tree_is_not_computed_exactly(offspring):
    setting = Setting(offspring, 7, 5)
    sample = qincheck.rewards("direct-referral", setting).table, setting, {"bonus": 1}
    assert "has too many" in DIRECT.disagreement(*sample)
    assert DIRECT.objection(direct_referral.MECHANISM, [sample]) is None


def test_a_long_given_does_not_hide_a_false_one():
    total = proofs.given(Eq(Function("u")(0), Sum(game.r(j, 0), (j, 1, h))))
    deep_tree, deep_chain = Setting("regular:2", 1000, 210), Setting("chain", 7, 210)
    assert "depth 210" in objection(total, one_where(), asked=[deep_tree])
    assert "cannot be checked" in objection(total, asked=[deep_chain])


def test_a_scope_without_a_table_is_not_covered():
    assert "no table in any setting" in objection(one_where(p >= Rational(1, 100)), asked=[])
