"""What the names in a column of referrers stand for: a member, an outsider, or nobody."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import compress

from qincheck.errors import InputError, quoted
from qincheck.files.grid import counted, listed
from qincheck.files.names import (
    USUAL_MARKS,
    is_one_id,
    loosely,
    means_nobody,
    normal_name,
    normal_names,
)
from qincheck.files.reading import Reading
from qincheck.files.sheet import Sheet

EVERYONE = "none"
"""The `--root` that says that every name is a person."""
_FEW = 4


def with_the_right_members(
    sheet: Sheet, members: Collection[str], strangers: Iterable[str]
) -> Sheet:
    """An export may list members by id, and their referrers by email or by referral code."""
    if not sheet.other_names or all(name == "0" or means_nobody(name) for name in strangers):
        return sheet
    referrers = normal_names(sheet.columns["referrer"])
    named = {name.casefold() for name in set(referrers) if not means_nobody(name)}
    held = len(named.intersection(map(str.casefold, members)))
    better = {
        place: found
        for place, cells in sheet.other_names.items()
        if (found := len(named.intersection(map(str.casefold, normal_names(cells))))) > held
    }
    if not better:
        return sheet
    place = max(better, key=better.__getitem__)
    if not held and len(better) == 1 and 2 * better[place] > len(named):
        return sheet.with_members_from(place)
    choice = f"member={sheet.header.cells[place].strip()}"
    raise InputError(
        f"{sheet.path}: {better[place]:,} of the referrers are in {sheet.header.column(place)}, "
        f"and {held:,} in {quoted(sheet.heading('member'))}; "
        f"say which holds the members, as in --columns {quoted(choice)}"
    )


def resolve(
    sheet: Sheet,
    members: list[str],
    known: Collection[str],
    rowless: Counter[str],
    reading: Reading,
) -> tuple[list[str], list[str]]:
    """The referrers, spelt as in `known` and empty for nobody; and notes on what was assumed."""
    names = normal_names(sheet.columns["referrer"])
    # Only names without a row, and the user's marks, need a decision.
    recruits = rowless.copy()
    marks = {normal_name(mark.strip()) for mark in reading.roots if mark != EVERYONE}
    recruits.update({mark: names.count(mark) for mark in marks if mark in known})
    meant = {mark: "" for mark in marks if recruits[mark]}
    notes = []
    if unseen := sorted(marks - meant.keys() - {""}):
        notes.append(f"No referrer in {sheet.path} is {listed(unseen)}, which --root names.")
    selves: list[int] = []
    if EVERYONE not in reading.roots:
        strangers = [name for name in recruits if name not in marks]
        meant |= dict.fromkeys(filter(means_nobody, strangers), "")
        meant |= _respelt(sheet, [name for name in strangers if name not in meant], known, notes)
        outsiders = [name for name in strangers if name not in meant]
        _question_zero(sheet, outsiders, recruits, notes)
        if recruits.total() == len(names) and not any(meant.values()):
            lists_roots = bool(recruits[""] or meant)
            _question_kinds(sheet, members, outsiders, lists_roots)
        notes += [
            f"{quoted(name)} has a row in {sheet.path}, so it was taken as a member; "
            "if it means nobody, name it with --root."
            for name in USUAL_MARKS
            if name in known and name not in marks and name in names
        ]
    names = list(map(meant.get, names, names)) if meant.keys() - {""} else list(names)
    if EVERYONE not in reading.roots:
        same = compress(range(len(names)), map(str.__eq__, names, members))
        for row in (selves := [row for row in same if names[row]]):
            names[row] = ""
    nobody = [mark for mark, name in meant.items() if mark and not name]
    return names, [*_nobody_notes(nobody, recruits, len(selves)), *notes]


def _respelt(
    sheet: Sheet, strangers: list[str], known: Collection[str], notes: list[str]
) -> dict[str, str]:
    """The members that referrers without a row stand for, such as `007` for `7`."""
    loose = set(map(loosely, strangers))
    alike: dict[str, list[str]] = {}
    for member in compress(known, map(loose.__contains__, map(loosely, known))) if loose else ():
        alike.setdefault(loosely(member), []).append(member)
    meant = {}
    for name in strangers if alike else ():
        members = alike.get(loosely(name), [])
        if len(members) == 1 and is_one_id(loosely(name)):
            meant[name] = members[0]
        elif members and (is_one_id(loosely(name)) or not sheet.header.match.exact):
            raise sheet.error(
                _first_row(sheet, name),
                f"the referrer {quoted(name)} has no row, but {listed(members)} has; "
                "spell them alike, or say with --root none that every name is a person of its own",
            )
    if meant:
        name, member = next(iter(meant.items()))
        notes.append(
            f"{counted(len(meant), 'referrer')} without a row counted as the member whose id "
            f"differs only in leading zeros, separators or case, such as {quoted(name)} as "
            f"{quoted(member)}; --root none keeps them apart."
        )
    return meant


def _question_zero(
    sheet: Sheet, outsiders: Iterable[str], recruits: Counter[str], notes: list[str]
) -> None:
    for zero in (name for name in outsiders if not name.strip("0")):
        facts = f"referrer {quoted(zero)} has {counted(recruits[zero], 'recruit')} and no row"
        if not sheet.header.match.exact:
            raise sheet.error(
                _first_row(sheet, zero),
                f"the {facts}; add --root {zero} if it means nobody, "
                "or --root none if it is a member",
            )
        notes.append(
            f"The {facts}. It was taken as a member; if it means nobody, add --root {zero}."
        )


def _question_kinds(
    sheet: Sheet, members: list[str], outsiders: list[str], lists_roots: bool
) -> None:
    """No referrer is a member. That suits a list of pairs, but these may be codes or channels."""
    match = sheet.header.match
    if not outsiders or match.exact or {"member", "referrer"} <= match.given.keys():
        return
    kinds = set(map(_kind, filter(None, members)))
    unlike = bool(kinds) and kinds.isdisjoint(map(_kind, outsiders))
    if unlike or (lists_roots and len(outsiders) > _FEW):
        choice = f"member={sheet.heading('member')},referrer={sheet.heading('referrer')}"
        raise InputError(
            f"{sheet.path}: no referrer ({listed(outsiders)}) is among the members "
            f"({listed(filter(None, members))}); use --root for one that means nobody, or say "
            f"which two columns name people alike, as in --columns {quoted(choice, 200)}"
        )


def _kind(name: str) -> tuple[bool, bool, bool]:
    return name.isdigit(), "@" in name, "://" in name


def _nobody_notes(marks: list[str], recruits: Counter[str], selves: int) -> list[str]:
    ways = [f"{recruits['']:,} with no referrer"] if recruits[""] else []
    ways += [f"{recruits[mark]:,} with the referrer {quoted(mark)}" for mark in sorted(marks)]
    if selves:
        ways.append(f"{selves:,} with their own name as the referrer")
    return [f"Members taken to have joined on their own: {', '.join(ways)}."] if ways else []


def _first_row(sheet: Sheet, referrer: str) -> int:
    return normal_names(sheet.columns["referrer"]).index(referrer)
