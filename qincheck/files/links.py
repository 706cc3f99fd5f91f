"""Who referred whom, with every fault of the list. Offspring and trees are both read by this."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, count, repeat
from operator import is_, ne

from qincheck.errors import InputError, quoted
from qincheck.files.grid import counted, listed
from qincheck.files.names import loosely, normal_names
from qincheck.files.reading import Reading, heed
from qincheck.files.referrers import resolve, with_the_right_members
from qincheck.files.remarks import refuse_remarks
from qincheck.files.sheet import Sheet

_EXAMPLES = 3
_FAILED_FORMULAS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}
_ROUNDED = re.compile(r"\d([.,]\d{1,15})?E\+\d\d", re.ASCII)


@dataclass(frozen=True)
class Links:
    """A forest. Members with a row come first, in the file's order; then referrers without one."""

    ids: list[str]
    referrers: list[int | None]
    levels: list[int]
    """1 for a member without a referrer."""
    rows: Sequence[int]
    """The row of the sheet for each member that has one."""
    notes: tuple[str, ...]


def read_links(sheet: Sheet, reading: Reading) -> Links:
    for mark in reading.roots:
        heed(f"--root {mark!r}")
    heed("--cut-bad-links")
    written = normal_names(sheet.columns["referrer"])
    members, rows, place = _members(sheet)
    above, strangers = _looked_up(written, place)
    if (better := with_the_right_members(sheet, place, strangers)) is not sheet:
        members, rows, place = _members(sheet := better)
        above, strangers = _looked_up(written, place)
    names, notes = resolve(sheet, members, place, strangers, reading)
    refuse_remarks(sheet, members, names, reading)
    for row in compress(count(), map(ne, names, written)):
        above[row] = place.get(names[row])
    outside = [row for row in _rows_without(above) if names[row]]
    outsiders = dict.fromkeys(map(names.__getitem__, outside))
    place.update(zip(outsiders, range(len(rows), len(rows) + len(outsiders)), strict=True))
    for row in outside:
        above[row] = place[names[row]]
    ids = list(place)
    referrers = [*map(above.__getitem__, rows), *[None] * len(outsiders)]
    levels, cycles = _levels(referrers)
    faults = _Faults(sheet, members, names, rows, cycles)
    if problems := faults.problems(place, reading.cut_bad_links):
        raise InputError(f"{sheet.path}: {problems}")
    if cycles:
        for member in (member for cycle in cycles for member in cycle):
            referrers[member] = None
        levels, _ = _levels(referrers)
    kept = Counter(map(names.__getitem__, set(outside).intersection(rows) if outside else ()))
    notes += [
        *faults.cut(),
        *_outsider_notes({name: kept[name] for name in outsiders}),
        *_lookalike_notes(ids),
    ]
    return Links(ids, referrers, levels, rows, (*sheet.described(), *notes))


def _members(sheet: Sheet) -> tuple[list[str], Sequence[int], dict[str, int]]:
    """The name in each row, each member's first row, and each member's place among those."""
    members = normal_names(sheet.columns["member"])
    rows: Sequence[int] = range(len(members))
    place = dict(zip(members, rows, strict=True))
    if len(place) < len(members) or "" in place:
        first = dict(zip(reversed(members), reversed(rows), strict=True))
        rows = sorted(row for member, row in first.items() if member)
        place = {members[row]: at for at, row in enumerate(rows)}
    return members, rows, place


def _looked_up(names: list[str], place: dict[str, int]) -> tuple[list[int | None], Counter[str]]:
    """Each name's place, and how often each name without one occurs. This is the slow step."""
    above = list(map(place.get, names))
    return above, Counter(map(names.__getitem__, _rows_without(above)))


def _rows_without(above: list[int | None]) -> Iterator[int]:
    return compress(count(), map(is_, above, repeat(None)))


def _levels(referrers: list[int | None]) -> tuple[list[int], list[list[int]]]:
    """Each member's level, which is right if there is no cycle; and the cycles."""
    on_the_way = -1
    levels = [0] * len(referrers)
    cycles = []
    for start, above in enumerate(referrers):
        if above is None or levels[above] > 0:
            levels[start] = levels[start] or (1 if above is None else levels[above] + 1)
            continue
        path: list[int] = []
        member: int | None = start
        while member is not None and not levels[member]:
            levels[member] = on_the_way
            path.append(member)
            member = referrers[member]
        level = 0 if member is None else levels[member]
        if member is not None and level == on_the_way:
            cycles.append(path[path.index(member) :])
        for depth, below in enumerate(reversed(path), start=max(level, 0) + 1):
            levels[below] = depth
    return levels, cycles


