"""The benchmark: `tox -e benchmark`. Prints the table in docs/performance.md."""

import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import qincheck
from qincheck import Setting
from qincheck.model import setting as settings

TREE = "1/4,1/4,1/2"


def in_process(work, repeats):
    """Median seconds after the imports, with nothing remembered from one run to the next."""
    work()
    seconds = []
    for _ in range(repeats):
        settings._evaluator.cache_clear()
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


def whole(*arguments, repeats=1, status=0):
    """Median seconds of a Python process, its peak megabytes, and its output."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as process:
            output = process.stdout.read()
            _, ending, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(ending)
        seconds.append(time.perf_counter() - began)
        assert process.returncode == status, arguments
    return statistics.median(seconds), usage.ru_maxrss / 1024, output


def command(line, repeats=3, status=0):
    return whole("-m", "qincheck", *line.split(), repeats=repeats, status=status)


def row(work, measured, target, met):
    print(f"| {work} | {measured} | {target} | {'met' if met else 'missed'} |", flush=True)


def timed_command(work, line, limit, repeats=3, status=0):
    seconds, _, _ = command(line, repeats, status)
    row(work, f"{seconds:.2f} s", f"{limit} s", seconds <= limit)


def against_storm():
    storm_whole, _, output = whole(str(Path(__file__).with_name("storm_model.py")), "12")
    storm, setting = json.loads(output), Setting(TREE, 10, 12)
    ours = {
        (p.level, p.fakes, p.holder): float(p.payoff) for p in qincheck.payoffs("split", setting)
    }
    assert len(ours) == len(storm["payoffs"])
    assert all(abs(ours[tuple(cell)] / value - 1) < 1e-9 for *cell, value in storm["payoffs"])
    inside = in_process(lambda: qincheck.payoffs("split", Setting(TREE, 10, 12)), 3001)
    outside, _, _ = command(f"payoffs split --offspring {TREE} --rarity 10 --depth 12 --json", 31)
    for how, own, theirs, target in (
        ("in process", inside, storm["seconds"], 10_000),
        ("whole command", outside, storm_whole, 100),
    ):
        measured = f"{own * 1000:.3g} ms against Storm's {theirs:.1f} s: {theirs / own:,.0f} times"
        row(
            f"All payoffs at depth 12, {how}", measured, f"{target:,} times", theirs / own >= target
        )


def checks():
    line = f"check split --offspring {TREE} --rarity 10 --depth 6"
    timed_command("`check split`, rarity 10, depth 6", line, 0.5, 11, status=1)
    seconds = in_process(
        lambda: qincheck.assert_holds("direct-referral", Setting(TREE, 1000, 100)), 11
    )
    work = "`check direct-referral`, rarity 1000, depth 100, in process"
    row(work, f"{seconds:.3f} s", "0.1 s", seconds <= 0.1)
    seconds, peak, _ = command(
        f"check direct-referral --offspring {TREE} --rarity 1000 --depth 1000"
    )
    met = seconds <= 5 and peak <= 1000
    row("The same at depth 1000", f"{seconds:.2f} s and {peak:.0f} MB", "5 s and 1 GB", met)
    line = "check direct-referral-chain --rarity 1000 --depth 300"
    timed_command("`check direct-referral-chain`, rarity 1000, depth 300", line, 5)


def searches():
    for name in ("direct-referral", "direct-referral-chain", "tight-referral", "fixed-payment"):
        checked, seconds = 0, 0.0
        for seed in range(-1, 5):  # The first run pays for the imports, and does not count.
            began = time.perf_counter()
            result = qincheck.search(name, seed=abs(seed))
            assert result.verdict == "not-refuted"
            if seed >= 0:
                checked, seconds = (
                    checked + result.search.checked,
                    seconds + time.perf_counter() - began,
                )
        rate = checked / seconds
        row(
            f"`search {name}`, in process",
            f"{rate:.0f} distinct settings a second",
            200,
            rate >= 200,
        )


def other_jobs():
    timed_command("`prove`", "prove", 30, 1)
    for depth, limit in ((60, 10), (100, 60)):
        line = f"design --offspring {TREE} --rarity 1000 --depth {depth}"
        timed_command(f"`design`, rarity 1000, depth {depth}", line, limit, 1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "referrals.csv")
        pairs = (f"member{number // 3},member{number + 1}\n" for number in range(10**6))
        path.write_text("referrer,referee\n" + "".join(pairs))
        line = f"rewards split --offspring {path} --rarity 10 --depth 3"
        timed_command("Reading a million referrals", line, 10)


if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for part in (checks, against_storm, searches, other_jobs):
        part()
