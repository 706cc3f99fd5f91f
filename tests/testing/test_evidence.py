"""Which evidence a claim in a spec gets."""

import pytest

from qincheck import InputError
from qincheck.testing.judged import Effort
from qincheck.testing.running import run_claim
from qincheck.testing.spec_files import read_spec

RULES = """
from fractions import Fraction

import qincheck


def halving(setting, decay=Fraction(1, 2)):
    return lambda level, hops: Fraction(2000) / 2**hops * decay**level


def deep_flaw(setting):
    return lambda level, hops: 5 if (level, hops) == (37, 1) else int(hops == 0)


def opaque(setting):
    return lambda level, hops: int(str(hops) == "0")


def shallow(setting):
    if setting.depth > 5:
        raise qincheck.OutOfScope("too deep")
    return lambda level, hops: int(hops == 0)


def counted(setting, n=2):
    return lambda level, hops: (n - 1) * (2 - n) * (n - 3) ** 2 * (n < 2) if hops else 1


ranged = qincheck.Mechanism("ranged", halving, ranges={"decay": "0..1"})
"""
POINT = 'offspring = "1/4,1/4,1/2"; rarity = 10; depth = 6'


@pytest.fixture
def claim(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(RULES)

    def run(keys):
        (spec := tmp_path / "my.qin.toml").write_text("[[claim]]\n" + keys.replace("; ", "\n"))
        return run_claim(*read_spec(spec), Effort(15, 0), None)

    return run


@pytest.mark.parametrize(
    ("keys", "evidence"),
    [
        ('mechanism = "mine.py:halving"', "proved"),
        ('mechanism = "mine.py:halving"; params = { decay = "0..1/2" }; depth = "2..9"', "proved"),
        (f'mechanism = "mine.py:halving"; {POINT}', "certified"),
        (f'mechanism = "mine.py:halving"; {POINT}; evidence = "proof"', "proved"),
        (f'mechanism = "mine.py:ranged"; {POINT}; evidence = "proof"', "proved"),
        ('mechanism = "mine.py:opaque"', "searched"),
        ('mechanism = "mine.py:deep_flaw"; depth = "1..12"', "searched"),
        ('mechanism = "mine.py:deep_flaw"; expect = "refuted"', "certified"),
        ('mechanism = "mine.py:halving"; offspring = "poisson:1..2"; rarity = "5..50"; depth = 4',
         "certified"),
        (f'mechanism = "split"; {POINT}; fake_cost = 710.4', "certified"),
        (f'mechanism = "split"; {POINT}; fake_cost = 710.3; expect = "refuted"', "certified"),
        ('mechanism = "mine.py:counted"; params = { n = "1..3" }', "proved"),
        ('plan = "geometric"; expect = "refuted"', "certified"),
        ('plan = "geometric"; tree = "rows:a,,1"; expect = "refuted"', "certified"),
        ('plan = "cdrm"; max_fakes = 2', "searched"),
    ],
)  # fmt: skip
def test_a_true_claim_gets_the_strongest_evidence(claim, keys, evidence):
    judged = claim(keys)
    assert (judged.evidence, judged.complaint) == (evidence, None)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('mechanism = "mine.py:opaque"; evidence = "proof"', "expected proved, but got unknown"),
        (f'mechanism = "mine.py:opaque"; {POINT}; evidence = "proof"', "but got unknown"),
        ('mechanism = "mine.py:deep_flaw"', "depth 38"),
        ('mechanism = "mine.py:ranged"', "but got refuted"),
        ('mechanism = "mine.py:halving"; expect = "refuted"', "expected refuted, but got proved"),
        (f'mechanism = "split"; {POINT}; evidence = "proof"', "inserts 2 fakes"),
        ('plan = "geometric"', "Reproduce: qincheck check geometric"),
    ],
)
def test_a_claim_that_falls_short_says_why(claim, keys, words):
    assert words in claim(keys).complaint


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('mechanism = "mine.py:halving"; depth = "9..3"', "depth"),
        ('mechanism = "mine.py:halving"; rarity = "1/2..3"', "rarity"),
        ('mechanism = "split"; evidence = "proof"; expect = "refuted"', "always certain"),
        ('mechanism = "split"; evidence = "search"', "unknown value of evidence"),
        (f'mechanism = "split"; {POINT}; root = "0"', "concerns no file"),
        ('mechanism = "mine.py:shallow"; depth = "10..20"; evidence = "proof"', "no setting"),
        ('plan = "cdrm"; evidence = "proof"', "cannot be proved"),
        ('plan = "cdrm"; depth = 3', "not for a plan"),
        ('plan = "cdrm"; member = "a"', "needs a tree"),
        ('plan = "cdrm"; sheet = "Users"', "concerns no file"),
    ],
)
def test_bad_input_is_not_proved(claim, keys, words):
    with pytest.raises(InputError, match=words):
        claim(keys)


def test_a_tier_file_and_an_export_share_the_file_keys(claim, tmp_path):
    (tmp_path / "tiers.csv").write_text("tier,reward\n1,10%\n")
    (tmp_path / "users.csv").write_text("who,by,spend\n1,0,100\n")
    keys = 'tree = "users.csv"; columns = "member=who,referrer=by,stake=spend"; root = 0'
    assert claim(f'plan = "tiers.csv"; {keys}; expect = "refuted"').complaint is None
