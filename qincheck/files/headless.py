"""Where the data starts, in a file whose columns were given by number."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from qincheck.errors import InputError
from qincheck.files.grid import INVISIBLE, listed
from qincheck.files.names import means_nobody
from qincheck.files.units import looks_like_a_figure
from qincheck.files.vocabulary import columns_for, squashed

_STAND_IN = re.compile(r"(v|x|col|column|field|var|id|node)\W?_?\d", re.IGNORECASE)


def first_data_row(
    path: Path, lines: Sequence[int], rows: Sequence[list[str]], places: Mapping[str, int]
) -> int:
    """Its place in `rows`. A header taken for data, or data for a header, would go unnoticed."""
    cells = [
        [
            row[place].strip(INVISIBLE) if place < len(row) else ""
            for place in sorted(places.values())
        ]
        for row in rows
    ]
    for at in range(len(rows)):
        if not any(cells[at]):
            continue
        if "referrer" not in places:
            if any(looks_like_a_figure(c) or (c and means_nobody(c)) for c in cells[at]):
                return at
            continue
        below = {cell for later in cells[at + 1 :] for cell in later if not means_nobody(cell)}
        if _is_a_link(cells[at], below):
            return at
        if not _is_a_heading(cells[at], below):
            raise InputError(
                f"{path}, line {lines[at]}: {listed(cells[at])} could be headers or names; "
                "give --columns these headers in place of numbers, or add a line member,referrer"
            )
    return min(1, len(rows))


def _is_a_link(cells: list[str], below: set[str]) -> bool:
    kinds = set(map(_kind, below))
    names = [cell for cell in cells if not means_nobody(cell)]
    return (
        any(cell and means_nobody(cell) for cell in cells)
        or any(name in below for name in names)
        or all(name.isdigit() or (_kind(name) and _kind(name) in kinds) for name in names)
    )


def _is_a_heading(cells: list[str], below: set[str]) -> bool:
    names = dict(enumerate(map(squashed, cells)))
    if columns_for("member", names) or columns_for("referrer", names):
        return True
    worded = all(not _kind(cell) or _STAND_IN.fullmatch(cell) for cell in cells)
    return worded and all(map(_kind, below))


def _kind(name: str) -> str:
    """What ids of one system have in common, or nothing for a word or a person's name."""
    if "@" in name:
        return "@"
    if not re.search(r"\d", name):
        return ""
    if len(name) >= 12 and " " not in name:
        return f"{len(name)} long"
    return re.sub(r"\d+", "9", name)
