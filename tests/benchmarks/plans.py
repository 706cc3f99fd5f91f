"""Runs `check` on drawn users exports, and reports the CPU time and peak memory of each.

python tests/benchmarks/plans.py [--plans unilevel] [--members 10000,100000] [--shapes crowd,chain]
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

# The referrer of member n, who is not the first.
SHAPES = {
    # One in ten joins unreferred, and early members recruit the most.
    "crowd": lambda chance, n: "" if chance.random() < 0.1 else int(n * chance.random() ** 2),
    "chain": lambda chance, n: n - 1,
    "star": lambda chance, n: 0,
}


def write_export(path, shape, members, seed=0):
    chance = random.Random(seed)
    with path.open("w") as file:
        print("user_id,referred_by,spend", file=file)
        for n in range(members):
            spend = 0 if chance.random() < 0.2 else chance.lognormvariate(4, 1)
            print(f"{n},{SHAPES[shape](chance, n) if n else ''},{spend:.2f}", file=file)


def measure(plan, shape, members, max_fakes=3):
    """The CPU seconds, peak megabytes and JSON of the whole command, with reading and printing."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as printed:
        write_export(export := Path(folder, "users.csv"), shape, members)
        words = ["check", plan, "--tree", export, "--max-fakes", str(max_fakes), "--json"]
        process = subprocess.Popen([sys.executable, "-m", "qincheck", *words], stdout=printed)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1, 3):
            raise SystemExit(f"check {plan} ended with status {process.returncode}")
        printed.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return usage.ru_utime + usage.ru_stime, megabytes, json.load(printed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", default="unilevel", help="names, with commas")
    parser.add_argument("--members", default="10000,100000", help="sizes, with commas")
    parser.add_argument("--shapes", default="crowd,chain", help=f"of {','.join(SHAPES)}")
    parser.add_argument("--max-fakes", type=int, default=3)
    arguments = parser.parse_args()
    sizes = map(int, arguments.members.split(","))
    for plan, shape, size in product(
        arguments.plans.split(","), arguments.shapes.split(","), sizes
    ):
        seconds, megabytes, result = measure(plan, shape, size, arguments.max_fakes)
        print(
            f"{plan:16} {shape:5} {size:9,} members {seconds:6.1f} s {megabytes:5.0f} MB  "
            f"{result['verdict']}, {result['tried']['screened']:,} screened, "
            f"{len(result['exposed']):,} exposed",
            flush=True,
        )


if __name__ == "__main__":
    main()
