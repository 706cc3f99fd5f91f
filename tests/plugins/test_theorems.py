"""The theorems are proved, are about the shipped code and model, and fail with one error."""

import sys
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path
from types import ModuleType

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies
from qincheck.numeric.ranges import parse_range
from qincheck.paths.symbolic.proofs import prove_mechanism
from qincheck.paths.theory import answers, branching, game, one_step
from qincheck.paths.theory.steps import h
from qincheck.proving.statements import scope_of, statement_of
from qincheck_mechanisms import direct_referral
from qincheck_mechanisms.proofs import (
    chain_incentives,
    contracts,
    referral,
    referral_cost,
    shape,
    shares,
    tight,
)
from support.reference import changed

MODULES = (referral, tight, chain_incentives, contracts, shares)
THEOREMS = [theorem for module in MODULES for theorem in module.THEOREMS]
DIRECT, TIGHT, CHAIN, FIXED, POOL = (module.THEOREMS[0] for module in MODULES)
each_mechanism = pytest.mark.parametrize(
    "theorem", [DIRECT, TIGHT, CHAIN, FIXED, POOL], ids=lambda theorem: theorem.name
)
small_settings = strategies.settings(offspring=strategies.offspring(3), depth=st.integers(1, 5))


def instance(theorem, setting, bonus=F(1, 3)):
    if theorem.offspring == "chain":
        setting = Setting("chain", setting.rarity, setting.depth)
    params = {name: span.low + bonus for name, span in theorem.spans.items()}
    return qincheck.rewards(theorem.name, setting, params=params).table, setting, params


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda each: f"{each.name}-{each.property}")
def test_it_is_proved_and_says_of_what(theorem):
    proof = theorem.attempt()
    assert proof.status == "proved"
    assert "not of the mechanism's code" in proof.remark


def test_the_main_theorem_shows_its_lemmas_and_what_it_trusts():
    proof = DIRECT.attempt()
    for lemma in ("sigma-rises", "lambda-log-concave", "x-gap", "direct-referral-relays"):
        assert any(lemma in step for step in proof.steps)
    assert any("withholding adds nothing" in text for text in proof.givens)
    assert not any(text.startswith(("lambda_m > 0", "x_i >=")) for text in proof.givens)


@pytest.mark.parametrize("property", game.IN_EXPECTATION)
def test_where_one_step_is_enough(property):
    for conditions in (("sp",), ("rw", "chain"), ("rw", "any", True), ("rw", "any", False, True)):
        assert one_step.one_step(property, *conditions).status == "proved"
    assert one_step.one_step(property, "rw") is None
    assert one_step.one_step("sybil-proof-ex-post", "rw").status == "proved"
    assert one_step.merging().status == "proved"


@pytest.mark.parametrize(
    ("question", "covered"),
    [
        (("sybil-proof", "sp", "any", {"bonus": F(1)}), True),
        (("sybil-proof", "sp", "chain", {"bonus": parse_range("0..<1", "")}), True),
        (("sybil-proof", "rw", "any", {"bonus": F(1)}), False),
        (("sybil-proof", "sp", "any", {"bonus": F(50)}), False),
        (("sybil-proof", "sp", "any", {"bonus": parse_range("0..<2", "")}), False),
        (("sybil-proof", "sp", "any", {"bonus": F(1), "other": F(1)}), False),
        (("sybil-proof-informed", "sp", "any", {"bonus": F(1)}), False),
    ],
)
def test_what_a_theorem_covers(question, covered):
    assert DIRECT.covers(*question) == covered


@pytest.mark.parametrize(
    ("theorem", "change"),
    [
        (DIRECT, {"selections": ["rw"]}),
        (DIRECT, {"ranges": {"bonus": "0..50"}}),
        (DIRECT, {"property": "sybil-proof-informed"}),
        (DIRECT, {"definition": DIRECT.definition[1:]}),
        (CHAIN, {"offspring": "any"}),
        (FIXED, {"property": "sybil-proof-spread", "selections": ["sp"]}),
    ],
)
def test_a_wider_theorem_is_not_proved(theorem, change):
    assert replace(theorem, **change).attempt().status == "unknown"


