"""An offspring distribution from counts, or from a list of referrals."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.figures import read_figures, whole_numbers
from qincheck.files.grid import counted, in_bulk, listed
from qincheck.files.layouts import Layout
from qincheck.files.links import read_links
from qincheck.files.reading import AS_IT_COMES, Columns, Reading, Words, all_heeded, parse_reading
from qincheck.files.remarks import refuse_totals
from qincheck.files.rewards import by_key
from qincheck.files.sheet import Sheet, read_sheet
from qincheck.files.vocabulary import columns_for, squashed
from qincheck.model.offspring import MAX_CHILDREN, Offspring, offspring_from_counts

_REFERRALS = Layout(("member", "referrer"), unread=("stake",))
_COUNTS = Layout(("children", "count"))
_EACH = Layout(("children",), optional=("member",), unread=("count",))

Counted = tuple[Mapping[int, Fraction | int], list[str]]


def read_offspring(
    path: str | os.PathLike[str],
    drop_last_generation: bool = False,
    *,
    columns: Columns = None,
    root: Words = None,
    cut_bad_links: bool = False,
    sheet: Words = None,
) -> Offspring:
    """The distribution in a list of referrals, a file of counts, or one with a count per member.

    Its `note` says how the file was read.

    path: a CSV, text, JSON, JSON Lines or .xlsx file.
    drop_last_generation: leave out the deepest members of a list, who have not recruited yet.
    columns: each role's header or number from 1, as `"member=ID,referrer=BY"` or a mapping.
        The roles are `member` and `referrer`, or `children` with or without `count`.
    root: a referrer that means nobody, or several. `"none"` says that every name is a person.
    cut_bad_links: members on a cycle lose their referrer, and one referred twice keeps the first.
    sheet: the sheet to read, in a workbook.
    """
    reading = parse_reading(columns, root, cut_bad_links, sheet)
    with all_heeded(reading):
        return offspring_in(path, reading, drop_last_generation)


@in_bulk()
def offspring_in(
    path: str | os.PathLike[str], reading: Reading = AS_IT_COMES, drop_last_generation: bool = False
) -> Offspring:
    sheet = read_sheet(Path(path), (_REFERRALS, _COUNTS, _EACH), reading)
    if "referrer" in sheet.columns:
        counts, notes = _from_referrals(sheet, reading, drop_last_generation)
    elif drop_last_generation:
        raise InputError(f"{path} holds counts, not generations; leave --drop-last-generation out")
    else:
        counts, notes = _from_counts(sheet) if "count" in sheet.columns else _from_each(sheet)
    if not any(counts.values()):
        raise InputError(f"{path} counts nobody; give at least one count above 0")
    if not any(count for size, count in counts.items() if size):
        raise InputError(f"{path} gives no children at all; give a file in which someone recruits")
    try:
        return offspring_from_counts(counts, " ".join(notes))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_counts(sheet: Sheet) -> Counted:
    figures = read_figures(sheet, counts="count")
    sizes = whole_numbers(sheet, "children", figures.columns["children"], 0, MAX_CHILDREN)
    keys = [(size,) for size in sizes]
    counts = by_key(sheet, keys, "count", figures.columns["count"], "children {}")
    notes = [*sheet.described(), *figures.notes]
    if 0 not in sizes and not sheet.header.match.exact:
        notes.append(_no_zero(sheet))
    return {size: count for (size,), count in counts.items()}, notes


def _from_each(sheet: Sheet) -> Counted:
    figures = read_figures(
        replace(sheet, columns={"children": sheet.columns["children"]}), "children"
    )
    sizes = whole_numbers(sheet, "children", figures.columns["children"], 0, MAX_CHILDREN)
    _refuse_unless_each(sheet, sizes)
    if members := sheet.columns.get("member"):
        refuse_totals(sheet, members[-1], str(sizes[-1]))
        rows: dict[str, int] = {}
        for row, member in enumerate(members):
            if member and rows.setdefault(member, row) != row:
                raise sheet.error(
                    row,
                    f"{quoted(member)} is listed twice, first on {sheet.at(rows[member])}; "
                    "keep one, or add --columns member=none if they are two people",
                )
    members_seen = counted(len(sizes), "member")
    note = f"The offspring is counted over {members_seen}, one to a row of {sheet.path}."
    notes = [note, *sheet.described(), *figures.notes]
    if 0 not in sizes:
        notes.append(_no_zero(sheet))
    if gaps := [line + 1 for line, later in pairwise(sheet.lines) if later > line + 1]:
        notes.append(
            f"Empty rows, such as row {gaps[0]}, were not counted; write 0 for no recruits."
        )
    return Counter(sizes), notes


def _refuse_unless_each(sheet: Sheet, sizes: list[int]) -> None:
    """The rows may be family sizes, with their counts under a header that is not known."""
    cells, given = sheet.header.cells, sheet.header.match.given
    names = [squashed(cell) for cell in cells if cell.strip()]
    strange = sum(not columns_for("member", {0: name}) for name in names) > 1
    rising = (len(cells) > 1 or len(sizes) > 2) and all(low < high for low, high in pairwise(sizes))
    if "member" in sheet.columns:
        # In a survey, `children` may be sons and daughters.
        unsure, rising = strange and "children" in names, rising and strange
    else:
        unsure = len(names) > 1
    if "count" not in given and (rising or (unsure and "children" not in given)):
        children = f"children={sheet.header.match.places['children'] + 1}"
        found = listed(map(sheet.header.name, range(len(cells))), 30)
        raise InputError(
            f"{sheet.path} has the columns {found}; "
            f"add --columns {children},count=none if each row is one member, "
            f"or --columns {children},count=HEADER if a column counts the members"
        )


def _no_zero(sheet: Sheet) -> str:
    return f"In {sheet.path} everyone has recruits; if those with none were left out, add them."


def _from_referrals(sheet: Sheet, reading: Reading, drop_last: bool) -> Counted:
    links = read_links(sheet, reading)
    recruits = Counter(member for member in links.referrers if member is not None)
    counts = Counter(recruits.values())
    if max(counts, default=0) > MAX_CHILDREN:
        [(busiest, most)] = recruits.most_common(1)
        raise InputError(
            f"{sheet.path}: {quoted(links.ids[busiest])} has {most:,} recruits, and "
            f"the limit is {MAX_CHILDREN:,}; if that name means nobody, give it to --root"
        )
    last = links.levels.count(max(links.levels, default=0)) if drop_last else 0
    counts[0] = len(links.ids) - len(recruits) - last
    note = f"The offspring is counted over {len(links.ids) - last:,} members of {sheet.path}"
    if drop_last:
        note += f", leaving out the {last:,} of the last generation."
    else:
        note += (
            ". Counted this way its mean is always below 1, because the newest members have not "
            "recruited yet; --drop-last-generation leaves them out."
        )
    return counts, [note, *links.notes]
