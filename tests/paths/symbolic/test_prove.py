import shlex
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import z3
from sympy import Eq

import qincheck
from qincheck import Mechanism, Setting
from qincheck.paths.symbolic.proofs import prove_mechanism
from qincheck.paths.theory import game
from qincheck.paths.theory.steps import i, s
from qincheck.proofs import Theorem, algebra, given

SYBIL = ["sybil-proof", "sybil-proof-informed", "sybil-proof-spread", "sybil-proof-ex-post"]
THIRDS = [Fraction(1, 3**k) for k in range(30)]
MINE = """
from fractions import Fraction

def halving(setting, decay=Fraction(1, 2)):
    return lambda level, hops: 100 * decay ** (level + hops)

def late(setting):
    return lambda level, hops: Fraction(1, 2) ** (level + hops) * (3 if level == 38 else 1)

def floating(setting):
    return lambda level, hops: 1 / 4 ** (level + hops)
"""


def halving(setting, decay=Fraction(1, 2)):
    return lambda level, hops: 100 * decay ** (level + hops)


def proof_of(mechanism, **keywords):
    (proof,) = qincheck.prove(mechanism, **keywords)
    return proof


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)


@pytest.mark.parametrize("property", SYBIL)
def test_halving_is_proved_up_to_one_half_and_no_further(property):
    # One fake turns d^n into 2 d^(n+1), which is no more exactly when d <= 1/2.
    assert qincheck.prove(halving, property=property, params={"decay": "0..1/2"})
    beyond = proof_of(halving, property=property, params={"decay": "0..0.500000000001"})
    assert beyond.status == "refuted"
    assert beyond.refutation.params["decay"] > Fraction(1, 2)


def test_the_command_says_its_scope_and_writes_what_z3_confirms(cli, mine, tmp_path):
    ran = cli("prove mine.py:halving --param decay=0..1/2 --smt obligations")
    assert ran.status == 0
    assert (
        "scope: every depth, every rarity, every offspring, selection sp; 0 <= decay <= 1/2"
        in ran.out
    )
    files = list((tmp_path / "obligations").glob("*.smt2"))
    assert any("decay" in file.read_text() for file in files)
    for file in files:
        solver = z3.Solver()
        solver.from_file(str(file))
        assert solver.check() == z3.unsat


def test_smt_never_removes_the_users_files(cli, mine, tmp_path):
    (tmp_path / "own.smt2").write_text("mine")
    assert cli("prove mine.py:halving --smt .").status == 2
    assert (tmp_path / "own.smt2").read_text() == "mine"


def test_a_flaw_at_level_37_is_found_and_reproduced(cli, mine):
    ran = cli("prove mine.py:late --json")
    (claim,) = ran.json["claims"]
    assert (ran.status, claim["status"], claim["counterexample"]["level"]) == (1, "refuted", 37)
    assert cli(shlex.join(shlex.split(claim["reproduce"])[1:])).status == 1


def test_what_cannot_be_followed_is_unknown_and_names_its_line(cli, mine):
    ran = cli("prove mine.py:floating")
    assert ran.status == 3
    assert "line 11 of mine.py" in ran.out


def test_a_far_threshold_of_a_power_is_found():
    def rule(setting):
        return lambda level, hops: max(Fraction(1, 2) ** (level + hops), Fraction(1, 10**30))

    # The floor takes over at 2^-100, and from there a fake doubles the pay.
    found = proof_of(rule).counterexample
    assert 99 <= found.level < found.setting.depth <= 110


@pytest.mark.parametrize(
    ("mechanism", "keywords"),
    [
        ("direct-referral-chain-printed", {}),
        ("direct-referral", {"selection": "rw"}),
        ("direct-referral", {"params": {"bonus": 50}}),
        ("direct-referral", {"property": "sybil-proof-informed"}),
        ("double-geometric", {"selection": "rw"}),
        ("double-geometric", {"property": "collusion-proof"}),
        ("two-headed", {"property": "normalized"}),
        ("split", {"property": "within-budget", "budget": 100}),
    ],
)
def test_false_claims_are_refuted(mechanism, keywords):
    result = proof_of(mechanism, **keywords).refutation
    again = qincheck.check(
        mechanism, result.setting, result.property, params=result.params, options=result.options
    )
    assert again.verdict == "refuted"


