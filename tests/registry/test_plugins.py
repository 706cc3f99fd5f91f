import pytest

from support.reference import TREE

pytestmark = pytest.mark.usefixtures("fresh_registry")

HALVING = """
from fractions import Fraction
import qincheck

def halving(setting, prize=2000):
    print("chatter")
    return lambda level, hops: Fraction(prize) / 2**hops

@qincheck.hookimpl
def qincheck_mechanisms():
    return [qincheck.Mechanism("NAME", halving)]
"""


@pytest.fixture
def install(tmp_path, monkeypatch, request):
    """Lay a package out as pip would."""

    def lay_out(package, code):
        module = f"{package}_{abs(hash(request.node.name))}"
        info = tmp_path / f"{package}-1.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Name: {package}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[qincheck]\nmechanisms = {module}\n")
        (tmp_path / f"{module}.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)

    return lay_out


@pytest.mark.parametrize(
    "broken",
    [
        "raise ImportError('no luck')",
        "import sys; sys.exit(1)",
        HALVING.replace("qincheck_mechanisms", "qincheck_mechanism"),
        HALVING.replace("@qincheck.hookimpl", ""),
        HALVING.replace('[qincheck.Mechanism("NAME", halving)]', "[halving]"),
        HALVING.replace('[qincheck.Mechanism("NAME", halving)]', "1 / 0"),
    ],
)
def test_a_broken_plugin_is_reported_and_the_rest_load(cli, install, broken):
    install("aaa", broken)
    install("good", HALVING.replace("NAME", "halving"))
    listed = cli("list --json").json
    assert [failure["package"] for failure in listed["failures"]] == ["aaa"]
    assert {"halving": "good", "split": "qincheck"}.items() <= {
        entry["name"]: entry["package"] for entry in listed["mechanisms"]
    }.items()
    ran = cli(f"check halving {TREE} --depth 3 --json")
    assert (ran.status, ran.json["verdict"]) == (1, "refuted")
    assert "from aaa failed to load" in ran.err


def test_a_doubled_name_names_both_packages(cli, install):
    install("rival", HALVING.replace("NAME", "split"))
    ran = cli(f"check split {TREE} --depth 3")
    assert ran.status == 2
    assert "rival" in ran.err
    assert "qincheck" in ran.err.removeprefix("qincheck")
    assert cli("list").status == 2
    assert cli(f"check direct-referral {TREE} --depth 3").status == 0


def test_a_loose_file_needs_no_packaging(cli, tmp_path):
    (tmp_path / "mine.py").write_text(HALVING.replace("NAME", "halving"))
    for mechanism in ("mine.py:halving", "halving --plugin mine.py"):
        found = cli(f"check {mechanism} {TREE} --depth 3 --param prize=1000 --json").json
        assert found["counterexample"]["honest"] == "960"
    assert "--plugin=mine.py" in found["reproduce"]
    assert "did you mean 'halving'" in cli("check mine.py:halfing --depth 3").err


def test_a_property_is_a_plugin_too(cli, tmp_path):
    (tmp_path / "fair.py").write_text(
        """
import qincheck

def capped(case, cap=10):
    if case.table[1, 0] <= cap:
        return qincheck.Finding("holds")
    return qincheck.Finding("refuted", qincheck.Violation("Too generous.", case.setting))

@qincheck.hookimpl
def qincheck_properties():
    return [qincheck.Property("capped", capped, table_only=True)]
"""
    )
    assert "Too generous." in cli("audit split --depth 2 --plugin fair.py").out
    assert cli("check split --depth 2 --property capped --option cap=2000").status == 0
