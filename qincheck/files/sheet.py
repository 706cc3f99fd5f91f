"""The one reader: finds the header in a file of any format, and returns the columns by role."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, dropwhile
from operator import itemgetter
from pathlib import Path

from qincheck.errors import InputError
from qincheck.files.delimited import delimited_grids
from qincheck.files.grid import INVISIBLE, MAX_ROWS, Grid, Merged, Stored, Unreadable
from qincheck.files.headers import Header, find_header
from qincheck.files.layouts import Layout
from qincheck.files.reading import Reading
from qincheck.files.records import looks_like_json, record_grids
from qincheck.files.splits import NAMES, Widths
from qincheck.files.text import decode, read_bytes
from qincheck.files.vocabulary import is_exact, squashed
from qincheck.progress import track

# Under the header of a table in Markdown, or from a database's shell.
_RULE = re.compile(r"[-+=:| ]*(--|==)[-+=:| ]*")
# Around text that was copied from Markdown.
_FENCE = re.compile(r"(?<![^\r\n])```\w* *(?![^\r\n])")


@dataclass(frozen=True)
class Sheet:
    path: Path
    header: Header
    legacy_encoding: bool
    lines: list[int]
    columns: dict[str, list[str]]
    """By role."""
    other_names: dict[int, list[str]]
    """The columns that name the members another way, by place."""
    notes: tuple[str, ...]

    def at(self, row: int) -> str:
        return f"{self.header.grid.counted_in} {self.lines[row]}"

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, {self.at(row)}: {problem}")

    def heading(self, role: str) -> str:
        return self.header.cells[self.header.match.places[role]].strip(INVISIBLE)

    def with_members_from(self, place: int) -> Sheet:
        match = self.header.match
        match = replace(match, candidates={**match.candidates, "member": [place]})
        columns = {**self.columns, "member": self.other_names[place]}
        return replace(self, header=replace(self.header, match=match), columns=columns)

    def described(self) -> tuple[str, ...]:
        """The notes, after one on which columns were used unless their headers say just that."""
        places = self.header.match.places
        names = {role: squashed(self.heading(role)) for role in places}
        if "stake" not in names and all(r == n or is_exact(r, n) for r, n in names.items()):
            return self.notes
        roles = sorted(places, key=places.__getitem__)
        uses = [f"{self.header.column(places[role])} as the {role}" for role in roles]
        used = " and ".join(filter(None, [", ".join(uses[:-1]), uses[-1]]))
        if not any(self.header.cells):
            used += f", with no header and from {self.at(0)} on"
        elif self.header.line > 1:
            used += f", under the header on line {self.header.line}"
        return (f"{self.path} was read with {used}.", *self.notes)


def read_sheet(path: Path, layouts: Sequence[Layout], reading: Reading) -> Sheet:
    grids, legacy = _grids(path, reading)
    header, notes = find_header(path, grids, layouts, reading)
    places = header.match.places
    widths = Widths(path, header)
    spilling = _spilling(header, widths.named)
    kept = [*places.values(), *header.match.other_names, *(place + 1 for place in spilling)]
    lines, columns = _read_columns(header, list(dict.fromkeys(kept)), widths)
    for place in spilling:
        widths.refuse_spills(place, lines, columns[place], columns[place + 1])
    notes += widths.finish(len(lines))
    if not header.grid.delimiter:
        _resolve_special_cells(path, header, lines, columns)
    columns = {place: _trimmed(cells, header.grid) for place, cells in columns.items()}
    if not all(wanted := _data_rows(header, columns)):
        lines = list(compress(lines, wanted))
        columns = {place: list(compress(cells, wanted)) for place, cells in columns.items()}
    if not lines:
        raise InputError(f"{path} has a header but no rows; add the data below it")
    by_role = {role: columns[place] for role, place in places.items()}
    other_names = {place: columns[place] for place in header.match.other_names}
    return Sheet(path, header, legacy, lines, by_role, other_names, tuple(notes))


def _grids(path: Path, reading: Reading) -> tuple[list[Grid], bool]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        from qincheck.files.workbook import workbook_grids

        return workbook_grids(path, data, reading.sheets), False
    text, legacy = decode(path, data)
    if "```" in text:
        text = _FENCE.sub("", text)
    if looks_like_json(text):
        # The title of a CSV file may begin with a bracket.
        with suppress(*([InputError] if path.suffix.lower() in (".csv", ".tsv") else [])):
            return record_grids(path, text), legacy
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise InputError(f"{path} is over the limit of {MAX_ROWS:,} rows; use a smaller file")
    return delimited_grids(path, text), legacy


def _spilling(header: Header, width: int) -> list[int]:
    """The columns of numbers whose thousands could run on into a column that is not read."""
    places = header.match.places
    return [
        place
        for role, place in places.items()
        if header.grid.delimiter == ","
        and role not in (*NAMES, "tier", "level", "hops")
        and place + 1 < width
        and place + 1 not in places.values()
    ]


def _read_columns(
    header: Header, places: list[int], widths: Widths
) -> tuple[list[int], dict[int, list[str]]]:
    # One flat list takes less room than a million small ones.
    cells: list[str] = []
    lines: list[int] = []
    pick, width, heading = itemgetter(*places, places[0]), widths.named, header.cells
    rows = dropwhile(lambda each: each[0] <= header.line, header.grid.rows())
    rows = dropwhile(lambda each: _RULE.fullmatch("".join(each[1])), rows)
    for line, row in track(rows, "reading"):
        if row == heading or not ("".join(row).strip(INVISIBLE) or Merged in map(type, row)):
            continue
        if len(row) != width:
            if row[0].startswith("+-") and _RULE.fullmatch("".join(row)):  # The foot of a box.
                continue
            widths.check(line, row)
            row = row + [""] * (width - len(row))
        cells += pick(row)
        lines.append(line)
    return lines, {place: cells[at :: len(places) + 1] for at, place in enumerate(places)}


def _resolve_special_cells(
    path: Path, header: Header, lines: list[int], columns: dict[int, list[str]]
) -> None:
    """Give merged cells the value that they show, and refuse those without one."""
    roles = {place: role for role, place in header.match.places.items()}
    if all({str, Stored}.issuperset(map(type, columns[place])) for place in roles):
        return
    for row, line in enumerate(lines):
        cells = {place: columns[place][row] for place in roles}
        # A record that is merged over several rows is there once.
        if all(cell.below if isinstance(cell, Merged) else not cell for cell in cells.values()):
            continue
        for place, cell in cells.items():
            where = f"{path}, {header.grid.counted_in} {line}: the {roles[place]}"
            if isinstance(cell, Merged):
                if cell.column != place and cell.column in roles:
                    raise InputError(
                        f"{where} is merged with the {roles[cell.column]}; "
                        "unmerge them, or remove the row"
                    )
                cell = columns[place][row] = cell.shown
            if isinstance(cell, Unreadable):
                raise InputError(f"{where} {cell}")


def _trimmed(cells: list[str], grid: Grid) -> list[str]:
    if grid.delimiter:
        return [cell.strip(INVISIBLE) for cell in cells]
    return [cell if type(cell) is Stored else cell.strip(INVISIBLE) for cell in cells]


def _data_rows(header: Header, columns: dict[int, list[str]]) -> list[bool]:
    """For each row, whether it has anything in the columns that are read."""
    places = header.match.places.values()
    if len(places) == 1 and len(header.cells) > 1:  # Its other cells show that a member is there.
        return [True]
    return list(map(any, zip(*(columns[place] for place in places), strict=True)))
