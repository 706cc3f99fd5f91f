"""Finding the stakes at which a plan's rewards jump, by bisection."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import pairwise

from qincheck.errors import InputError, PluginError
from qincheck.model.tree import Split
from qincheck.numeric.approximate import Unsettled
from qincheck.numeric.quantity import scientific
from qincheck.plans.attacker import Attacker

_MOST = 6
_STEPS = 10**6


def thresholds(attacker: Attacker, until: int) -> list[Fraction]:
    """The stakes just on the better side of a jump, largest first. `until` bounds the work."""
    terms, hosts = attacker.terms, attacker.honesty.hosts
    top = attacker.stake + (attacker.bench.most_bought if terms.purchases() else 0)
    if not top:
        return []
    step = terms.unit or min(Fraction(10) ** scientific(top)[1] / _STEPS, Fraction(1, 100))
    probes: list[Callable[[Fraction], Split]] = [
        lambda stake: Split((None,), (stake,), hosts),
        lambda stake: Split((None, 0), (terms.min_stake, stake), hosts),
    ]
    jumps: dict[Fraction, float] = {}
    for probe in probes:
        # A probe is no attack that the terms allow, so the plan owes it no answer.
        with suppress(Unsettled, InputError, PluginError, OverflowError):
            _scan(attacker, probe, step, int(top // step), until, jumps)
    worthiest = sorted(jumps, key=lambda stake: jumps[stake] / stake, reverse=True)
    return sorted(worthiest[:_MOST], reverse=True)


def _scan(
    attacker: Attacker,
    probe: Callable[[Fraction], Split],
    step: Fraction,
    last: int,
    until: int,
    jumps: dict[Fraction, float],
) -> None:
    bench = attacker.bench

    @cache
    def paid(steps: int) -> float:
        return sum(map(float, bench.earnings(attacker.seat, probe(steps * step))))

    first = max(1, math.ceil(attacker.terms.min_stake / step))
    edges = sorted({max(first, last >> shift) for shift in range(0, last.bit_length() + 2, 2)})
    pending, found = list(pairwise(edges)), 0
    while pending and bench.layout.work < until and found < 2 * _MOST:
        low, high = pending.pop()
        at = _jump(paid, low, high)
        if at is not None:
            rise, found = paid(at) - paid(at - 1), found + 1
            stake = step * (at if rise > 0 else at - 1)
            simple = stake.limit_denominator(12)
            is_simple = not attacker.terms.unit and (at - 1) * step < simple < at * step
            jumps[simple if is_simple else stake] = abs(rise)
            pending[:0] = [span for span in ((at, high), (low, at - 1)) if span[0] < span[1]]


def _jump(paid: Callable[[int], float], low: int, high: int) -> int | None:
    """The first step after a jump, if following the half that changes more leads to one."""
    span = high - low
    slope = (paid(low + 1) - paid(low)) if span > 2 else 0.0
    noise = 1e-9 * (abs(paid(low)) + abs(paid(high)))
    if abs(paid(high) - paid(low) - slope * span) <= noise * 1000:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        left = abs(paid(middle) - paid(low) - slope * (middle - low))
        right = abs(paid(high) - paid(middle) - slope * (high - middle))
        low, high = (low, middle) if left >= right else (middle, high)
    beside = abs(paid(high + 1) - paid(high))
    return high if abs(paid(high) - paid(low)) > 2 * beside + noise else None
