from fractions import Fraction

import pytest
import sympy
from sympy.core.function import AppliedUndef

import qincheck
from qincheck import Setting

RARITY, DEPTH = 3, 4


def evaluated(derivation, name, arguments, setting, params):
    """The last closed formula for name(arguments), with numbers for everything."""
    numbers = {"h": DEPTH, "p": Fraction(1, RARITY), **params}
    for formula in reversed(derivation.formulas):
        left, right = formula.left, formula.right
        if getattr(left.func, "__name__", "") != name and str(left) != name:
            continue
        pairs = list(zip(left.args, arguments, strict=True))
        if any(a.is_number and a != b for a, b in pairs) or right.has(left.func) * bool(left.args):
            continue
        if formula.where.startswith("k >= 1") and arguments[1] == 0:
            continue
        values = numbers | {str(a): b for a, b in pairs}
        right = right.subs({s: sympy.Rational(values[str(s)]) for s in right.free_symbols}).doit()

        def term(call):
            if call.func.__name__ == "g":
                return evaluated(derivation, "g", call.args, setting, params)
            levels = (
                [call.args[0]] if call.func.__name__ == "lambda" else range(1, call.args[0] + 1)
            )
            return sympy.Rational(sum(setting.first_answer(int(level)) for level in levels))

        return right.replace(lambda e: isinstance(e, AppliedUndef), term)
    raise AssertionError(f"no formula for {name}{arguments}")


@pytest.mark.parametrize(
    ("mechanism", "offspring", "selection", "params", "any_depth"),
    [
        ("direct-referral-chain", "chain", "sp", {}, True),
        ("direct-referral-chain-printed", "chain", "sp", {}, True),
        ("split", "chain", "sp", {"pot": 9, "ratio": Fraction(2, 7)}, True),
        ("double-geometric", "1/3,2/3", "sp", {"ratio": Fraction(1, 5)}, True),
        ("almost-uniform", "1/4,1/4,1/2", "sp", {"relay": 3}, True),
        ("almost-uniform", "1/4,1/4,1/2", "rw", {"relay": 3}, True),
        ("two-headed", "1/4,1/4,1/2", "rw", {"first": 2, "holder": 5}, False),
        ("pool", "chain", "sp", {"pot": 9, "ratio": Fraction(2, 7)}, False),
        ("tiers", "1/4,1/4,1/2", "sp", {}, False),
    ],
)
def test_formulas_give_the_numbers(mechanism, offspring, selection, params, any_depth):
    derivation = qincheck.derive(mechanism, Setting(offspring, selection=selection))
    assert derivation.depth == (None if any_depth else DEPTH)
    setting = Setting(offspring, RARITY, DEPTH, selection)
    cost = qincheck.rewards(mechanism, setting, params=params).expected_cost
    assert evaluated(derivation, "cost", (), setting, params) == cost
    for cell in qincheck.payoffs(mechanism, setting, params=params, exact=True):
        name, arguments = "holder" if cell.holder else "relay", (cell.level, cell.fakes)
        if not cell.holder and not cell.fakes:
            name, arguments = "R", (cell.level,)
        assert evaluated(derivation, name, arguments, setting, params) == cell.payoff


def test_the_recursion_comes_out_of_the_derivation(cli):
    assert "R_i = R_{i+1} + P_{h-i-1}" in cli("derive direct-referral-chain").out
    latex = cli("derive direct-referral-chain --latex").out
    assert r"R_{i} &= " in latex
    assert latex.strip().endswith(r"\end{align*}")


def test_the_documented_plugin_accepts_symbols():
    def halving(setting, prize=2000):
        return lambda level, hops: Fraction(prize) / 2**hops

    assert str(qincheck.derive(halving).formulas[0]) == "r(i,s) = prize/2^s"


@pytest.mark.parametrize(
    "rule",
    [
        lambda level, hops: 5 if hops == 20 else 1,
        lambda level, hops: {20: 5}.get(hops, 1),
        lambda level, hops: len(str(level)),
    ],
)
def test_a_branch_on_a_symbol_is_never_taken_blindly(rule):
    derivation = qincheck.derive(lambda setting: rule)
    assert derivation.depth is not None
    assert "cannot be run on a symbolic depth" in " ".join(derivation.notes)


def test_it_says_when_symbols_will_not_do(cli):
    ran = cli("derive fixed-payment")
    assert ran.status == 2
    assert "cannot be run on symbols" in ran.err


def test_a_power_of_0_has_formulas():
    derived = qincheck.derive("double-geometric", params={"ratio": 1})
    assert {"r(1,1) = 1", "r(2,0) = 0"} <= set(map(str, derived.formulas))
    assert qincheck.derive("split", params={"ratio": 0}).depth is None


def test_a_trial_run_leaves_no_numbers_in_the_formulas():
    memo = {}

    def stale(setting):
        def reward(level, hops):
            if hops not in memo:
                memo[hops] = setting.q**hops
            return memo[hops]

        return reward

    with pytest.raises(qincheck.InputError, match="state between calls"):
        qincheck.derive(stale)
