"""No gain in expectation from a chain of fakes, from withholding, or from both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING

from qincheck.model.adversary import EVERYONE, Adversary
from qincheck.model.attack import Deviation
from qincheck.model.property import Case
from qincheck.model.result import Finding, Verdict
from qincheck.paths.earnings.deadline import NO_BREAK_EVEN, OUT_OF_TIME, UNRANKED, Deadline
from qincheck.paths.earnings.ranking import Ranking, rank
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.earnings.witness import gain_per_fake, witness

if TYPE_CHECKING:
    from qincheck.paths.earnings.screen import Suspects

_SMALL_DEPTH = 12
_QUICK_DEPTH = 300
_TOO_CLOSE = (
    "These payoffs agree to thousands of digits, and exact fractions for them would be too large. "
    "A smaller depth can be settled exactly."
)


def sybil_proof(
    case: Case,
    fake_cost: Fraction = Fraction(0),
    level: int | None = None,
    holder: bool = False,
    relay: bool = False,
) -> Finding:
    """No holder or relay gains in expectation by fakes or by withholding."""
    adversary = Adversary.parse(case.table.depth, fake_cost, level, holder, relay)
    return judge_deviations(case, adversary, (0,))


def sybil_proof_informed(
    case: Case,
    fake_cost: Fraction = Fraction(0),
    level: int | None = None,
    holder: bool = False,
    relay: bool = False,
) -> Finding:
    """Nor does a relay that first sees how many children it has."""
    adversary = Adversary.parse(case.table.depth, fake_cost, level, holder, relay)
    return judge_deviations(case, adversary, case.setting.tree.family_sizes)


def judge_deviations(
    case: Case, adversary: Adversary, family_sizes: Sequence[int], extra: Sequence[Deviation] = ()
) -> Finding:
    """Judge every chain of fakes, for relays with each family size (0: unknown), and `extra`."""
    referee, deadline = Referee(case.table, case.setting), Deadline.after(case.time_limit)
    family_sizes = family_sizes if adversary.relays else (0,)
    suspects = _screened(case, adversary, family_sizes, deadline)
    unreached = suspects.unreached if suspects else 0
    closeness = suspects.closeness if suspects else None
    if case.table.depth <= _QUICK_DEPTH:  # Importing NumPy is no close call.
        deadline = Deadline.after(case.time_limit)

    def ranked(per_fake: bool, cost: Fraction) -> Ranking:
        unscreened = () if suspects else chains(case.table.depth, family_sizes, adversary)
        return rank(
            referee,
            suspects.ranked(per_fake, cost) if suspects else (),
            (each for each in chain(unscreened, extra) if each.fakes or not per_fake),
            deadline,
            fake_cost=cost,
            per_fake=per_fake,
            any_will_do=case.verdict_only,
        )

    largest = ranked(False, adversary.fake_cost)
    if largest.best is None:
        finding = _without_attack(largest, unreached)
        notes = finding.notes or adversary.caveats(case.table)
        return replace(finding, notes=notes, closeness=closeness)
    found, notes = witness(referee, largest.best, adversary.fake_cost), ()
    if not case.verdict_only:
        if largest.open or largest.cut_short or unreached:
            notes += (UNRANKED,)
        costliest = ranked(True, Fraction(0))
        if costliest.open or costliest.cut_short or unreached:
            notes += (NO_BREAK_EVEN,)
        elif costliest.best:
            found = replace(found, break_even=gain_per_fake(referee, costliest.best))
    return Finding(Verdict.REFUTED, found, notes=notes, closeness=closeness)


def _screened(
    case: Case, adversary: Adversary, family_sizes: Sequence[int], deadline: Deadline
) -> Suspects | None:
    # One small table is settled sooner than NumPy is imported.
    if not case.verdict_only and case.table.depth * len(family_sizes) <= _SMALL_DEPTH:
        return None
    from qincheck.paths.earnings.screen import screen

    return screen(case.table, case.setting, family_sizes, adversary, deadline)


def chains(
    depth: int, family_sizes: Sequence[int], adversary: Adversary = EVERYONE
) -> Iterator[Deviation]:
    """Every deviation by a chain of fakes that could be paid anything."""
    for level in adversary.levels(depth):
        for fakes in range(depth - level):
            if adversary.holders:
                yield Deviation(level, fakes + 1, True)
            for children in family_sizes if adversary.relays else ():
                yield Deviation(level, fakes, False, children)


def _without_attack(ranking: Ranking, unreached: int) -> Finding:
    cells = tuple(map(str, sorted(ranking.open)))
    if unreached:
        cells += (f"the agents at levels 1 to {unreached}",)
    if not cells:
        return Finding(Verdict.HOLDS)
    note = OUT_OF_TIME if ranking.cut_short or unreached else _TOO_CLOSE
    return Finding(Verdict.UNDECIDED, undecided=cells, notes=(note,))
