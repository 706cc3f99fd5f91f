"""No gain in expectation from a chain of fakes, from withholding, or from both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from flint import arb

from qincheck.model.attack import Deviation
from qincheck.model.property import Case
from qincheck.model.result import Finding, Verdict
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.ranking import Ranking, rank
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.earnings.witness import gain_per_fake, witness

if TYPE_CHECKING:
    from qincheck.paths.earnings.screen import Suspects

_SMALL_DEPTH = 12


def sybil_proof(case: Case) -> Finding:
    """No holder or relay gains in expectation by fakes or by withholding."""
    return judge_deviations(case, (0,))


def sybil_proof_informed(case: Case) -> Finding:
    """Nor does a relay that first sees how many children it has."""
    return judge_deviations(case, case.setting.tree.family_sizes)


def judge_deviations(
    case: Case, family_sizes: Sequence[int], extra: Sequence[Deviation] = ()
) -> Finding:
    """Judge every chain of fakes, for relays with each family size (0: unknown), and `extra`."""
    referee = Referee(case.table, case.setting)
    suspects = _screened(case, family_sizes)
    closeness = suspects.closeness if suspects else None

    def ranked(per_fake: bool) -> Ranking:
        unscreened = extra if suspects else chain(extra, chains(case.table.depth, family_sizes))
        unbounded: Iterator[tuple[Deviation, Number]] = (
            (each, arb.pos_inf()) for each in unscreened if each.fakes or not per_fake
        )
        candidates = chain(unbounded, suspects.ranked(per_fake) if suspects else ())
        return rank(
            referee, candidates, case.time_limit, per_fake=per_fake, any_will_do=case.verdict_only
        )

    largest = ranked(per_fake=False)
    if largest.best is None:
        return _without_attack(largest, case, closeness)
    found = witness(referee, largest.best)
    notes = []
    if not case.verdict_only:
        if largest.open or largest.cut_short:
            notes.append("This attack is certain, but one with a larger gain was not ruled out.")
        costliest = ranked(per_fake=True)
        if costliest.open or costliest.cut_short:
            notes.append("The break-even cost was not settled within the budget.")
        elif costliest.best:
            found = replace(found, break_even=gain_per_fake(referee, costliest.best))
    return Finding(Verdict.REFUTED, found, notes=tuple(notes), closeness=closeness)


def _screened(case: Case, family_sizes: Sequence[int]) -> Suspects | None:
    # One small table is settled sooner than NumPy is imported.
    if not case.verdict_only and case.table.depth * len(family_sizes) <= _SMALL_DEPTH:
        return None
    from qincheck.paths.earnings.screen import screen

    return screen(case.table, case.setting, family_sizes)


def chains(depth: int, family_sizes: Sequence[int]) -> Iterator[Deviation]:
    """Every deviation by a chain of fakes that could be paid anything."""
    for level in range(1, depth):
        for fakes in range(depth - level):
            yield Deviation(level, fakes + 1, True)
            for children in family_sizes:
                yield Deviation(level, fakes, False, children)


def _without_attack(ranking: Ranking, case: Case, closeness: float | None) -> Finding:
    if not ranking.open:
        return Finding(Verdict.HOLDS, closeness=closeness)
    if ranking.cut_short:
        note = (
            f"The limit of {case.time_limit:g} s ran out, and more cells may be open; "
            "raise --time-limit."
        )
    else:
        note = (
            "These payoffs agree to thousands of digits, and exact fractions for them would be "
            "too large. A smaller depth can be settled exactly."
        )
    cells = tuple(map(str, sorted(ranking.open)))
    return Finding(Verdict.UNDECIDED, undecided=cells, notes=(note,), closeness=closeness)
