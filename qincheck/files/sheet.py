"""The one reader: finds a known header in a CSV or .xlsx file and returns its columns."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.text import decode, read_bytes
from qincheck.files.workbook import read_workbook
from qincheck.progress import track

MAX_ROWS = 5_000_000

_HEADER_WITHIN = 100
_DELIMITERS = ",;\t|"
_INVISIBLE = " \t\r\n\xa0\u202f\u2009\u200b\ufeff\u3000"
_DIGITS = re.compile(r"\d[\d.]*\D*")
_GROUP = re.compile(r"\d{3}(\.\d+)?\D{0,4}")

Layout = tuple[str, ...]
Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Sheet:
    path: Path
    lines: list[int]
    columns: dict[str, list[str]]
    delimiter: str
    legacy_encoding: bool

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {problem}")


def read_sheet(path: Path, layouts: Sequence[Layout]) -> Sheet:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(path, data, layouts)
    text, legacy = decode(path, data)
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise InputError(f"{path} is over the limit of {MAX_ROWS:,} rows; use a smaller file")
    lines = io.StringIO(text, newline="").readlines()
    for delimiter in _DELIMITERS:
        rows = _csv_rows(path, lines, delimiter)
        try:
            header = _find_header(rows, layouts)
        except InputError:  # Quotes that only parse with another delimiter.
            continue
        if header is not None:
            return Sheet(path, *_columns(path, header, rows, layouts, delimiter), delimiter, legacy)
    raise _no_header(path, layouts, empty=not text.strip())


def _from_workbook(path: Path, data: bytes, layouts: Sequence[Layout]) -> Sheet:
    found = {}
    for title, cells in read_workbook(path, data).items():
        rows = enumerate(cells, start=1)
        if (header := _find_header(rows, layouts)) is not None:
            found[title] = header, rows
    if len(found) > 1:
        titles = " and ".join(map(quoted, found))
        raise InputError(f"{path} has data in the sheets {titles}; keep one of them")
    for header, rows in found.values():
        return Sheet(path, *_columns(path, header, rows, layouts, ""), "", False)
    raise _no_header(path, layouts, empty=False)


def _csv_rows(path: Path, lines: list[str], delimiter: str) -> Rows:
    parse = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    reader, done = parse(lines), 0
    try:
        for row in reader:
            if reader.line_num > done + 1:  # A stray quote silently takes in the rows below it.
                next(parse(lines[done : reader.line_num], strict=True))
            done = reader.line_num
            yield done, row
    except csv.Error as error:
        raise InputError(f"{path}, line {done + 1}: {error}; check the quotes") from None


def _name(cell: str) -> str:
    """`Reward (%)` and ` REWARDS ` both name the column `reward`."""
    letters = re.sub(r"[(\[].*?[)\]]|[^a-z0-9]", "", cell[:200].lower())
    return letters if letters == "children" else letters.removesuffix("s")


def _matches(row: list[str], layouts: Sequence[Layout]) -> list[Layout]:
    names = set(map(_name, row))
    return [layout for layout in layouts if names.issuperset(map(_name, layout))]


def _find_header(rows: Rows, layouts: Sequence[Layout]) -> list[str] | None:
    filled = (row for _, row in rows if any(row))
    return next((row for row in islice(filled, _HEADER_WITHIN) if _matches(row, layouts)), None)


def _columns(
    path: Path, header: list[str], rows: Rows, layouts: Sequence[Layout], delimiter: str
) -> tuple[list[int], dict[str, list[str]]]:
    layout, *others = _matches(header, layouts)
    if others:
        raise InputError(f"{path} has the columns of {_either([layout, *others])}; keep one set")
    names = list(map(_name, header))
    for column in layout:
        if names.count(_name(column)) > 1:
            raise InputError(f"{path} has two columns named {column}; rename or remove one")
    places = [names.index(_name(column)) for column in layout]
    named = max(index for index, cell in enumerate(header) if cell.strip()) + 1
    lines: list[int] = []
    records = []
    narrowest = named
    doubtful: dict[int, InputError] = {}  # For the first row of each width that may be split.
    for line, row in track(rows, "reading"):
        if len(row) > named and delimiter == ",":
            _refuse_split_number(path, line, row, places, named, len(header))
        elif delimiter == "," and any(row):
            narrowest = min(narrowest, len(row))
            if len(row) not in doubtful and _may_be_split(row, places):
                doubtful[len(row)] = _split_number(path, line, row, "other rows")
        row += [""] * (named - len(row))
        record = [_trimmed(row[place]) for place in places]
        if any(record) and row != header:
            lines.append(line)
            records.append(record)
    for width, error in doubtful.items():
        if width > narrowest:  # A spreadsheet writes every row as wide; a person need not.
            raise error
    if not records:
        raise InputError(f"{path} has a header but no rows; add the data below it")
    return lines, {name: [record[at] for record in records] for at, name in enumerate(layout)}


def _trimmed(cell: str) -> str:
    return cell.strip(_INVISIBLE) if type(cell) is str else cell


def _refuse_split_number(
    path: Path, line: int, row: list[str], places: list[int], named: int, width: int
) -> None:
    """An unquoted `1,000` would otherwise be read as 1, with a spare cell after it."""
    for place in places:
        after = row[place + 1].strip()
        shifted = len(row) > width or place + 1 >= named
        spills = place + 1 not in places or any(row[named:])
        if shifted and spills and row[place][-1:].isdigit() and _DIGITS.fullmatch(after):
            raise _split_number(path, line, row, "the header")


def _may_be_split(row: list[str], places: list[int]) -> bool:
    """Whether the cell after the last one that is read could be its thousands."""
    spare = max(places) + 1
    return spare < len(row) and row[spare - 1][-1:].isdigit() and bool(_GROUP.fullmatch(row[spare]))


def _split_number(path: Path, line: int, row: list[str], than: str) -> InputError:
    return InputError(
        f"{path}, line {line}: {quoted(','.join(row))} has more cells than {than}; "
        "put a number that holds a comma in quotes"
    )


def _either(layouts: Iterable[Layout]) -> str:
    return " or ".join(",".join(layout) for layout in layouts)


def _no_header(path: Path, layouts: Sequence[Layout], empty: bool) -> InputError:
    problem = "is empty" if empty else "has no header that qincheck knows"
    return InputError(f"{path} {problem}; give it the columns {_either(layouts)}")
