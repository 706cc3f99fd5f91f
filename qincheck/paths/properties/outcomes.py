"""Properties that take the outcome as known, and so compare rewards exactly."""

from __future__ import annotations

from fractions import Fraction

from qincheck.model.adversary import EVERYONE, Adversary
from qincheck.model.property import Case
from qincheck.model.result import Counterexample, Finding, Verdict, Violation
from qincheck.model.setting import MAX_DEPTH
from qincheck.numeric.parsing import parse_whole
from qincheck.numeric.quantity import distinct_texts
from qincheck.paths.earnings.deadline import NO_BREAK_EVEN, OUT_OF_TIME, UNRANKED, Deadline
from qincheck.paths.earnings.gaps import Gaps, Widest
from qincheck.paths.earnings.scaled import ScaledRows


def sybil_proof_ex_post(
    case: Case,
    fake_cost: Fraction = Fraction(0),
    level: int | None = None,
    holder: bool = False,
    relay: bool = False,
) -> Finding:
    """No agent gains by fakes even when it knows the outcome."""
    table, deadline = case.table, Deadline.after(case.time_limit)
    adversary = Adversary.parse(table.depth, fake_cost, level, holder, relay)
    if notes := adversary.lack_of_room(table.depth):
        return Finding(Verdict.HOLDS, notes=notes)
    scaled = ScaledRows(table)
    # Asked of free fakes whatever they cost: two can pay for themselves where one cannot.
    if scaled.one_fake_never_pays():
        return Finding(Verdict.HOLDS)
    gaps = Gaps(scaled, adversary, table.depth, deadline)
    largest = gaps.widest(any_will_do=case.verdict_only)
    if (gap := largest.gap) is None:
        return _without_gap(largest)
    costliest = Widest(None, True) if case.verdict_only else gaps.widest(per_fake=True)
    per_fake = costliest.gap if costliest.complete else None
    honest, cost = table[gap.level, gap.hops], adversary.fake_cost
    found = Counterexample(
        level=gap.level,
        fakes=gap.fakes,
        holder=gap.hops == 0,
        withholds=False,
        hops=gap.hops,
        honest=honest,
        deviating=honest + gap.size,
        gain=gap.size,
        break_even=per_fake and per_fake.size / per_fake.fakes,
        setting=case.setting,
        fake_cost=cost,
        net_gain=gap.size - cost * gap.fakes if cost else None,
    )
    notes = (UNRANKED,) * (not largest.complete) + (NO_BREAK_EVEN,) * (not costliest.complete)
    return Finding(Verdict.REFUTED, found, notes=notes)


def collusion_proof(case: Case, group_size: int | None = None) -> Finding:
    """Neighbours on a path gain nothing by posing as one."""
    table, deadline = case.table, Deadline.after(case.time_limit)
    most = (
        table.depth if group_size is None else parse_whole(group_size, "group size", 2, MAX_DEPTH)
    )
    gaps = Gaps(ScaledRows(table), EVERYONE, most - 1, deadline, sign=-1)
    worst = gaps.widest(any_will_do=case.verdict_only)
    if worst.gap is None:
        return _without_gap(worst)
    gain, level, others, hops = worst.gap
    apart, as_one = table[level, hops] - gain, table[level, hops]
    apart_text, as_one_text = distinct_texts(apart, as_one)
    where = f"lies {hops} hop{'s' * (hops > 1)} below the last" if hops else "is held by the last"
    story = (
        f"The {others + 1} agents at levels {level} to {level + others} pose as one. "
        f"When the answer {where} of them, they earn {as_one_text} instead of {apart_text}."
    )
    facts = {"level": level, "group": others + 1, "hops": hops}
    found = Violation(story, case.setting, {**facts, "honest": apart, "deviating": as_one})
    return Finding(Verdict.REFUTED, found, notes=(UNRANKED,) * (not worst.complete))


def _without_gap(widest: Widest) -> Finding:
    if widest.complete:
        return Finding(Verdict.HOLDS)
    cells = ("the outcomes that were not reached in time",)
    return Finding(Verdict.UNDECIDED, undecided=cells, notes=(OUT_OF_TIME,))
