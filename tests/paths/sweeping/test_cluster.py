"""Faults of a real Dask cluster on this machine."""

import csv
import subprocess
import sys

import pytest

pytest.importorskip("distributed")

RULES = """
import os, pathlib, time

def fatal(setting):
    if setting.depth == 2:
        time.sleep(0.2)
        os._exit(1)
    return lambda level, hops: 1

def stalls(setting):
    if setting.depth == 3:
        pathlib.Path("stalled").touch()
        time.sleep(100)
    return lambda level, hops: 1
"""

# In a process of its own, since a dying cluster logs and warns from many threads.
CLUSTER = """
import pathlib, sys, threading, time
import dask, distributed
import qincheck.paths.sweeping.cluster
from qincheck.cli.main import main

def end_it(cluster):
    while not pathlib.Path("stalled").exists():
        time.sleep(0.05)
    if sys.argv[2] == "workers":
        qincheck.paths.sweeping.cluster._WORKER_SECONDS = 1
        cluster.sync(cluster.workers[0].close)
    else:
        cluster.sync(cluster.scheduler.close)

if __name__ == "__main__":
    dask.config.set({"distributed.scheduler.allowed-failures": 0})
    cluster = distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    threading.Thread(target=end_it, args=(cluster,), daemon=True).start()
    line = f"sweep rules.py:{sys.argv[1]} --property normalized --depth 1..6 --output o.csv"
    status = main([*line.split(), "--scheduler", cluster.scheduler_address, "--json"])
    print(status, flush=True)
    for worker in cluster.workers.values():
        if worker.process and worker.process.process:
            cluster.sync(worker.process.process.kill)
    __import__("os")._exit(0)
"""


def swept(folder, rule, ending="scheduler"):
    (folder / "rules.py").write_text(RULES)
    (folder / "cluster.py").write_text(CLUSTER)
    command = [sys.executable, "cluster.py", rule, ending]
    with (folder / "printed").open("w") as printed, (folder / "logged").open("w") as logged:
        subprocess.run(command, cwd=folder, stdout=printed, stderr=logged, timeout=300)
    with (folder / "o.csv").open() as file:
        return (folder / "printed").read_text().splitlines(), list(csv.DictReader(file))


def test_a_cell_that_kills_its_worker_takes_no_other_with_it(tmp_path):
    (_, status), rows = swept(tmp_path, "fatal")
    assert status == "0"
    assert [row["verdict"] for row in rows] == ["holds", "error", *["holds"] * 4]


def test_a_lost_scheduler_is_one_line_about_resuming(tmp_path):
    (error, status), rows = swept(tmp_path, "stalls")
    assert status == "2"
    assert "was lost; o.csv keeps the finished rows, and the same command resumes" in error
    assert {row["verdict"] for row in rows} <= {"holds"}
    assert "distributed.client" not in (tmp_path / "logged").read_text()


def test_a_sweep_does_not_wait_for_ever_once_the_last_worker_is_gone(tmp_path):
    (error, status), _ = swept(tmp_path, "stalls", "workers")
    assert status == "2"
    assert "has no workers; start some; o.csv keeps the finished rows" in error