class _Faults:
    def __init__(
        self,
        sheet: Sheet,
        members: list[str],
        referrers: list[str],
        rows: Sequence[int],
        cycles: list[list[int]],
    ) -> None:
        self._sheet, self._members, self._referrers = sheet, members, referrers
        self._cycles = [[rows[member] for member in cycle] for cycle in cycles]
        self._rows = rows
        self._nameless: list[int] = []
        self._again: dict[str, list[int]] = {}
        for row in (
            sorted(set(range(len(members))).difference(rows)) if members[len(rows) :] else ()
        ):
            (self._again.setdefault(members[row], []) if members[row] else self._nameless).append(
                row
            )

    def problems(self, place: dict[str, int], cut: bool) -> str:
        """All that stands in the way, in one line."""
        found = [] if cut else list(self._bad_links(place))
        remedies = ["mend them, or add --cut-bad-links to cut the bad links"] if found else []
        if failed := _FAILED_FORMULAS & place.keys():
            pairs = enumerate(zip(self._members, self._referrers, strict=True))
            rows = [row for row, pair in pairs if failed.intersection(pair)]
            found.append(f"{self._lines(rows)}: a name is a formula's error")
            remedies.append(
                f"mend the formula, or add --root {quoted(min(failed))} if it means nobody"
            )
        if rounded := next(filter(_ROUNDED.fullmatch, self._again), None):
            found.append(f"a spreadsheet has rounded long ids to the same {quoted(rounded)}")
            remedies = ["export the ids again, as text"]
        elif rounded := _half_rounded(place):
            found.append(f"a spreadsheet has written some ids like {quoted(rounded)}, but not all")
            remedies = ["export the ids again, as text"]
        return "; ".join([*found, *remedies])

    def _bad_links(self, place: dict[str, int]) -> Iterator[str]:
        if self._cycles:
            shown = ", ".join(map(self._cycle, self._cycles[:_EXAMPLES]))
            yield f"{counted(len(self._cycles), 'cycle')}, {shown}{_and_more(len(self._cycles))}"
        if self._again:
            shown = ", ".join(
                f"{quoted(name)} ({self._lines(self._again[name])}, "
                f"first on {self._sheet.at(self._rows[place[name]])})"
                for name in list(self._again)[:_EXAMPLES]
            )
            number = counted(len(self._again), "member")
            yield f"{number} referred twice or more, {shown}{_and_more(len(self._again))}"
        if self._nameless:
            role = "referee" if self._sheet.header.match.exact else "member"
            number = counted(len(self._nameless), "row")
            yield f"{number} where the {role} is missing ({self._lines(self._nameless)})"

    def cut(self) -> list[str]:
        done = []
        if self._cycles:
            members = counted(sum(map(len, self._cycles)), "member")
            done.append(f"{members} on {counted(len(self._cycles), 'cycle')} lost the referrer")
        if self._again:
            done.append(
                f"{counted(len(self._again), 'member')} referred twice or more kept the first row"
            )
        if self._nameless:
            done.append(f"{counted(len(self._nameless), 'row')} without a member went uncounted")
        return [f"Bad links were cut: {'; '.join(done)}."] if done else []

    def _cycle(self, rows: list[int]) -> str:
        names = [self._members[row] for row in (rows[0], *reversed(rows))]
        shown = " -> ".join(map(quoted, names[:6])) + (" -> ..." if names[6:] else "")
        return f"{shown} ({self._lines(sorted(rows))})"

    def _lines(self, rows: Sequence[int]) -> str:
        word = self._sheet.header.grid.counted_in + "s" * (len(rows) > 1)
        numbers = ", ".join(str(self._sheet.lines[row]) for row in rows[:_EXAMPLES])
        return f"{word} {numbers}{_and_more(len(rows))}"


def _half_rounded(ids: Collection[str]) -> str | None:
    """An id with an exponent, beside one as long in plain digits. They may be the same person."""
    if "E+" not in "".join(ids):
        return None
    lengths = {len(name) for name in ids if name.isdigit()}
    return next((n for n in filter(_ROUNDED.fullmatch, ids) if int(n[-2:]) + 1 in lengths), None)


def _and_more(number: int) -> str:
    return f" and {number - _EXAMPLES:,} more" if number > _EXAMPLES else ""


def _outsider_notes(outsiders: dict[str, int]) -> list[str]:
    if not outsiders:
        return []
    shown = ", ".join(
        f"{quoted(name)} with {counted(recruits, 'recruit')}"
        for name, recruits in Counter(outsiders).most_common(_EXAMPLES)
    )
    return [
        f"Referrers without a row of their own count as members: {shown}"
        f"{_and_more(len(outsiders))}. If such a name means nobody, give it to --root."
    ]


def _lookalike_notes(ids: list[str]) -> list[str]:
    text = "\n" + "\n".join(ids)
    if text == text.casefold() and "\n0" not in text:
        return []
    if len(set(map(loosely, ids))) == len(ids):
        return []
    first: dict[str, str] = {}
    name = next(name for name in ids if first.setdefault(loosely(name), name) != name)
    return [
        "Names that differ only in letter case or leading zeros count as different, "
        f"as do {listed([first[loosely(name)], name])}."
    ]