@pytest.mark.parametrize(
    ("mechanism", "keywords"),
    [
        ("double-geometric", {"selection": "rw", "offspring": "chain"}),
        ("double-geometric", {"selection": "rw", "holder": True}),
        ("double-geometric", {"property": "collusion-proof", "group_size": 2}),
        ("two-headed", {"selection": "rw", "property": "sybil-proof-spread"}),
        ("two-headed", {"property": "collusion-proof"}),
        ("almost-uniform", {"property": "collusion-proof"}),
        ("almost-uniform", {"property": "normalized", "params": {"relay": "1..5"}}),
        ("tiers", {"property": "collusion-proof"}),
        ("split", {"property": "collusion-proof"}),
        ("direct-referral-chain", {}),
    ],
)
def test_true_claims_are_proved(mechanism, keywords):
    assert qincheck.prove(mechanism, **keywords)


def test_a_cost_or_an_attacker_is_never_dropped():
    def rule(setting):  # Only a holder at level 1 gains, and it gains 1.
        return lambda level, hops: 1 if (level, hops) == (2, 0) else 0

    assert proof_of(rule, fake_cost="1/2", property="sybil-proof-ex-post").status == "refuted"
    for options in ({"fake_cost": 1}, {"level": 2}, {"relay": True}):
        assert proof_of(rule, property="sybil-proof-ex-post", **options).status == "unknown"
    assert "for relays when a fake costs 2" in str(proof_of(halving, relay=True, fake_cost=2))


@pytest.mark.parametrize(
    "reward",
    [
        lambda level, hops: -1 if level > 70 else 0,
        lambda level, hops: ([0] * 70)[hops],
        lambda level, hops: Fraction(0, level - 70),
    ],
)
def test_a_rule_without_a_table_at_some_depth_is_not_proved(reward):
    assert proof_of(lambda setting: reward).status == "unknown"


def test_an_error_in_a_cell_is_named():
    step = proof_of(lambda setting: lambda level, hops: 1 / Fraction(hops)).steps[-1]
    assert "ZeroDivisionError" in step
    assert step.endswith("where s = 0")


def test_a_scope_that_the_rule_limits_is_said_and_must_not_be_empty():
    def rule(setting, deepest=5):
        if setting.depth > deepest:
            raise qincheck.OutOfScope("too deep")
        return lambda level, hops: 0 if hops else 1 + (level > 5)

    proof = proof_of(rule)
    assert proof.status == "proved"
    assert proof.scope.endswith("deepest = 5; not where it raises OutOfScope: h > 5")
    assert proof_of(rule, params={"deepest": 6}).status == "refuted"
    assert proof_of(rule, params={"deepest": 0}).status == "unknown"


@pytest.mark.parametrize(
    "reward",
    [
        lambda level, hops: 1000 // 2 ** (level + hops),
        lambda level, hops: int(1000 * Fraction(1, 3) ** (level + hops)),
        lambda level, hops: THIRDS[level + hops] if level + hops < 30 else 0,
    ],
)
def test_whole_cents_and_a_long_list_are_proved(reward):
    assert proof_of(lambda setting: reward, property="sybil-proof-ex-post")


def test_a_count_is_proved_in_whole_numbers_and_says_so():
    def rule(setting, n=2):
        return lambda level, hops: 0 if hops and n in (1, 2, 3) else 1

    proof = proof_of(rule, params={"n": "1..3"}, property="sybil-proof-ex-post")
    assert proof.scope.endswith("1 <= n <= 3, in whole numbers only")
    assert "taken to be a count" in str(proof)
    assert proof_of(rule, params={"n": "1..4"}).refutation.params == {"n": 4}
    assert proof_of(rule, params={"n": "1..2"}).status == "refuted"


