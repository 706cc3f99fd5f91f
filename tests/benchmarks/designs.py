"""Draws designs up to depth 50, and reports the CPU time of each and how it ended.

python tests/benchmarks/designs.py [--count 300] [--seed 0] [--only 17,40] [--quiet]
"""

import argparse
import random
import time
from collections import Counter
from fractions import Fraction

import qincheck

PROPERTIES = ["sybil-proof"] * 3 + ["sybil-proof-informed", "sybil-proof-ex-post"]
ORIGINALS = ["split", "tiers", "pool", "almost-uniform", "double-geometric", "two-headed"]
RARITIES = ["1.5", "2", "5", "10", "30", "100", "1000", "1e4", "1e6", "1e9"]


def draw_offspring(chance):
    weights = [chance.randint(0, 6) for _ in range(chance.randint(2, 5))] + [chance.randint(1, 6)]
    listed = ",".join(str(Fraction(weight, sum(weights))) for weight in weights)
    mean = chance.randint(5, 35) / 10
    return chance.choice(
        [
            listed,
            listed,
            f"poisson:{mean}",
            f"poisson:{mean}",
            f"geometric:{mean}",
            f"binomial:{chance.randint(2, 6)},{chance.randint(3, 9) / 10}",
            f"power-law:{chance.randint(2, 3)},{chance.randint(5, 30)}",
            chance.choice(["chain", "regular:2", "regular:3"]),
        ]
    )


def draw(seed, number):
    """The setting and the keywords of one design. Half of them have `near`."""
    chance = random.Random(f"{seed}/{number}")
    selection = chance.choice(["sp"] * 7 + ["rw"])
    parts = draw_offspring(chance), chance.choice(RARITIES), chance.randint(2, 50), selection
    keywords = {"property": chance.choice(PROPERTIES)}
    if number % 2:
        keywords |= {"near": chance.choice(ORIGINALS), "floor": chance.choice([0, 0, 0, 1])}
    else:
        keywords["minimize"] = chance.choice(["expected", "expected", "worst"])
    return parts, keywords


def ending(parts, keywords, time_limit):
    try:
        made = qincheck.design(qincheck.Setting(*parts), time_limit=time_limit, **keywords)
    except qincheck.InputError:
        return "refused"
    if not made:
        return str(made.verdict)
    if any("gap" in note for note in made.notes):
        return "gap"
    return "optimal" if made.bound_is_certified else "numerical bound"


def run(numbers, seed=0, time_limit=30, report=lambda line: None):
    """The CPU seconds of each design, and how many ended in each way."""
    seconds, endings = [], Counter()
    for number in numbers:
        parts, keywords = draw(seed, number)
        start = time.process_time()
        endings[end := ending(parts, keywords, time_limit)] += 1
        seconds.append(time.process_time() - start)
        words = " ".join(map(str, [*parts, *keywords.values()]))
        report(f"{number:3} {seconds[-1]:5.1f} s  {end:15} {words}")
    return seconds, endings


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", help="the numbers of the designs to run, with commas")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--quiet", action="store_true", help="print the summary only")
    arguments = parser.parse_args()
    numbers = map(int, arguments.only.split(",")) if arguments.only else range(arguments.count)
    report = (lambda line: None) if arguments.quiet else lambda line: print(line, flush=True)
    seconds, endings = run(numbers, arguments.seed, arguments.time_limit, report)
    counts = ", ".join(f"{count} {end}" for end, count in endings.most_common())
    slow = sum(each > 10 for each in seconds)
    print(f"{len(seconds)} designs in {sum(seconds):.0f} s of CPU: {counts}")
    print(f"slowest {max(seconds):.1f} s; {slow} over 10 s")


if __name__ == "__main__":
    main()