@pytest.mark.parametrize(
    ("mechanism", "question"),
    [
        ("direct-referral", {"selection": "rw"}),
        ("direct-referral", {"params": {"bonus": 50}}),
        ("direct-referral", {"property": "sybil-proof-informed"}),
        ("fixed-payment", {"property": "sybil-proof-spread", "selection": "sp"}),
        ("double-geometric", {"selection": "rw"}),
    ],
)
def test_what_is_false_is_not_proved(mechanism, question):
    # Without a counterexample to hide behind, a theorem that covered too much would show.
    assert prove_mechanism(mechanism, **question, refute=False).status == "unknown"


def test_an_edited_mechanism_does_not_inherit_the_theorem():
    def edited(setting, bonus=1):
        reward = direct_referral.direct_referral(setting, bonus)
        return lambda level, hops: reward(level, hops) + 10**9 * (level == 500)

    assert DIRECT.is_about(replace(direct_referral.MECHANISM, name="renamed"))
    assert not qincheck.prove(replace(direct_referral.MECHANISM, function=edited))


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda each: f"{each.name}-{each.property}")
def test_a_search_finds_nothing_against_it(theorem):
    """`check` shares no code with the theorems, so this also tests what they trust."""
    question = {"selection": theorem.selections[0], "depth": "1..7", "max_examples": 25}
    found = qincheck.search(theorem.name, property=theorem.property, **question)
    assert found.verdict == "not-refuted"


def with_error(module, right, wrong, monkeypatch):
    source = Path(module.__file__).read_text(encoding="utf-8")
    assert source.count(right) == 1
    copy = ModuleType("mistaken")
    monkeypatch.setitem(sys.modules, "mistaken", copy)
    exec(source.replace(right, wrong), vars(copy))
    return copy


def outcome(claim):
    return qincheck.prove(claim)[0].status


def first_theorem(module):
    return module.THEOREMS[0].attempt().status


@pytest.mark.parametrize(
    ("module", "right", "wrong", "status"),
    [
        (branching, "c(m) >= 0", "c(m) >= -1", lambda it: outcome(it.log_concave)),
        (
            branching,
            "lam(m + 1) * lam(k) <=",
            "lam(m + 1) * lam(k) <",
            lambda it: outcome(it.log_concave),
        ),
        (
            one_step,
            ">= r(i, s + 1) + r(i + 1, s)",
            ">= r(i, s + 1)",
            lambda it: it.one_step("sybil-proof", "sp").status,
        ),
        (one_step, "s < m,", "s < m - 1,", lambda it: it.merging().status),
        (referral, "tau(i) >= tau(i + 1)", "tau(i) >= tau(i + 1) - 1", first_theorem),
        (referral, "x(i) + a(i + 1) + 1", "x(i) + a(i + 1)", first_theorem),
        (referral_cost, "(h - 1) / 2 *", "(h - 1) / 3 *", lambda it: outcome(it.bound)),
        (shares, "D(m - 1) + e(m - 1)", "D(m - 1) + e(m)", first_theorem),
        (
            branching,
            "lam(k + 1) < lam(k)]",
            "lam(k + 1) <= lam(k)]",
            lambda it: outcome(it._single_peak),
        ),
        (tight, "(k - 1 + r(", "(k - 2 + r(", first_theorem),
        (chain_incentives, "R(i + k) + k * P", "R(i + k) + P", first_theorem),
        (contracts, "F(m - 1) / lam(m)", "F(m - 1) / (2 * lam(m))", first_theorem),
        (
            contracts,
            ">= w(i, n) * lead",
            ">= w(i, k) * lead",
            lambda it: it.THEOREMS[1].attempt().status,
        ),
    ],
)
def test_one_deliberate_error_is_not_proved(module, right, wrong, status, monkeypatch):
    assert status(module) == "proved"
    assert status(with_error(module, right, wrong, monkeypatch)) == "unknown"


def test_a_copy_without_an_error_is_proved(monkeypatch):
    assert first_theorem(with_error(shares, "(k + s + 1)", "(1 + s + k)", monkeypatch)) == "proved"


@each_mechanism
@settings(max_examples=25)
@given(small_settings, st.sampled_from([F(0), F(1, 3), F(1)]))
def test_the_shipped_table_fits_the_definition(theorem, setting, bonus):
    if theorem is DIRECT:
        theorem = replace(DIRECT, definition=(*DIRECT.definition, referral_cost.DEFINITION[1]))
    assert theorem.disagreement(*instance(theorem, setting, bonus)) is None


