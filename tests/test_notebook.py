"""Results as a Python user meets them: in an `assert`, a `print`, a notebook, a frame, a paper."""

import inspect
import re
import shutil
import subprocess
from fractions import Fraction

import pandas as pd
import pytest

import qincheck
from qincheck import Setting
from support.reference import TREE

SETTING = Setting("1/4,1/4,1/2", 10, 4)
FLAGS = f"{TREE} --depth 4"
ROWS = "rows:a_1,,1;b&%,a_1,2"
CALLS = {
    f"check split {FLAGS}": lambda: qincheck.check("split", SETTING),
    f"check tight-referral {FLAGS}": lambda: qincheck.check("tight-referral", SETTING),
    f"audit split {FLAGS}": lambda: qincheck.audit("split", SETTING),
    f"rewards split {FLAGS}": lambda: qincheck.rewards("split", SETTING),
    f"payoffs split {FLAGS}": lambda: qincheck.payoffs("split", SETTING),
    f"design {FLAGS}": lambda: qincheck.design(SETTING),
    f"simulate split {FLAGS} --trials 99": lambda: qincheck.simulate("split", SETTING, trials=99),
    f"region split --free ratio {FLAGS}": lambda: qincheck.region("split", SETTING, "ratio"),
    "search split --max-examples 30": lambda: qincheck.search("split", max_examples=30),
    "prove two-headed": lambda: qincheck.prove("two-headed"),
    "derive split": lambda: qincheck.derive("split"),
    f"check geometric --tree {ROWS} --max-fakes 2": lambda: qincheck.check(
        "geometric", tree=ROWS, max_fakes=2
    ),
    f"audit geometric --tree {ROWS} --max-fakes 2": lambda: qincheck.audit(
        "geometric", tree=ROWS, max_fakes=2
    ),
    f"rewards geometric --tree {ROWS}": lambda: qincheck.rewards("geometric", tree=ROWS),
}


@pytest.mark.parametrize("command", CALLS)
def test_a_result_prints_as_its_command_does_and_draws_itself(cli, command):
    result = CALLS[command]()
    assert f"{result}\n" == cli(command).out
    assert len(repr(result)) < 200
    assert result._repr_html_().startswith("<")


def test_a_result_is_true_only_if_nothing_is_wrong():
    assert qincheck.check("tight-referral", SETTING)
    assert qincheck.search("two-headed", max_examples=5)
    assert qincheck.prove("two-headed")
    assert qincheck.check("cdrm", tree=ROWS, max_fakes=1)
    assert not qincheck.check("split", SETTING)
    assert not qincheck.audit("split", SETTING)
    assert not qincheck.prove("split")
    assert not qincheck.check("geometric", tree=ROWS, max_fakes=1)
    assert not qincheck.check("direct-referral-chain", Setting(rarity=9, depth=20), time_limit=0)
    assert not qincheck.design(SETTING, budget=1)


def test_users_text_stays_text_in_a_notebook():
    result = qincheck.check("geometric", tree=[("<b>", None, 1)], max_fakes=1)
    paid = qincheck.rewards("geometric", tree=[("<b>", None, 1)])
    assert all("&lt;b&gt;" in each._repr_html_() for each in (result, paid))


def test_frames_have_named_columns(tmp_path):
    table = pd.DataFrame(qincheck.rewards("split", SETTING).table.cells())
    assert table.query("level == 1 and hops == 1").reward.item() == 1000
    payoffs = pd.DataFrame(qincheck.payoffs("split", SETTING))
    assert payoffs.query("level == 1 and fakes == 0 and holder").payoff.item() > 0

    def flat(setting):
        return lambda level, hops: Fraction(1)

    done = qincheck.sweep(
        flat, tmp_path / "s.csv", offspring="chain", rarity=9, depth="1..2", jobs=1
    )
    rows = pd.DataFrame(done.rows).sort_values("depth")
    assert list(rows.verdict) == ["holds", "refuted"]


FUNCTIONS = [n for n in qincheck.__all__ if inspect.isfunction(getattr(qincheck, n))]


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if not name.startswith("assert")])
def test_help_names_every_argument(name):
    function = getattr(qincheck, name)
    named = inspect.signature(function).parameters.values()
    words = set(re.findall(r"\w+", function.__doc__))
    assert {each.name for each in named if each.kind != each.VAR_KEYWORD} <= words


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles_within_the_margins(cli, tmp_path):
    commands = [c for c in CALLS if not c.startswith(("simulate", "region", "payoffs"))]
    commands += [f"rewards direct-referral {TREE} --depth 30", "derive direct-referral-chain"]
    body = "\n\n".join(cli(command, "--latex").out for command in commands)
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}", encoding="utf-8")
    latex = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
    ran = subprocess.run(latex, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0, ran.stdout[-2000:]
    assert "Overfull" not in ran.stdout
