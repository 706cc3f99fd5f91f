from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import qincheck
from qincheck import Setting
from qincheck.proving.statements import Statement, scope_of, statement_of
from qincheck_mechanisms.proofs import all_claims, trees
from qincheck_mechanisms.proofs.chain import PRINTED, REPAIRED, Chain
from qincheck_mechanisms.proofs.chances import P, h, i, k, m, p

CLAIMS = {claim.name: claim for claim in all_claims()}
PROVED = [claim for claim in CLAIMS.values() if claim.expect == "proved"]


def each_claim(*but):
    chosen = [claim for claim in PROVED if claim.name not in but]
    assert len(chosen) == len(PROVED) - len(but)
    return pytest.mark.parametrize("claim", chosen, ids=lambda claim: claim.name)


def status(claim, **changes):
    return qincheck.prove(replace(claim, **changes))[0].status


def test_the_command(cli):
    ran = cli("prove --json")
    claims = ran.json["claims"]
    assert ran.status == 0
    assert {c["name"]: c["status"] for c in claims} == {n: c.expect for n, c in CLAIMS.items()}
    assert "R_i = R_{i+1} + P_{h-i-1}" in [claim["statement"] for claim in claims]
    assert all(claim["steps"] and claim["scope"] for claim in claims)
    assert "witness: h = 3" in cli("prove printed-holders-sybil-proof").out
    assert "did you mean 'printed-gain'" in cli("prove printed-gains").err


@each_claim("fixed-payment-holders")  # That one is a tie.
def test_a_flipped_sign_is_not_proved(claim):
    true = statement_of(claim.statement)
    if true.relation == "==":
        false = Statement(true.left, "==", -true.right if true.right else sympy.S.One)
    else:
        false = Statement(true.right, true.relation, true.left)
    assert status(claim, statement=false) != "proved"


# These are true beyond the range in which they are needed.
@each_claim(
    "one-step-one-more-hop",
    "x-deters-fakes",
    "tail-ratio-above-the-peak",
    "tail-ratio-below-the-peak",
)
def test_a_range_one_too_wide_is_not_proved(claim):
    scope = scope_of(claim.scope)
    whole = [c for c in scope if all(symbol.is_integer for symbol in c.symbols)]
    assert scope
    for bound in whole or scope:
        wider = Statement(bound.surplus, ">=", sympy.S(-1))
        assert status(claim, scope=[wider if c is bound else c for c in scope]) != "proved"


@pytest.mark.parametrize("claim", [PRINTED.recursion, REPAIRED.recursion, REPAIRED.R_split])
def test_the_wrong_index_is_not_proved(claim):
    wrong = claim.statement.xreplace({P(h - i - 1): P(h - i)})
    assert wrong != claim.statement
    assert status(claim, statement=wrong) != "proved"


def test_a_wrong_base_case_is_not_proved():
    wrong = Chain("printed", last=1)  # The printed definitions, with the repaired base.
    for claim in (wrong.R_top, wrong.R_closed, wrong.referral_closed, wrong.holder_closed):
        assert status(claim) != "proved"
    # The step of this induction goes through; only its base is wrong.
    true = REPAIRED.R_closed.statement
    assert status(REPAIRED.R_closed, statement=sympy.Eq(true.lhs, true.rhs + 1)) != "proved"


def number(expression, values):
    value = expression.subs({symbol: sympy.Rational(value) for symbol, value in values.items()})
    return Fraction(value.p, value.q)


@pytest.mark.parametrize(("rarity", "depth"), [(2, 1), (10, 2), (Fraction(7, 5), 5), (1000, 9)])
@pytest.mark.parametrize(
    ("name", "mechanism"),
    [("printed", "direct-referral-chain-printed"), ("repaired", "direct-referral-chain")],
)
def test_the_closed_forms_are_the_shipped_plugins(name, mechanism, rarity, depth):
    setting = Setting(rarity=rarity, depth=depth)
    rewards = qincheck.rewards(mechanism, setting)

    def closed(what, level):
        form = CLAIMS[f"{name}-{what}-closed-form"].statement.rhs
        return number(form, {i: level, h: depth, p: setting.p})

    assert closed("cost", 0) == rewards.expected_cost
    for level, hops, reward in rewards.table.cells():
        assert reward == (closed(("holder", "referral")[hops], level) if hops < 2 else 1)

    def interpreted(term):
        if term.func.__name__ == "P":
            return CLAIMS["P-closed-form"].statement.rhs.subs(m, term.args[0])
        what = "R" if term.func.__name__ == "R" else ("holder", "referral")[term.args[1]]
        return sympy.Rational(closed(what, term.args[0]))

    for cell in qincheck.payoffs(mechanism, setting, exact=True):
        if cell.fakes or not cell.holder:
            claim = f"{name}-holder-collects" if cell.holder else "repaired-relay-payoff"
            form = CLAIMS[claim].statement.rhs.subs({i: cell.level, k: cell.fakes, h: depth})
            form = form.replace(lambda e: e.is_Function, interpreted)
            assert number(form, {p: setting.p}) == cell.payoff


def test_the_tree_claims_are_the_shipped_model():
    setting = Setting("1/10,1/5,3/10,1/10,3/10", 3, 3)
    values = dict(zip(trees.c, setting.offspring, strict=True)) | {p: setting.p}
    lam = {trees.lam(level): setting.first_answer(level) for level in range(4)}
    phi = {trees.phi(n): 1 - sum(map(setting.first_answer, range(1, n + 1))) for n in range(3)}
    assert number(trees.LAMBDA.statement.rhs.subs(m, 3), values | lam | phi) == lam[trees.lam(3)]
    (win,) = sympy.solve(trees.WIN.statement, trees.W(i, m))
    for cell in qincheck.payoffs("two-headed", setting, params={"first": 0}, exact=True):
        if cell.holder:
            assert number(win.subs({i: cell.level, m: cell.fakes}), values | lam) == cell.payoff


def test_the_holders_closed_form_is_the_shipped_one():
    table = qincheck.rewards("direct-referral", Setting("1/4,1/4,1/2", 10, 5)).table
    for level in range(1, 6):
        form = CLAIMS["a-closed-form"].statement.rhs.subs({i: level, h: 5}).doit()
        x = {t: table[t.args[0], 1] - 1 if t.args[0] < 5 else 0 for t in form.atoms(sympy.Function)}
        assert number(form, x) == table[level, 0]
