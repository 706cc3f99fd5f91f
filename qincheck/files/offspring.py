"""An offspring distribution from counts, or from a list of referrals."""

from __future__ import annotations

import os
import unicodedata
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.figures import read_figures, whole_numbers
from qincheck.files.reading import AS_IT_COMES, Columns, Reading, Words, parse_reading
from qincheck.files.rewards import by_key
from qincheck.files.sheet import Sheet, read_sheet
from qincheck.model.families import MAX_DEGREE
from qincheck.model.offspring import Offspring, offspring_from

_COUNTS = ("children", "count")
_REFERRALS = ("referrer", "referee")
_TOTALS = ("total", "totals", "grand total", "sum")
_FAILED_FORMULAS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}


def read_offspring(
    path: str | os.PathLike[str],
    drop_last_generation: bool = False,
    *,
    columns: Columns = None,
    root: Words = None,
    cut_bad_links: bool = False,
    sheet: Words = None,
) -> Offspring:
    """The distribution in a file of counts or of referrals."""
    reading = parse_reading(columns, root, cut_bad_links, sheet)
    return offspring_in(path, reading, drop_last_generation)


def offspring_in(
    path: str | os.PathLike[str], reading: Reading = AS_IT_COMES, drop_last_generation: bool = False
) -> Offspring:
    chances, note = _chances(Path(path), MAX_DEGREE, drop_last_generation)
    try:
        return offspring_from(chances, note=note)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _chances(path: Path, max_degree: int, drop_last_generation: bool) -> tuple[list[Fraction], str]:
    """The chance of each number of children, and a note on how it was counted."""
    sheet = read_sheet(path, (_COUNTS, _REFERRALS))
    counts: Mapping[int, Fraction | int]
    if "referrer" in sheet.columns:
        counts, note = _from_referrals(sheet, max_degree, drop_last_generation)
    elif drop_last_generation:
        raise InputError(f"{path} holds counts, not generations; leave --drop-last-generation out")
    else:
        counts, note = _from_counts(sheet, max_degree)
    if not (total := sum(counts.values())):
        raise InputError(f"{path} counts nobody; give at least one count above 0")
    return [Fraction(counts.get(size, 0)) / total for size in range(max(counts) + 1)], note


def _from_counts(sheet: Sheet, max_degree: int) -> tuple[dict[int, Fraction], str]:
    figures, notes = read_figures(sheet, counts="count")
    sizes = whole_numbers(sheet, "children", figures["children"], 0, max_degree)
    counts = by_key(sheet, [(size,) for size in sizes], "count", figures["count"], "children {}")
    return {size: count for (size,), count in counts.items()}, " ".join(notes)


def _from_referrals(sheet: Sheet, max_degree: int, drop_last: bool) -> tuple[Counter[int], str]:
    recruits, roots = _forest(sheet)
    generations = [roots]
    while below := [recruit for member in generations[-1] for recruit in recruits.get(member, ())]:
        generations.append(below)
    members = [member for generation in generations for member in generation]
    if unreached := recruits.keys() - set(members):
        raise _cycle(sheet, recruits, min(unreached))
    counted = members[: len(members) - len(generations[-1])] if drop_last else members
    counts = Counter(len(recruits.get(member, ())) for member in counted)
    if max(counts, default=0) > max_degree:
        busiest = max(recruits, key=lambda member: len(recruits[member]))
        raise InputError(
            f"{sheet.path}: {quoted(busiest)} has {max(counts)} recruits; the limit is {max_degree}"
        )
    note = f"The offspring is counted over {len(counted):,} members of {sheet.path}"
    if drop_last:
        note += f", leaving out the {len(generations[-1]):,} of the last generation."
    else:
        note += (
            ". Counted this way its mean is always below 1, because the newest members have not "
            "recruited yet; --drop-last-generation leaves them out."
        )
    if "" in sheet.columns["referrer"]:
        note += " Members without a referrer were taken to have joined on their own."
        note += "" if sheet.delimiter else " A merged cell counts only in its first row."
    if len({member.casefold().lstrip("0") for member in members}) < len(members):
        note += " Names that differ only in letter case or leading zeros count as different."
    return counts, note


def _member(name: str) -> str:
    # A column of numbers with a gap in it is exported as 7.0 beside the other column's 7.
    if name.endswith(".0") and name[:-2].isdigit():
        return name[:-2]
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def _forest(sheet: Sheet) -> tuple[dict[str, list[str]], list[str]]:
    """Each referrer's recruits, and the members whom nobody referred."""
    referrers, referees = (list(map(_member, sheet.columns[name])) for name in _REFERRALS)
    if referrers[-1].lower().rstrip(":") in _TOTALS and referees[-1].isdigit():
        raise sheet.error(len(referrers) - 1, "this looks like a row of totals; remove it")
    recruits: dict[str, list[str]] = {}
    rows: dict[str, int] = {}
    for row, (referrer, referee) in enumerate(zip(referrers, referees, strict=True)):
        if not referee:
            raise sheet.error(row, "the referee is missing; fill it in or remove the row")
        if referrer in _FAILED_FORMULAS or referee in _FAILED_FORMULAS:
            raise sheet.error(row, "a name is a formula's error; mend the formula")
        if rows.setdefault(referee, row) != row:
            raise sheet.error(
                row,
                f"{quoted(referee)} is referred twice, first on line {sheet.lines[rows[referee]]}; "
                "keep one",
            )
        recruits.setdefault(referrer, []).append(referee)
    unreferred = recruits.pop("", [])
    return recruits, unreferred + [member for member in recruits if member not in rows]


def _cycle(sheet: Sheet, recruits: dict[str, list[str]], start: str) -> InputError:
    referrer = {recruit: member for member, below in recruits.items() for recruit in below}
    seen: dict[str, int] = {}
    while start not in seen:
        seen[start] = len(seen)
        start = referrer[start]
    cycle = [start, *reversed(list(seen)[seen[start] :])]
    shown = " -> ".join(map(quoted, cycle[:6])) + (" -> ..." if len(cycle) > 6 else "")
    return InputError(f"{sheet.path}: the referrals form a cycle, {shown}; remove one of them")
