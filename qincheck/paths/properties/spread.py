"""No gain for a relay that hangs different children under different fakes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice, pairwise, product

from qincheck.model.adversary import Adversary
from qincheck.model.attack import Deviation
from qincheck.model.property import Case
from qincheck.model.result import Finding, Verdict
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.earnings.deadline import Deadline
from qincheck.paths.earnings.dominance import never_pays_more
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.scaled import ScaledRows
from qincheck.paths.properties.sybil import judge_deviations
from qincheck.progress import track

PLACEMENTS = 5000
_COUNTLESS = 10**15
_QUICK_DEPTH = 60


def sybil_proof_spread(
    case: Case,
    placements: int = PLACEMENTS,
    fake_cost: Fraction = Fraction(0),
    level: int | None = None,
    holder: bool = False,
    relay: bool = False,
) -> Finding:
    """Nor does that relay by hanging different children under different fakes."""
    limit = parse_whole(placements, "placements", 1, 10**7)
    adversary = Adversary.parse(case.table.depth, fake_cost, level, holder, relay)
    sizes, deadline = case.setting.tree.family_sizes, Deadline.after(case.time_limit)
    shared = [size for size in sizes if size > 1]
    rooms = _levels_at_risk(case, adversary, deadline) if shared and adversary.relays else {}
    case, total = replace(case, time_limit=deadline.left()), _count_placements(rooms, shared)
    if total <= limit:
        return judge_deviations(case, adversary, sizes, list(_every_placement(rooms, shared)))
    tried = list(islice(_placements_on_two_fakes(rooms, shared), limit))
    finding = judge_deviations(case, adversary, sizes, tried)
    count = f"{total:,}" if total < _COUNTLESS else "over 1e15"
    note = (
        f"A search, not a proof: every chain of fakes was tried, but only {len(tried):,} of "
        f"{count} ways to spread the children. Raise --option placements={limit} to try more."
    )
    if finding.verdict == Verdict.HOLDS:
        return replace(finding, verdict=Verdict.NOT_REFUTED, notes=(*finding.notes, note))
    if finding.verdict == Verdict.REFUTED:
        note = "Not every way to spread the children was tried, so a larger gain may exist."
        found = replace(finding.counterexample, break_even=None)  # type: ignore[type-var]
        return replace(finding, counterexample=found, notes=(*finding.notes, note))
    return finding


def _levels_at_risk(case: Case, adversary: Adversary, deadline: Deadline) -> dict[int, int]:
    """The levels where the table alone does not rule spreading out, and the room below each."""
    paths, walks = Paths(case.table.rows), case.setting.selection == "rw"
    cost, depth = adversary.fake_cost, paths.depth
    fakes_are_futile = ScaledRows(case.table).one_fake_never_pays()

    def is_safe(level: int) -> bool:
        if fakes_are_futile and never_pays_more(paths, level, 0, walks):
            return True
        # A spread has at least one fake, and at least as many as any child hangs under.
        return all(
            (depth <= _QUICK_DEPTH or not deadline.is_late())
            and never_pays_more(paths, level, fakes, walks, cost * max(fakes, 1))
            for fakes in range(depth - level)
        )

    levels = track(adversary.levels(depth), "spreading")
    return {level: depth - level for level in levels if depth - level > 1 and not is_safe(level)}


def _count_placements(rooms: dict[int, int], sizes: list[int]) -> int:
    total = 0
    for room, size in product(rooms.values(), sizes):
        if (total := total + math.comb(room + size - 1, size) - room) >= _COUNTLESS:
            break
    return total


def _every_placement(rooms: dict[int, int], sizes: list[int]) -> Iterator[Deviation]:
    # A child that hangs too deep to be paid is never better placed than one that does not.
    for level, room in rooms.items():
        for size in sizes:
            for groups in range(2, min(room, size) + 1):
                for cuts in combinations(range(1, size), groups - 1):
                    counts = [end - start for start, end in pairwise((0, *cuts, size))]
                    for hosts in combinations(range(room), groups):
                        spread = tuple(zip(hosts, counts, strict=True))
                        yield Deviation(level, hosts[-1], False, size, spread)


def _placements_on_two_fakes(rooms: dict[int, int], sizes: list[int]) -> Iterator[Deviation]:
    """Fewest fakes first, since fakes cost an answer its chance of being selected."""
    for fakes in range(1, max(rooms.values())):
        for upper in range(fakes):
            for size in sizes:
                for lowered in range(1, size):
                    spread = ((upper, size - lowered), (fakes, lowered))
                    for level, room in rooms.items():
                        if fakes < room:
                            yield Deviation(level, fakes, False, size, spread)
