import csv
import json
import os
import signal
import subprocess
import sys
import time

import pytest

import qincheck
from support.reference import TREE

GRID = (
    "sweep split direct-referral-chain --offspring chain --offspring regular:2..3 "
    "--rarity 10..1000:x10 --depth 2,4 --param ratio=0..1/2:1/2"
)
# Records each depth that it is asked for, and hangs at depth 4 while the file `hang` exists.
WATCHED = """
import os, pathlib, time

def rule(setting):
    print("chatter")
    with open("calls", "a") as calls:
        calls.write(f"{setting.depth} ")
    while setting.depth == 4 and pathlib.Path("hang").exists():
        time.sleep(0.05)
    return lambda level, hops: 1

def fragile(setting):
    if setting.depth == 2:
        os._exit(9)
    return lambda level, hops: 1 / (setting.depth - 3) ** 2
"""


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file) if path.suffix == ".csv" else map(json.loads, file))


def test_rows_hold_verdicts_costs_and_errors(cli, tmp_path):
    assert cli(f"{GRID} --output out.jsonl --json").json["rows"] == 3 * 3 * 2 * 3
    rows = rows_of(tmp_path / "out.jsonl")
    assert {row["rarity"] for row in rows} == {"10", "100", "1000"}
    # By hand, on a chain: 2000/10 + 3000 * 9/100.
    row = next(row for row in rows if row["params"] == "ratio=1/2")
    assert (row["verdict"], row["deviating"], row["expected_cost"]) == ("refuted", "3000", "470")
    for row in rows:
        out_of_scope = row["mechanism"] != "split" and row["offspring"] != "chain"
        assert (row["verdict"] == "error") == out_of_scope == ("chains only" in str(row["error"]))


@pytest.mark.filterwarnings("ignore")
def test_a_real_cluster_gives_identical_rows(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        assert cli(f"{GRID} --output far.csv --scheduler {cluster.scheduler_address}").status == 0
    assert cli(f"{GRID} --output near.csv --jobs 2").status == 0
    assert (tmp_path / "far.csv").read_text() == (tmp_path / "near.csv").read_text()


@pytest.mark.parametrize(
    ("name", "stop"), [("out.csv", signal.SIGINT), ("out.jsonl", signal.SIGKILL)]
)
def test_an_interrupted_sweep_keeps_its_rows_and_resumes(tmp_path, name, stop):
    (tmp_path / "mine.py").write_text(WATCHED)
    (tmp_path / "hang").touch()
    line = f"-m qincheck sweep mine.py:rule {TREE} --depth 1..5 --jobs 1 --output {name} --json"
    command, output = [sys.executable, *line.split()], tmp_path / name
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=tmp_path, **quiet) as process:
        while not output.exists() or len(rows_of(output)) < 3:
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(stop)
    assert process.returncode in (130, -signal.SIGKILL)
    with output.open("a") as file:
        file.write('{"mechanism": "cut o')
    (tmp_path / "hang").unlink()
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert json.loads(ran.stdout)["resumed"] == 3
    assert [int(row["depth"]) for row in rows_of(output)] == [1, 2, 3, 4, 5]
    calls = (tmp_path / "calls").read_text().split()
    assert [calls.count(depth) for depth in "123"] == [1, 1, 1]


def test_a_cell_that_crashes_or_kills_its_worker_becomes_a_row(cli, tmp_path):
    (tmp_path / "mine.py").write_text(WATCHED)
    assert cli(f"sweep mine.py:fragile {TREE} --depth 1..4 --jobs 2 --output o.csv").status == 0
    errors = [row["error"] for row in rows_of(tmp_path / "o.csv")]
    assert errors[0] == errors[3] == ""
    assert "died" in errors[1]
    assert "ZeroDivisionError" in errors[2]


