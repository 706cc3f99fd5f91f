"""The benchmark: `tox -e benchmark [-- PART...]`. Prints the table in docs/performance.md."""

import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import designs

import plans
import qincheck
from qincheck import Setting
from qincheck.model import setting as settings

TREE = "1/4,1/4,1/2"
# Each with the largest cost that an independent prototype reached.
RANGES = [
    ("binomial:2,0.75", "5..20", 10, 13.265),
    ("binomial:2,0.7..0.8", "5..20", 10, 19.992),
    ("binomial:2,0.75", "500..2000", 20, 101.23),
    ("binomial:2,0.7..0.8", "500..2000", 20, 219.22),
]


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


def sized(work, seconds, megabytes, limit):
    met = seconds <= limit and megabytes <= 1000
    row(work, f"{seconds:.2f} s and {megabytes:.0f} MB", f"{limit} s and 1 GB", met)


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
        f"check direct-referral --offspring {TREE} --rarity 1000 --depth 1000", 11
    )
    sized("The same at depth 1000", seconds, peak, 0.75)
    deep = f"--offspring {TREE} --rarity 1000 --depth 1000"
    seconds, peak, _ = command(f"payoffs split {deep}", 1)
    sized("`payoffs split`, rarity 1000, depth 1000", seconds, peak, 35)
    line = f"audit direct-referral {deep} --time-limit 2"
    timed_command("`audit direct-referral --time-limit 2`, there", line, 15, 1, status=1)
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


def proofs():
    timed_command("`prove`, every claim", "prove", 60, 1)
    timed_command("`prove double-geometric`, from its code", "prove double-geometric", 5)


def designed(line):
    seconds, _, output = command(f"design {line} --json", 1)
    return seconds, json.loads(output)


def single_designs():
    for depth, limit in ((60, 10), (100, 60)):
        line = f"design --offspring {TREE} --rarity 1000 --depth {depth}"
        timed_command(f"`design`, rarity 1000, depth {depth}", line, limit, 1)
    made = [designed(f"--offspring poisson:2 --rarity 10 --depth {h}") for h in range(35, 51)]
    seconds = max(seconds for seconds, _ in made)
    gap = max(float(1 - Fraction(d["lower_bound"]) / Fraction(d["value"])) for _, d in made)
    work = "`design`, `poisson:2`, rarity 10, the worst of depths 35 to 50"
    measured = f"{seconds:.2f} s, bound within {gap:.4%}"
    row(work, measured, "10 s and 0.1%", seconds <= 10 and gap <= 0.001)
    line = "design --near split --property sybil-proof-ex-post --depth 40"
    timed_command(f"`{line}`", f"{line} --offspring {TREE} --rarity 1000", 5, 1)
    for offspring, rarity, depth, prototype in RANGES:
        seconds, made = designed(f"--offspring {offspring} --rarity {rarity} --depth {depth}")
        cost, most = float(Fraction(made["value"])), prototype * 1.01
        work = f"`design`, `{offspring}`, rarity {rarity}, depth {depth}"
        met = seconds <= 15 and cost <= most and made["verdict"] == "holds"
        row(work, f"{seconds:.2f} s, cost {cost:.2f}", f"15 s and {most:.2f}", met)


def drawn_designs():
    seconds, _ = designs.run(range(300))
    row(
        "300 drawn designs, in process", f"at most {max(seconds):.1f} s", "10 s", max(seconds) <= 10
    )


def large_plans():
    for shape in ("crowd", "chain"):
        small, _, _ = plans.measure("unilevel", shape, 10_000)
        seconds, peak, _ = plans.measure("unilevel", shape, 100_000)
        work = f"`check unilevel`, 3 fakes, a {shape} of 100,000 (10,000 take {small:.2f} s)"
        sized(work, seconds, peak, 60)


def reading():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "referrals.csv")
        pairs = (f"member{number // 3},member{number + 1}\n" for number in range(10**6))
        path.write_text("referrer,referee\n" + "".join(pairs))
        line = f"rewards split --offspring {path} --rarity 10 --depth 3"
        timed_command("Reading a million referrals", line, 10)


PARTS = (
    checks,
    against_storm,
    searches,
    proofs,
    single_designs,
    drawn_designs,
    large_plans,
    reading,
)

if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for part in PARTS:
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
