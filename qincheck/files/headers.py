"""Finding the header: its sheet, its separator and its row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.grid import Grid, listed
from qincheck.files.headless import first_data_row
from qincheck.files.layouts import NO_COLUMN, Layout, Match, is_number, match_header, named_columns
from qincheck.files.reading import Reading, heed, pass_over
from qincheck.files.vocabulary import columns_for, squashed

_HEADER_WITHIN = 100
_SAMPLE = 1000
_HEADERS_SHOWN = 30
_COMMENT = re.compile(r"[#%](\s|$)|sep=")
_COUNT = re.compile(r"\s*\d+(\.\d+)?([eE][+-]?\d+)?\s*")


@dataclass(frozen=True)
class Top:
    """The first rows of a grid that are not empty."""

    grid: Grid
    lines: Sequence[int]
    rows: Sequence[list[str]]


@dataclass(frozen=True)
class Header:
    grid: Grid
    cells: list[str]
    """All empty, if the file has no header."""
    line: int
    """The data starts after it."""
    match: Match
    strength: tuple[int, ...] = ()

    def name(self, place: int) -> str:
        return self.cells[place].strip() or str(place + 1)

    def column(self, place: int) -> str:
        """A column in the user's words."""
        cell = self.cells[place].strip()
        return quoted(cell) if cell else f"column {place + 1}"


def find_header(
    path: Path, grids: Sequence[Grid], layouts: Sequence[Layout], reading: Reading
) -> tuple[Header, list[str]]:
    """The header, and notes on the flags that this file passed over."""
    grids, notes = _named_sheets(path, grids, reading)
    tops = list(map(_top, grids))
    given = {layout: layout.given(reading.columns) for layout in layouts}
    used = {layout: set(given[layout].values()) for layout in layouts}
    named = [a for a in layouts if not any(used[a] < used[b] for b in layouts)]
    header = _best(path, tops, named, reading) or _by_numbers(path, tops, named, reading)
    if header is None:
        problem = _not_found(path, tops, named, reading)
        # The flag may be for another file of this kind, as in a sweep.
        header = _best(path, tops, [layout for layout in layouts if not given[layout]], reading)
        if header is None:
            raise problem
        for role, _ in reading.columns:
            pass_over(f"--columns {role}", str(problem))
        notes.append(f"{path} does not have the columns in --columns, and was read by its header.")
    for role in header.match.given:
        heed(f"--columns {role}")
    if "tier" in header.match.given and "tier" not in dict(reading.columns):
        heed("--columns level")
    _refuse_doubt(path, header)
    if len({grid.title for grid in grids}) > 1:
        notes.append(f"{path}: the sheet {quoted(header.grid.title)} was read.")
    return header, notes


def _named_sheets(
    path: Path, grids: Sequence[Grid], reading: Reading
) -> tuple[Sequence[Grid], list[str]]:
    titles = {grid.title.strip().casefold(): grid for grid in grids if grid.title}
    chosen = {}
    for title in reading.sheets if titles else ():
        if grid := titles.get(title.strip().casefold()):
            chosen[grid.title] = grid
            heed(f"--sheet {title!r}")
        else:
            sheets = listed((grid.title for grid in grids), _HEADERS_SHOWN)
            problem = f"{path} has no sheet {quoted(title)}; choose from {sheets}"
            pass_over(f"--sheet {title!r}", problem)
    if titles and reading.sheets and not chosen:
        return grids, [f"{path} has no sheet {listed(reading.sheets)}, so its headers decided."]
    return list(chosen.values()) or grids, []


def _top(grid: Grid) -> Top:
    lines, rows = [], []
    with suppress(InputError):  # Quotes that only parse with another delimiter.
        for line, row in islice((each for each in grid.rows() if any(each[1])), _SAMPLE):
            lines.append(line)
            rows.append(row)
    return Top(grid, lines, rows)