def test_users_text_stays_text_and_other_files_are_safe(cli, tmp_path):
    table, output = tmp_path / "=cmd().csv", tmp_path / "o.csv"
    table.write_text("tier,reward\n0,1\n")
    line = f"sweep {table.name} {TREE} --jobs 1 --output o.csv --depth"
    assert cli(line, 2).status == 0
    assert cli(f"{line} 2..3 --json").json["resumed"] == 1
    assert [row["mechanism"] for row in rows_of(output)] == ["'=cmd().csv"] * 2
    before = output.read_text()
    table.write_text("tier,reward\n0,2\n")
    assert "file changed" in cli(line, "2..3").err
    assert output.read_text() == before
    output.write_text("my,own\ndata,here\n")
    assert "not a sweep's file" in cli(line, 2).err


def test_a_file_of_format_1_resumes(tmp_path):
    stored = (
        '{"mechanism": "split", "params": null, "offspring": "chain", "rarity": "10", "depth": 1, '
        '"selection": "sp", "property": "sybil-proof", "verdict": "holds", "level": null, '
        '"fakes": null, "holder": null, "withholds": null, "honest": null, "deviating": null, '
        '"break_even": null, "success_probability": "0.10000000000000000000", '
        '"expected_cost": "200", "worst_cost": "2000", "error": null, "notes": null, '
        '"cell": "cad5ce3c883f74d53", "format": 1}\n'
    )
    (path := tmp_path / "old.jsonl").write_text(stored)
    assert qincheck.sweep("split", path, offspring="chain", rarity=10, depth=1).resumed == 1
    assert path.read_text() == stored


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--depth 3 --output o.txt", ".csv or .jsonl"),
        ("--output o.csv", "--depth"),
        ("--depth 0..3 --output o.csv", "depth '0'"),
        ("--depth 3 --param ratio=0.1..0.5 --output o.csv", "needs a step"),
        ("--depth 3 --param ratio=0..1:0 --output o.csv", "never ends"),
        ("--depth 3 --param pot=1..1e12 --output o.csv", "1,000,000 cells"),
        ("--depth 3 --param rato=1 --output o.csv", "did you mean 'ratio'"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, flags, words):
    ran = cli(f"sweep split {TREE} {flags}")
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert words in ran.err


def test_a_function_is_swept_and_resumed_only_while_it_pays_the_same(tmp_path):
    def paying(prize):
        return lambda setting: lambda level, hops: prize if hops < 2 else 0

    def sweep(*rules):
        return qincheck.sweep(rules, tmp_path / "o.csv", "normalized", depth="1..3", jobs=1)

    done = sweep(paying(1), paying(0))
    assert [row["verdict"] for row in done.rows] == ["holds"] * 2 + ["refuted"] * 4
    assert not done
    assert sweep(paying(1), paying(0)).resumed == 6
    with pytest.raises(qincheck.InputError, match="mechanism or its file changed"):
        sweep(paying(1), paying(2))


def test_ctrl_c_needs_neither_psutil_nor_pgrep(tmp_path):
    (tmp_path / "mine.py").write_text(WATCHED)
    (tmp_path / "hang").touch()
    code = "import sys; sys.modules['psutil'] = None; from qincheck.cli.main import run; run()"
    line = f"sweep mine.py:rule {TREE} --depth 1..5 --jobs 1 --output o.csv"
    bare = {"cwd": tmp_path, "env": {"PATH": ""}, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code, *line.split()], **bare) as process:
        while not (tmp_path / "o.csv").exists() or len(rows_of(tmp_path / "o.csv")) < 3:
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        try:
            _, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130
    assert len(errors.splitlines()) == 1


def test_the_default_for_jobs_is_what_this_process_may_use(tmp_path, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # loky applies it like a container's quota.

    def rule(setting):
        (tmp_path / f"{os.getpid()}.pid").touch()
        time.sleep(0.1)
        return lambda level, hops: 1

    assert qincheck.sweep(rule, tmp_path / "o.csv", "normalized", depth="1..8")
    assert len(list(tmp_path.glob("*.pid"))) == 1
