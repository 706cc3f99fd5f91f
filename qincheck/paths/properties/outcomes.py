"""Properties that take the outcome as known, and so compare rewards exactly."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from operator import add, sub
from typing import Any, NamedTuple

from qincheck.model.property import Case
from qincheck.model.result import Counterexample, Finding, Verdict, Violation
from qincheck.model.setting import MAX_DEPTH
from qincheck.model.table import RewardTable, runs
from qincheck.numeric.arithmetic import Number, to_fmpq, to_fraction
from qincheck.numeric.parsing import parse_whole
from qincheck.numeric.quantity import distinct_texts
from qincheck.paths.earnings.paths import Paths
from qincheck.progress import track

_COMMON_DENOMINATOR_BITS = 4096


class _Gap(NamedTuple):
    """T(level, fakes, hops) - r(level, hops), in some unit, at the most extreme hops."""

    size: Number
    level: int
    fakes: int
    hops: int


def sybil_proof_ex_post(case: Case) -> Finding:
    """No agent gains by fakes even when it knows the outcome."""
    table, paths = case.table, Paths(case.table.rows)
    # If one fake never pays, then by induction from the top no number of them does.
    if all(gap.size <= 0 for gap in _gaps(table, 1, max)):
        return Finding(Verdict.HOLDS)

    def gain(gap: _Gap) -> Fraction:
        collected = paths.collected(gap.level, gap.fakes, gap.hops)
        return to_fraction(collected) - table[gap.level, gap.hops]

    gaps = list(_gaps(table, table.depth, max))
    largest = max(gaps, key=lambda gap: gap.size)
    costliest = max(gaps, key=lambda gap: to_fmpq(gap.size) / gap.fakes)
    honest = table[largest.level, largest.hops]
    found = Counterexample(
        level=largest.level,
        fakes=largest.fakes,
        holder=largest.hops == 0,
        withholds=False,
        hops=largest.hops,
        honest=honest,
        deviating=honest + gain(largest),
        gain=gain(largest),
        break_even=gain(costliest) / costliest.fakes,
        setting=case.setting,
    )
    return Finding(Verdict.REFUTED, found)


def collusion_proof(case: Case, group_size: int | None = None) -> Finding:
    """Neighbours on a path gain nothing by posing as one."""
    table = case.table
    most = (
        table.depth if group_size is None else parse_whole(group_size, "group size", 2, MAX_DEPTH)
    )
    worst = min(_gaps(table, most - 1, min), key=lambda gap: gap.size, default=None)
    if worst is None or worst.size >= 0:
        return Finding(Verdict.HOLDS)
    _, level, others, hops = worst
    apart, as_one = (
        to_fraction(Paths(table.rows).collected(level, others, hops)),
        table[level, hops],
    )
    apart_text, as_one_text = distinct_texts(apart, as_one)
    where = f"lies {hops} hop{'s' * (hops > 1)} below the last" if hops else "is held by the last"
    story = (
        f"The {others + 1} agents at levels {level} to {level + others} pose as one. "
        f"When the answer {where} of them, they earn {as_one_text} instead of {apart_text}."
    )
    facts = {"level": level, "group": others + 1, "hops": hops}
    facts_with_pay = {**facts, "honest": apart, "deviating": as_one}
    return Finding(Verdict.REFUTED, Violation(story, case.setting, facts_with_pay))


def _gaps(table: RewardTable, most_fakes: int, extreme: Callable[..., Any]) -> Iterator[_Gap]:
    rows = _on_one_scale(table)
    for level in track(range(1, table.depth), "outcomes"):
        honest = collected = rows[level - 1]
        for fakes in range(1, min(most_fakes, table.depth - level) + 1):
            collected = list(map(add, collected[1:], rows[level + fakes - 1]))
            gaps = list(map(sub, collected, honest))
            size = extreme(gaps)
            yield _Gap(size, level, fakes, gaps.index(size))


def _on_one_scale(table: RewardTable) -> list[list[Number]]:
    """Whole numbers where a common denominator is small, since those add fastest."""
    common = 1
    for denominator in {reward.denominator for row in table.rows for reward in runs(row)}:
        common = math.lcm(common, denominator)
        if common.bit_length() > _COMMON_DENOMINATOR_BITS:
            return [list(map(to_fmpq, row)) for row in table.rows]
    return [[r.numerator * (common // r.denominator) for r in row] for row in table.rows]
