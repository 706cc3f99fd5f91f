"""The sheets of an .xlsx file, as rows of text."""

from __future__ import annotations

import io
import re
import threading
import warnings
import zipfile
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from qincheck.errors import InputError
from qincheck.files.grid import Grid, Merged, Rows, Stored, Unreadable
from qincheck.files.workbook_xml import Area, Marks, read_marks

MAX_UNPACKED_BYTES = 200_000_000

# A number format's quoted text, escapes, padding and brackets. A % in those scales nothing.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
_UNCALCULATED = Unreadable(
    "is a formula that was never calculated; "
    "open the workbook in a spreadsheet, recalculate all of it and save it"
)
# The filters of `warnings` belong to the whole process.
_QUIET = threading.Lock()


def workbook_grids(path: Path, data: bytes, titles: Collection[str]) -> list[Grid]:
    """The visible sheets, and hidden ones among `titles`."""
    import openpyxl

    wanted = {title.strip().casefold() for title in titles}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) <= MAX_UNPACKED_BYTES:
                marks = read_marks(archive)
                with _QUIET, warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # About styles and extensions.
                    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                    return [
                        Grid(partial(_numbered, _rows(s, marks[s.title])), title=s.title)
                        for s in book.worksheets
                        if s.sheet_state == "visible" or s.title.strip().casefold() in wanted
                    ]
    except Exception as error:  # openpyxl lets its parsers' many errors through.
        raise InputError(
            f"{path} is not a readable .xlsx file ({type(error).__name__}); save it again as CSV"
        ) from None
    raise InputError(f"{path} unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB; save it as CSV")


def _numbered(rows: list[list[str]]) -> Rows:
    return enumerate(rows, start=1)


def _rows(sheet: Any, marks: Marks) -> list[list[str]]:
    sheet.reset_dimensions()  # Some writers state a range that leaves rows out.
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    width = max(map(len, rows), default=0)
    for area in marks.uncalculated:
        for row, column in _cells_in(rows, width, area):
            if rows[row][column].strip("0.%") == "":
                rows[row][column] = _UNCALCULATED
    for area in marks.merged:
        for row, column in list(_cells_in(rows, width, area))[1:]:
            if shown := rows[area.top][area.left]:
                rows[row][column] = part = Merged()
                part.shown, part.column, part.below = shown, area.left, row > area.top
            else:
                rows[row][column] = ""  # Whatever the merge hides.
    return rows


def _cells_in(rows: list[list[str]], width: int, area: Area) -> Iterator[tuple[int, int]]:
    """The places of an area within the data. Rows that end too soon are filled up."""
    end = min(area.right + 1, width)
    for row in range(area.top, min(area.bottom + 1, len(rows))):
        rows[row] += [""] * (end - len(rows[row]))
        yield from ((row, column) for column in range(area.left, end))


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.is_date:
        return f"a date ({value})"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # Spreadsheets show and keep 15 digits; the rest is binary noise.
    digits = str(value) if isinstance(value, int) else f"{value:.15g}"
    if "%" not in _LITERALS.sub("", cell.number_format).partition(";")[0]:
        return Stored(f"{Decimal(digits):f}")
    # Arithmetic on a Decimal would round to the caller's precision. Reading one never does.
    mantissa, _, power = digits.partition("e")
    return Stored(f"{Decimal(f'{mantissa}e{int(power or 0) + 2}'):f}%")
