"""`prove` against `check`, on rules whose source is drawn at random."""

import os
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import qincheck
from qincheck import Mechanism, Setting
from qincheck.paths.symbolic.proofs import prove_mechanism

RULES = int(os.environ.get("QINCHECK_GENERATED_RULES", "40"))
DEPTH = 12
"""Every threshold that is drawn lies well above this level, so `check` sees each flaw."""
SOURCE = """
from fractions import Fraction as F
import functools
SEEN = []
def swallowed(compute):
    try:
        return compute()
    except:
        return 0
def rule(setting, x=F(1, 2), n=2):
    calls = []
    def reward(level, hops):
        return {}
    return reward
"""
TRAPS = [
    "(5 if type(level) is int and level == {k} else 0)",
    "(5 if isinstance(n, int) and level == {k} else 0)",
    "swallowed(lambda: 5 * (level == {k}))",
    "swallowed(lambda: 5 * (level.bit_length() == 2))",
    "(5 if str(level) == '{k}' else 0)",
    "{{{k}: 5}}.get(level, 0)",
    "(5 if hash(level) == {k} else 0)",
    "(calls.append(1) or 5 * (len(calls) == 20))",
    "(SEEN.append(level) or 5 * (SEEN[-1] == {k}))",
    "((n + 1) / 7 if hops == 0 else 0)",
    "(0.1 * 3 ** -(level + hops))",
    "functools.cache(lambda at: 5 * (at == {k}))(level)",
    "0 ** hops * (level == {k})",
]


def plain(draw, room=2):
    """Many are safe: a sum of safe rules is safe, and so is a multiple."""
    k, size = draw.randint(1, 5), draw.randint(1, 9)
    ratio = draw.choice(["x", "x", "F(1, 2)", "F(1, 3)", "(1 - x) / 2", "F(2, 3)"])
    leaves = [
        f"({ratio}) ** (level + hops)",
        f"({ratio}) ** (level + hops) * (1 if hops else {size})",
        f"(1 - x) ** (level - 1) * ({ratio}) ** hops",
        f"({size} if hops == 0 else 0)",
        f"(n if level == 1 else 0)",  # noqa: F541
        f"(0 if hops else max({size} - level, 0))",
        f"(0 if hops else abs(level - {k}))",
        f"2 ** (setting.depth - level - hops) * {draw.choice(['n', 'setting.p', 'x'])}",
        f"({sorted(draw.choices(range(20), k=3))}[-level - hops] if level + hops <= 3 else 0)",
        f"(F({size}, level) if hops == 0 else 0)",
        f"(level % 2 if hops == {k} else 0)",
    ]
    if not room or draw.random() < 0.35:
        return draw.choice(leaves)
    first, second = plain(draw, room - 1), plain(draw, room - 1)
    return draw.choice(
        [
            f"({first} + {second})",
            f"({first} + {second})",
            f"{size} * {first}",
            f"max({first}, {second})",
            f"min({first}, {size})",
            f"({first} if level + hops <= {k} else 0)",
            f"({first} if level < {k} else {second})",
            f"({first} if x < F(1, 4) else {second})",
            f"({first} if setting.depth > {k} else {second})",
        ]
    )


def drawn(seed):
    draw = random.Random(seed)
    body, has_trap = plain(draw), seed % 4 == 3
    if has_trap:
        body += " + " + TRAPS[seed // 4 % len(TRAPS)].format(k=draw.randint(2, 5))
    names = {"__name__": __name__}
    exec(SOURCE.format(body), names)
    property = draw.choice(["sybil-proof"] * 2 + ["sybil-proof-ex-post"] * 3 + ["collusion-proof"])
    return (
        body,
        has_trap,
        property,
        Mechanism("drawn", names["rule"], ranges={"x": "0..1/2", "n": "1..3"}),
    )


def is_refuted(mechanism, property):
    trees = ["chain"] if property != "sybil-proof" else ["chain", "1/4,1/4,1/2"]
    for x, n in ((0, 1), (Fraction(1, 5), "3/2"), (Fraction(1, 4), 3), (Fraction(1, 2), 2)):
        for setting in (Setting(tree, 3, depth) for tree in trees for depth in (2, 4, DEPTH)):
            with suppress(qincheck.OutOfScope):
                result = qincheck.check(mechanism, setting, property, params={"x": x, "n": n})
                if result.verdict == "refuted":
                    return True
    return False


def test_no_proved_rule_is_refuted_and_most_safe_ones_are_proved():
    counts = Counter()
    for seed in range(RULES):
        body, has_trap, property, mechanism = drawn(seed)
        is_proved = prove_mechanism(mechanism, property, refute=False).status == "proved"
        is_safe = not is_refuted(mechanism, property)
        assert is_safe or not is_proved, body
        counts["unsafe"] += not is_safe
        counts["safe"] += is_safe and not has_trap
        counts["proved"] += is_proved and not has_trap
    assert min(counts["unsafe"], counts["safe"]) >= RULES // 5
    assert counts["proved"] >= 0.8 * counts["safe"], counts
