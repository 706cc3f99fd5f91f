"""How results about plans print, and the commands that they offer."""

import shlex
import shutil
import subprocess
from fractions import Fraction as F
from pathlib import Path

import pytest

import qincheck

ODD = "<b>&\\input{x}_$%"
ROWS = [(ODD, None, 4), ("b", ODD, 2), ("c", "b", 1)]
QUICK = {"max_fakes": 1, "unit": 1}


@pytest.fixture(scope="module")
def values():
    result = qincheck.check("unilevel", tree=ROWS, **QUICK)
    return {
        "result": result,
        "attack": result.counterexample,
        "audit": qincheck.audit("unilevel", tree=ROWS, member=ODD, budget="0.01", **QUICK),
        "payouts": qincheck.rewards("pachira", tree=ROWS),
        "alternatives": qincheck.alternatives("unilevel", ROWS, **QUICK),
    }


def test_a_repr_says_what_was_found(values):
    # 2/5 + 1/10, and then with the stake of 4 one hop down: 4/5 + 2/10 + 1/20 more.
    assert repr(values["attack"]).endswith("earns 1.55 instead of 0.5 with 1 fake.>")
    assert repr(values["result"]) == "<PlanResult refuted: unilevel is not sybil-proof>"
    assert repr(values["payouts"]).startswith("<Payouts pachira pays 1 to 3 members")
    assert repr(values["alternatives"]).startswith("<Alternatives to unilevel: ")


@pytest.mark.parametrize("kind", ["result", "attack", "audit", "payouts"])
def test_an_id_stays_text_in_a_notebook(values, kind):
    page = values[kind]._repr_html_()
    assert "&lt;b&gt;&amp;" in page
    assert "<b>" not in page
    assert page.startswith("<table>" if kind in ("audit", "payouts") else "<pre>")


def test_a_notebook_gets_the_first_payouts_only():
    page = qincheck.rewards("cdrm", tree=[(n, None) for n in range(500)])._repr_html_()
    assert (page.count("<tr>"), "to 500 members" in page) == (31, True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(values, tmp_path):
    body = "\n\n".join(value.latex() for value in values.values())
    assert "fake 1" in body
    document = f"\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}"
    (tmp_path / "plans.tex").write_text(document)
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "plans.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "Overfull" not in (tmp_path / "plans.log").read_text(errors="replace")


def test_payouts_go_into_pandas():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(qincheck.rewards("unilevel", tree=ROWS).rows)
    assert frame.to_dict("list") == {"member": [ODD, "b", "c"], "reward": [F(1, 2), F(1, 5), 0]}


def test_every_command_that_is_offered_runs(cli):
    """Each carries the flags of its own files, and no others."""
    Path("tiers.csv").write_text("Step,Cut\n1,20%\n2,10%\n")
    Path("my users.csv").write_text("Who,Via,Sum\n-a b,shop,4\nc,-a b,2\n")
    reading = "--columns member=Who,referrer=Via,stake=Sum,tier=Step,reward=Cut --root shop"
    first = cli(f"check tiers.csv {reading} --max-fakes 1 --unit 1 --json --tree", "my users.csv")
    again = cli("", *shlex.split(first.json["reproduce"])[1:], "--json")
    assert again.json["counterexample"] == first.json["counterexample"]
    assert first.json["counterexample"]["gain"] == "1"  # 20% of 4, and 10% of 2.
    command = shlex.split(first.json["alternatives"])[1:]
    offers = cli("", *command, "--max-fakes=1", "--unit=1", "--json").json["alternatives"]
    assert {offer["plan"] for offer in offers} == {"cdrm", "pachira", "tdrm"}
    for offer in offers:
        assert float(F(offer["total"])) == pytest.approx(0.4, rel=1e-3)
        assert cli("", *shlex.split(offer["check"]["reproduce"])[1:]).status == 0


def test_a_fake_that_costs_what_is_printed_does_not_pay():
    question = {"tree": [("a", None, F(5, 3)), ("b", None, F(1, 3))], "max_fakes": 1}
    text = " ".join(str(qincheck.check("unilevel", **question)).split())
    # A fifth of each stake: the cost is rounded up, and the lower bounds down.
    assert "must cost at least 0.333334 " in text
    assert "cost of a fake is 0.333334:" in text
    assert "a 0.333333 b 0.0666666 " in text
    assert qincheck.check("unilevel", fake_cost="0.333334", **question).verdict == "not-refuted"


def test_only_the_fakes_that_were_tried_are_claimed():
    result = qincheck.check("cdrm", tree=[("a", None, 10)], member="a", min_stake=3)
    assert "with up to 2 fakes" in " ".join(str(result).split())


def test_alternatives_keep_every_digit_of_a_whole_number():
    rows = [("a", None, 1), ("b", "a", 617_285)]
    assert " 123457 " in str(qincheck.alternatives("unilevel", rows, max_fakes=1, unit=10**6))
