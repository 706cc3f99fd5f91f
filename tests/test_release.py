"""What was stored with the first release, or written against it, keeps working."""

import inspect
import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "data" / "release"
OUTPUTS = list(map(json.loads, (RELEASE / "output.jsonl").read_text().splitlines()))
SIGNATURES = json.loads((RELEASE / "signatures.json").read_text())


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.jsonl"])
def test_a_sweep_resumes_whole(cli, stored, name):
    ran = cli(
        "sweep split tiers.csv rule.py:halving --offspring 1/4,1/4,1/2 --offspring referrals.csv "
        f"--offspring poisson:1.5 --rarity 10 --depth 3,4 --output {name} --json"
    )
    assert ran.json["rows"] == ran.json["resumed"] == 18
    assert (stored / name).read_bytes() == (RELEASE / name).read_bytes()


def test_a_spec_passes(pytester):
    shutil.copytree(RELEASE, pytester.path, dirs_exist_ok=True)
    (pytester.path / "claims.toml").rename(pytester.path / "claims.qin.toml")
    pytester.runpytest_subprocess().assert_outcomes(passed=6)


def assert_includes(now, then):
    """Later releases may add fields, and reword the notes."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys()
        for key in then.keys() - {"notes"}:
            assert_includes(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_includes(*pair)
    else:
        assert now == then


@pytest.mark.usefixtures("stored")
@pytest.mark.parametrize("old", OUTPUTS, ids=lambda old: old["command"].partition(" --")[0])
def test_json_keeps_its_fields_and_values(cli, old):
    assert_includes(cli(old["command"], "--json").json, old["output"])


@pytest.mark.parametrize("address", SIGNATURES)
def test_a_public_name_keeps_its_arguments(address):
    module, name = address.split(":")
    public = getattr(import_module(module), name)
    assert callable(public)
    if old := SIGNATURES[address]:
        assert [each for each in inspect.signature(public).parameters if each in old] == old
