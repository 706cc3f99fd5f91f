"""A referral tree, with what each member has put in."""

from __future__ import annotations

import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.figures import read_figures
from qincheck.files.grid import counted, in_bulk
from qincheck.files.layouts import Layout
from qincheck.files.links import Links, read_links
from qincheck.files.reading import AS_IT_COMES, Reading
from qincheck.files.sheet import Sheet, read_sheet
from qincheck.model.forest import Forest

_TREE = Layout(("member", "referrer"), optional=("stake",))
# How exports write the sum of no purchases. `NA` and `NaN` are stakes that nobody knows.
_NOTHING = {"", "null", "\\n", "-"}


@in_bulk()
def read_forest(path: str | os.PathLike[str], reading: Reading = AS_IT_COMES) -> Forest:
    """The members in the order of their rows, and then the referrers that have no row."""
    sheet = read_sheet(Path(path), [_TREE], reading)
    links = read_links(sheet, reading)
    if not links.ids:
        raise InputError(f"{path} names no member; add the data below its header")
    if "stake" in sheet.columns:
        stakes, notes = _stakes(sheet, links)
    else:
        stakes = [Fraction(1)] * len(links.ids)
        notes = [
            f"No column of {path} was taken as the stake, so every stake is 1; "
            "--columns stake=HEADER names one."
        ]
    return Forest(tuple(links.ids), tuple(links.referrers), tuple(stakes), (*links.notes, *notes))


def _stakes(sheet: Sheet, links: Links) -> tuple[list[Fraction], list[str]]:
    cells = list(map(sheet.columns["stake"].__getitem__, links.rows))
    lines = list(map(sheet.lines.__getitem__, links.rows))
    empty = [row for row, cell in enumerate(cells) if cell.lower() in _NOTHING]
    if len(empty) == len(cells):
        raise InputError(
            f"{sheet.path}: no member has a stake in {quoted(sheet.heading('stake'))}; "
            "name another column with --columns stake=HEADER, or give all 1 with stake=none"
        )
    for row in empty:
        cells[row] = "0"
    sheet = replace(sheet, columns={"stake": cells}, lines=lines)
    figures = read_figures(sheet)
    stakes, notes = figures.columns["stake"], list(figures.notes)
    if negative := [row for row, stake in enumerate(stakes) if stake.numerator < 0]:
        others = f", as are {len(negative) - 1:,} more" if negative[1:] else ""
        raise sheet.error(
            negative[0],
            f"the stake {quoted(cells[negative[0]])} is negative{others}; use 0 or more",
        )
    if empty:
        notes.append(
            f"An empty stake was taken as 0, for {counted(len(empty), 'member')} "
            f"from {sheet.at(empty[0])} on."
        )
    if outsiders := len(links.ids) - len(stakes):
        notes.append("A referrer without a row has a stake of 0.")
    return stakes + [Fraction(0)] * outsiders, notes
