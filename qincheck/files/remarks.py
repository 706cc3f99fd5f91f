"""Rows that are no members: totals, headings and comments among the data."""

from __future__ import annotations

import re
from itertools import compress
from operator import not_

from qincheck.errors import quoted
from qincheck.files.reading import Reading
from qincheck.files.referrers import EVERYONE
from qincheck.files.sheet import Sheet

_TOTALS = re.compile(r"(grand |sub ?)?(totals?|sum)( result)?:?|\(\d+ rows?\)", re.IGNORECASE)
_ENOUGH_TO_COMPARE = 3


def refuse_totals(sheet: Sheet, label: str, total: str) -> None:
    """A closing line would otherwise become a member, and its total a stake."""
    if _TOTALS.fullmatch(label) and (total.isdigit() or not total):
        raise sheet.error(len(sheet.lines) - 1, "this looks like a row of totals; remove it")


def refuse_remarks(
    sheet: Sheet, members: list[str], referrers: list[str], reading: Reading
) -> None:
    """A remark reads as a member without a referrer or recruits, whose name is unlike the rest."""
    refuse_totals(sheet, members[-1], referrers[-1])
    if referrers[-1] not in members:
        refuse_totals(sheet, referrers[-1], members[-1])
    if sheet.header.match.exact or EVERYONE in reading.roots:
        return
    blank = compress(range(len(members)), map(not_, sheet.columns["referrer"]))
    worded = [row for row in blank if members[row] and not members[row].isdigit()]
    recruiters = set(referrers) - {""} if worded else set()
    if not (alone := [row for row in worded if members[row] not in recruiters]):
        return
    linked = [*compress(members, referrers), *recruiters]
    text, enough = "".join(linked), len(linked) >= _ENOUGH_TO_COMPARE
    only_numbers, only_words = enough and text.isdigit(), enough and " " not in text
    for row in alone:
        name = members[row]
        if only_numbers or (only_words and " " in name) or _TOTALS.fullmatch(name):
            raise sheet.error(
                row,
                f"{quoted(name)} looks like a remark; "
                "remove it, or say with --root none that every name is a person",
            )