def _best(
    path: Path, tops: Sequence[Top], layouts: Sequence[Layout], reading: Reading
) -> Header | None:
    found = [header for top in tops for header in _headers(top, layouts, reading)]
    if not found:
        return None
    best = max(found, key=lambda header: header.strength)
    peers = [h for h in found if h.strength[:2] == best.strength[:2]]
    peers = [h for h in peers if h.match.exact or not best.match.exact]
    if len(titles := list(dict.fromkeys(header.grid.title for header in peers))) > 1:
        raise InputError(
            f"{path} has data in the sheets {listed(titles, _HEADERS_SHOWN)}; "
            f"keep one of them, or choose it with --sheet {quoted(titles[0])}"
        )
    kinds = [
        header.match.layout
        for header in peers
        if (header.grid, header.line) == (best.grid, best.line)
        and (header.match.exact or header.strength == best.strength)
    ]
    if len(kinds) > 1:
        raise InputError(
            f"{path} has the columns of {_either(kinds)}; its headers are {_shown(best.cells)}; "
            f"keep one set, or choose it with {_flags(kinds[:1])}"
        )
    return best


def _headers(top: Top, layouts: Sequence[Layout], reading: Reading) -> Iterator[Header]:
    """Each row that could be the header. A title above the real one may use the same words."""
    for at, row in enumerate(top.rows[: 1 if top.grid.keyed else _HEADER_WITHIN]):
        for layout in layouts:
            match = match_header(row, layout, layout.given(reading.columns))
            if match is None or not _is_named(row, match):
                continue
            below = top.rows[at + 1 :]
            sound = len(layout.roles) > 1 or _starts_with_a_count(below, match)
            even = not top.grid.spaced or all(len(other) == len(row) for other in below)
            strength = (sound, len(match.given), not top.grid.spaced, even, match.exact)
            yield Header(top.grid, row, top.lines[at], match, (*strength, len(layout.roles)))


def _is_named(row: list[str], match: Match) -> bool:
    """Whether the row says anything: a column's number fits a row of data as well."""
    numbered = [role for role in match.layout.roles if is_number(match.given.get(role, ""))]
    if len(numbered) < len(match.layout.roles):
        return not any(_COUNT.fullmatch(row[match.places[role]]) for role in numbered)
    names = {role: squashed(row[match.places[role]]) for role in numbered}
    return all(any(columns_for(r, {0: name}) for r in names) for name in names.values())


def _starts_with_a_count(rows: Sequence[list[str]], match: Match) -> bool:
    place = match.places[match.layout.roles[0]]
    return any(place < len(row) and _COUNT.fullmatch(row[place]) for row in rows[:2])


def _by_numbers(
    path: Path, tops: Sequence[Top], layouts: Sequence[Layout], reading: Reading
) -> Header | None:
    """A file whose columns are all given by number has any header, or none."""
    tops = [top for top in map(_without_comments, tops) if top.rows]
    for layout in layouts if tops else ():
        given = layout.given(reading.columns)
        if not all(is_number(given.get(role, "")) for role in layout.roles):
            continue
        if len(titles := {top.grid.title: None for top in tops}) > 1:
            raise InputError(f"{path} has the sheets {listed(titles, 9)}; choose one with --sheet")
        top = _likeliest(tops)
        places = {role: int(given[role]) - 1 for role in layout.roles}
        # A workbook does not store the empty cells at the end of a row.
        width = _width(top) if top.grid.delimiter else max(map(len, top.rows))
        if max(places.values()) >= width:
            continue
        start = 1 if top.grid.keyed else first_data_row(path, top.lines, top.rows, places)
        cells = top.rows[start - 1] if start and len(top.rows[start - 1]) >= width else [""] * width
        if match := match_header(cells, layout, given):
            return Header(
                top.grid, cells, top.lines[start - 1] if start else top.lines[0] - 1, match
            )
    return None