@each_mechanism
@pytest.mark.parametrize("setting", [Setting("1/4,1/4,1/2", 10**12, 7), Setting("chain", 7, 12)])
def test_so_does_a_table_that_is_rounded_throughout(theorem, setting):
    assert theorem.disagreement(*instance(theorem, setting)) is None


@each_mechanism
def test_a_table_rounded_the_wrong_way_does_not_fit(theorem):
    table, setting, params = instance(theorem, Setting("1/4,1/4,1/2", 7, 4))
    lowered = changed(table, (1, 1), -table[1, 1] / 10**18)
    assert "is false at i = 1" in theorem.disagreement(lowered, setting, params)


def test_a_ratio_rounded_a_step_too_far_raises_those_above_it(monkeypatch):
    rounded = iter([F(1), F(2) + F(1, 10**19), F(2)])  # From the bottom; truly 1, 3/2 and 7/4.
    monkeypatch.setattr(Setting, "round_up", lambda *_: next(rounded))
    setting, params = Setting("chain", 2, 4), {"bonus": F(1)}
    table = qincheck.rewards("direct-referral", setting).table
    assert DIRECT.disagreement(table, setting, params) is None


SAMPLES = [Setting("1/10,1/5,3/10,2/5", "7/2", 3), Setting("1/2,1/2", "11/10", 4)]


@each_mechanism
@pytest.mark.parametrize("setting", SAMPLES)
def test_every_given_and_lemma_is_true_of_a_real_setting(theorem, setting):
    """So the givens are consistent, and no lemma is true for want of cases."""
    claims = theorem.claims
    if theorem is DIRECT:
        claims = [
            *claims,
            *branching.LEMMAS,
            *answers.LEMMAS,
            *shape.CLAIMS,
            *referral_cost.CLAIMS[1:3],
        ]
    values = theorem.values(*instance(theorem, setting))
    for each in (*(game.GIVENS if theorem is DIRECT else ()), *claims):
        statement, scope = statement_of(each.statement), scope_of(each.scope)
        assert next(values.points(statement, scope), None) is not None
        assert values.exception(statement, scope) is None


@pytest.mark.parametrize("setting", SAMPLES)
def test_the_one_step_lemmas_are_true_of_a_table_that_meets_every_hypothesis(setting):
    values = TIGHT.values(qincheck.rewards("two-headed", setting).table, setting, {})
    for each in (*one_step.HYPOTHESES, one_step.FLAT, one_step.MERGING, *one_step.LEMMAS):
        assert values.exception(statement_of(each.statement), scope_of(each.scope)) is None


@pytest.mark.parametrize("selection", ["sp", "rw"])
@pytest.mark.parametrize("setting", [*SAMPLES, Setting("chain", 3, 4)])
def test_the_trusted_payoffs_are_those_that_check_uses(setting, selection):
    setting = Setting(setting.offspring, setting.rarity, setting.depth, selection)
    table = qincheck.rewards("pool", setting, params={"ratio": "2/3"}).table
    values = TIGHT.values(table, setting, {})
    relays = [game.relay_sp if selection == "sp" else game.relay_rw]
    relays += [game.relay_on_chain] * setting.offspring.is_chain
    for relay in relays:
        holder = game.v if relay is game.relay_sp else game.T
        factors = {}
        for cell in qincheck.payoffs(table, setting, exact=True):
            if cell.holder or cell.level + cell.fakes < setting.depth:
                place = cell.level, cell.fakes
                formula = values.of(holder(*place, 0) if cell.holder else relay(*place))
                factor = cell.payoff / formula
                assert factors.setdefault(cell.level, factor) == factor > 0
        assert len(factors) == values.of(h)


@pytest.mark.parametrize("setting", SAMPLES)
@pytest.mark.parametrize("bonus", [F(0), F(1)])
def test_the_cost_is_the_shipped_one(setting, bonus):
    values = DIRECT.values(*instance(DIRECT, setting, bonus))
    shipped = qincheck.rewards("direct-referral", setting, params={"bonus": bonus}).expected_cost
    assert values.of(referral_cost.DEFINITION[0].statement.right) == shipped
    assert values.of(referral_cost.exact.statement.rhs) == shipped
    for peak in setting.levels:
        assert values.of(referral_cost.bound.statement.rhs.subs(referral_cost.peak, peak)) > shipped
