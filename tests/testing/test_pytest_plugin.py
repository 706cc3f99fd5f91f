from xml.etree import ElementTree

import pytest

import qincheck
from qincheck import Setting

SPEC = """
[[claim]]
name = "pinned"
mechanism = "direct-referral"
offspring = "1/4,1/4,1/2"
rarity = 10
depth = 5

[[claim]]
name = "open ended"
mechanism = "opaque.py:holder_only"
max_examples = 10

[[claim]]
name = "halving invites fakes"
mechanism = "split"
params = { ratio = 0.5 }
expect = "refuted"
offspring = "1/4,1/4,1/2"
rarity = 10
depth = "3..8"
"""
FAILING = '[[claim]]\nname = "hopeful"\nmechanism = "split"\n'
# No proof follows a number into text.
OPAQUE = 'holder_only = lambda setting: lambda level, hops: int(str(hops) == "0")'
CONFTEST = """
import qincheck

def flat(setting):
    return lambda level, hops: 1

@qincheck.hookimpl
def qincheck_mechanisms():
    return [qincheck.Mechanism("flat", flat, claims=["normalized", "sybil-proof"])]
"""


@pytest.fixture
def run(pytester):
    """A real pytest process, in a folder with this spec."""

    pytester.makepyfile(opaque=OPAQUE)

    def with_spec(spec, *arguments, encoding="utf-8"):
        (pytester.path / "my.qin.toml").write_text(spec, encoding=encoding)
        return pytester.runpytest_subprocess(*arguments)

    return with_spec


def test_one_test_for_each_claim_with_its_evidence(run, pytester):
    pytester.makepyprojecttoml("[project]\nname = 'unrelated'")
    result = run(SPEC, "-v")
    result.assert_outcomes(passed=3)
    result.stdout.fnmatch_lines(
        [
            "my.qin.toml::pinned PASSED (certified)*",
            "my.qin.toml::open ended PASSED (searched, not proved)*",
            "qincheck claims: 2 certified; 1 searched, not proved",
        ]
    )
    run(SPEC, "-k", "halving").assert_outcomes(passed=1, deselected=2)


def test_xdist_and_junit(run, pytester):
    result = run(SPEC + FAILING, "-n", "2", "--junitxml=out.xml")
    result.assert_outcomes(passed=3, failed=1)
    assert "2 certified; 1 searched" in result.stdout.str()
    cases = {
        c.get("name"): c for c in ElementTree.parse(pytester.path / "out.xml").iter("testcase")
    }
    assert cases["open ended"].find("properties/property").get("value") == "searched"
    assert "Reproduce: qincheck check split" in cases["hopeful"].find("failure").text


def test_a_failure_is_a_story_and_is_replayed(run):
    first = run(FAILING).stdout.str()
    assert "A holder at level 1 inserts 1 fake" in first
    assert "Traceback" not in first
    assert "Replayed" not in first
    assert "Replayed" in run(FAILING, "--qincheck-examples=1").stdout.str()


def test_a_counterexample_is_not_replayed_after_the_offspring_file_changes(run, pytester):
    # On a chain one fake adds a tenth. With five children each, it loses more than that to rivals.
    spec = (
        '[[claim]]\nmechanism = "split"\nparams = { ratio = "1/10", pot = 1 }\nexpect = "refuted"\n'
        f'offspring = "../{pytester.path.name}/kids.csv"\nrarity = 10\ndepth = "2..3"\n'
    )
    kids = pytester.path / "kids.csv"
    kids.write_text("children,count\n1,1\n")
    run(spec).assert_outcomes(passed=1)
    kids.write_text("children,count\n5,1\n")
    run(spec).assert_outcomes(failed=1)
    whole = run(spec.replace('"2..3"', "3").replace("refuted", "holds"), "-v")
    whole.stdout.fnmatch_lines(["*PASSED (certified)*"])


def test_the_effort_option_and_a_refutation_that_does_not_come(run):
    spec = '[[claim]]\nmechanism = "opaque.py:holder_only"\nexpect = "refuted"\n'
    result = run(spec, "--qincheck-examples=1", "-p", "no:cacheprovider")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["Checked 1 setting,*", "Reproduce: qincheck search opaque.py*"])