def test_a_float_default_is_not_printed_as_the_fraction_that_it_resembles():
    def rule(setting, cut=0.1):
        return lambda level, hops: 0 if cut > Fraction(1, 10) else 1

    assert proof_of(rule).scope.endswith("cut = its default in floats, 0.1")
    assert proof_of(rule, params={"cut": "0.1"}).status == "refuted"


def test_a_proof_of_tiers_that_pay_no_recruiter_says_so(cli, tmp_path):
    (tmp_path / "tiers.csv").write_text("tier,reward\n0,5\n")
    assert "No recruiter is paid" in cli("prove tiers.csv").out


def test_a_table_is_proved_for_its_own_depth():
    table = qincheck.rewards(halving, Setting(depth=40)).table
    proof = proof_of(table)
    assert (proof.status, proof.scope[:8]) == ("proved", "depth 40")
    assert proof_of(table, selection="rw").status == "refuted"


def test_a_parameter_named_like_a_level_stays_apart():
    def rule(setting, i=Fraction(1), s=Fraction(0)):
        return lambda level, hops: i + s if level > 60 else 0

    assert proof_of(Mechanism("rule", rule, ranges={"i": "0..1", "s": "0..1"})).status == "refuted"


def test_a_property_is_known_by_what_it_does_and_not_by_its_name():
    def never(case):
        return qincheck.Finding("undecided")

    assert proof_of(halving, property=qincheck.Property("sybil-proof", never)).status == "unknown"


def test_a_borrowed_theorem_proves_nothing():
    chain = next(m for m in qincheck.mechanisms() if m.name == "direct-referral-chain")

    def generous(setting):  # Safe, and it cannot be traced, but it is another table.
        paid = dict.fromkeys(setting.levels, 1)
        return lambda level, hops: 0 if hops else paid[level]

    def renamed():
        return [replace(theorem, function=generous) for theorem in chain.theorems()]

    for theorems, words in ((chain.theorems, "another function"), (renamed, "is false")):
        proof = proof_of(Mechanism("mine", generous, meant_for="chain", theorems=theorems))
        assert proof.status == "unknown"
        assert words in proof.steps[-1]
    assert "not of the mechanism's code" in proof_of(chain).remark


def test_a_theorem_is_compared_with_the_code_where_the_code_fails():
    def rule(setting):
        return lambda level, hops: 0 if level == 37 else 1

    flat = given(Eq(game.r(i, s), 1), game.CELLS, [i, s])
    claim = game.NORMALIZED.lemma("ones")(lambda goal, scope: algebra(goal, scope, [flat]))
    theorem = Theorem("ones", "normalized", [flat], [claim], function=rule)
    assert theorem.attempt()
    mechanism = Mechanism("rule", rule, theorems=lambda: [theorem])
    assert "i = 37" in prove_mechanism(mechanism, "normalized", refute=False).steps[-1]


def test_a_check_imports_neither_z3_nor_sympy():
    code = (
        "import sys, qincheck; qincheck.check('split', qincheck.Setting('chain', 9, 3)); "
        "sys.exit(bool({'z3', 'sympy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_result_is_true_only_if_all_are_proved():
    both = qincheck.prove(halving, "split")
    assert [proof.status for proof in both] == ["proved", "refuted"]
    assert not both
    assert str(both).endswith("1 proved, 1 refuted, 0 unknown. Some are not as expected.")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("zzzz", "`qincheck list` shows"),
        ("two-heded", "did you mean 'two-headed'"),
        ("repaired-recursion --selection rw", "is a claim"),
        ("--property normalized", "no mechanism is named"),
        ("split --param ration=0..1", "did you mean 'ratio'"),
        ("split --param ratio=1..0", "is empty"),
        ("tiers --param shares=1..2", "takes no range"),
        ("two-headed --fake-cost=-1", "negative"),
        ("two-headed --property collusion-proof --group-size 1", "group size"),
        ("two-headed --offspring poisson:1..2", "leave it out"),
        ("two-headed --root 0", "concerns no file"),
        ("direct-referral-chain --offspring regular:2", "chains only"),
    ],
)
def test_bad_input(cli, line, words):
    ran = cli(f"prove {line}")
    assert ran.status == 2
    assert words in ran.err
    assert len(ran.err) < 200
