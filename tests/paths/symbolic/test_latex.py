import shutil
import subprocess
from fractions import Fraction

import pytest

import qincheck
from qincheck import Mechanism, Setting
from qincheck.render.equations import mixed


def greek(setting, alpha=Fraction(1, 2), top_prize=Fraction(3)):
    return lambda level, hops: alpha * setting.p * top_prize * Fraction(1, 3) ** (level + hops)


def test_a_greek_name_and_a_word_are_set_apart():
    latex = qincheck.derive(greek, Setting(depth=1), params={"top_prize": 3}).latex()
    assert r"\alpha p" in latex
    assert r"p \cdot \textit{top\_prize}" in qincheck.derive(greek, Setting(depth=1)).latex()


def test_text_in_a_proof_stays_text():
    assert r"\input" not in mixed(r"\input{x} R_{\input} x^(\input) $ % #")
    assert mixed("R_{i+1}") == "$R_{i +1}${}"
    assert mixed("Psi_{z_{m-1}}") == r"$\Psi_{z_{m-1} }${}"
    assert mixed("1..h-i").count("${-}$") == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_it_compiles_within_the_margin(tmp_path):
    odd = Mechanism(r"50% \bye_&{é日", lambda setting: lambda level, hops: 0 if hops else 1)
    results = [
        qincheck.derive(greek),
        qincheck.derive("almost-uniform", Setting("1/4,1/4,1/2", selection="rw")),
        qincheck.derive("split", Setting(depth=3), params={"pot": 10**90 + 1}),
        qincheck.prove("repaired-recursion", odd, "split"),
    ]
    body = "\n".join(result.latex() for result in results)
    (tmp_path / "page.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=False)
    assert ran.returncode == 0
    assert b"Overfull" not in ran.stdout