def test_undecided_fails(run, pytester):
    pytester.makeconftest(
        """
        import qincheck

        def shy(case):
            return qincheck.Finding("undecided" if case.table.depth == 2 else "holds")

        @qincheck.hookimpl
        def qincheck_properties():
            return [qincheck.Property("shy", shy, table_only=True)]
        """
    )
    claim = '[[claim]]\nmechanism = "tiers"\nproperty = "shy"\ndepth = {}\n'
    run("".join(map(claim.format, (2, '"1..3"', 3)))).assert_outcomes(failed=2, passed=1)


def test_a_misspelt_key_names_the_file_the_claim_and_the_key(run):
    result = run(FAILING + "dept = 3\n")
    result.assert_outcomes(errors=1)
    assert (
        "my.qin.toml, claim 'hopeful': unknown key 'dept'; did you mean 'depth'?" in result.outlines
    )


def test_files_lie_beside_the_spec_which_may_come_from_windows(pytester):
    folder = pytester.mkdir("deep")
    (folder / "tiers.csv").write_text("tier,reward\n0,100\n1,20\n")
    (folder / "recruits.csv").write_text("children,count\n0,1\n2,1\n")
    (folder / "mine.py").write_text("nothing = lambda setting: lambda level, hops: 0")
    spec = (
        '[[claim]]\nmechanism = "tiers.csv"\noffspring = "recruits.csv"\nrarity = 1e2\ndepth = 3\n'
        'expect = "refuted"\n[[claim]]\nmechanism = "mine.py:nothing"\ndepth = 3\n'
        'property = "within-budget"\nbudget = 0\n'
    )
    (folder / "a.qin.toml").write_text(spec, encoding="utf-8-sig", newline="\r\n")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=2)
    assert "qincheck claims: 2 certified" in result.outlines


def test_a_conftest_mechanism_and_its_declared_claims(pytester):
    pytester.makeconftest(CONFTEST)
    result = pytester.runpytest_subprocess(
        "--qincheck-declared", "-k", "flat", "--qincheck-examples=20"
    )
    assert (result.parseoutcomes()["passed"], result.parseoutcomes()["failed"]) == (1, 1)
    result.stdout.fnmatch_lines(["Reproduce: qincheck check flat * --plugin=conftest.py"])


def test_an_unrelated_run_imports_nothing_and_leaves_nothing(pytester):
    pytester.makepyfile(
        """
        import sys

        def test_light():
            ours = {name for name in sys.modules if name.startswith(("qincheck", "flint", "sympy"))}
            assert ours == {"qincheck", "qincheck.pytest_plugin"}
        """
    )
    before = {path.name for path in pytester.path.iterdir()}
    result = pytester.runpytest_subprocess("-p", "no:cacheprovider")
    result.assert_outcomes(passed=1)
    assert "qincheck claims" not in result.stdout.str()
    pytesters_own = {"stdout", "stderr", "runpytest-0", "runpytest-current", "__pycache__"}
    assert {path.name for path in pytester.path.iterdir()} - before <= pytesters_own


def test_assertion_helpers():
    setting = Setting("1/4,1/4,1/2", 10, 3)
    assert qincheck.assert_holds("direct-referral", setting).verdict == "holds"
    assert qincheck.assert_refuted("split", setting).counterexample.fakes == 2
    with pytest.raises(AssertionError, match=r"(?s)inserts 2 fakes.*Reproduce: qincheck check"):
        qincheck.assert_holds("split", setting)
    with pytest.raises(AssertionError, match="expected refuted, but got holds"):
        qincheck.assert_refuted("direct-referral", setting)
    with pytest.raises(AssertionError, match="got undecided"):
        qincheck.assert_holds("direct-referral-chain", Setting(rarity=9, depth=20), time_limit=0)
    with pytest.raises(AssertionError, match="got refuted"):
        qincheck.assert_not_refuted("split")