def _without_comments(top: Top) -> Top:
    start = len(list(takewhile(lambda row: _COMMENT.match(row[0]), top.rows)))
    return Top(top.grid, top.lines[start:], top.rows[start:])


def _likeliest(tops: Sequence[Top]) -> Top:
    """The grid whose separator splits most rows. Commas and spaces also occur inside cells."""

    def merit(top: Top) -> tuple[float, bool, bool, int]:
        share = sum(len(row) > 1 and "|" not in row for row in top.rows) / len(top.rows)
        mark = top.grid.delimiter
        if share <= 1 / 4:
            return 0, mark == ",", False, 0
        even = len(set(map(len, top.rows))) == 1
        return round(share, 1), not top.grid.spaced, even, ",|;\t".find(mark)

    return max(tops, key=merit)


def _width(top: Top) -> int:
    """That of most rows, but one cell alone may be a title or a member without a referrer."""
    widths = Counter(len(row) for row in top.rows if len(row) > 1)
    return max(widths, key=lambda width: (widths[width], -width), default=1)


def _refuse_doubt(path: Path, header: Header) -> None:
    roles: dict[int, str] = {}
    for role, places in header.match.candidates.items():
        names = [header.cells[place].strip() for place in places]
        if len(places) > 1 and role in header.match.layout.optional and role != "stake":
            continue
        if len(places) > len(set(names)):
            raise InputError(
                f"{path} has two columns named {names[0]}; rename or remove one, "
                f"or choose by number, as in --columns {role}={places[0] + 1}"
            )
        if len(places) > 1:
            choices = " or ".join(f"--columns {quoted(f'{role}={name}')}" for name in names[:3])
            raise InputError(
                f"{path}: the {role} could be {' or '.join(map(quoted, names))}; its headers are "
                f"{_shown(header.cells)}; choose with {choices}"
            )
        if roles.setdefault(places[0], role) != role:
            raise InputError(
                f"{path}: {header.column(places[0])} cannot be both the {roles[places[0]]} and "
                f"the {role}; give each its own in --columns"
            )


def _not_found(
    path: Path, tops: Sequence[Top], layouts: Sequence[Layout], reading: Reading
) -> InputError:
    if not (tops := [top for top in tops if top.rows]):
        return InputError(f"{path} is empty; give it the columns {_either(layouts)}")
    top = _likeliest(tops)
    width = _width(top)
    inner = width - 2 if top.grid.delimiter == "|" else width  # Bars also stand at both ends.
    full = (row for row in top.rows if len(row) >= width and 2 * sum(map(bool, row)) > inner)
    row = top.rows[0] if top.grid.keyed else next(full, top.rows[0])
    sheets = [top.grid.title for top in tops if top.grid.title]
    where = f" in the sheet {quoted(top.grid.title)} of {listed(sheets, 9)}" if sheets[1:] else ""
    found = f"found{where}: {_shown(row)}"
    for layout in layouts:
        for role, column in layout.given(reading.columns).items():
            if not named_columns(row, column) and (column != NO_COLUMN or role in layout.roles):
                return InputError(
                    f"{path} has no column {quoted(column)} for the {role}; {found}; "
                    "give --columns one of these, or its number from 1"
                )
    return InputError(
        f"{path} has no header that qincheck knows; {found}; "
        f"name the columns by header or by number from 1, with {_flags(layouts)}"
    )


def _shown(cells: Sequence[str]) -> str:
    return listed(filter(None, map(str.strip, cells)), _HEADERS_SHOWN)


def _either(layouts: Sequence[Layout]) -> str:
    return " or ".join(",".join(layout.roles) for layout in layouts)


def _flags(layouts: Sequence[Layout]) -> str:
    return " or ".join(
        "--columns "
        + ",".join(f"{role}={letter}" for role, letter in zip(roles, "ABC", strict=False))
        for roles in (layout.roles for layout in layouts)
    )
