"""The sheets of an .xlsx file, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from qincheck.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000

# A number format's quoted text, escapes, padding and brackets. A % in those scales nothing.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')


class Stored(str):
    """A number that the workbook holds as a number, so that its point is a decimal point."""


def read_workbook(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # About styles and extensions that we do not read.
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
                return {sheet.title: list(_rows(sheet)) for sheet in visible}
    except Exception as error:  # openpyxl lets its parsers' many errors through.
        raise InputError(
            f"{path} is not a readable .xlsx file ({type(error).__name__}); save it again as CSV"
        ) from None
    raise InputError(f"{path} unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB; save it as CSV")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some writers state a range that leaves rows out.
    for row in sheet.iter_rows():
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.is_date:
        return f"a date ({value})"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # Spreadsheets show and keep 15 digits; the rest is binary noise.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if "%" in _LITERALS.sub("", cell.number_format).partition(";")[0]:
        return Stored(f"{number.scaleb(2):f}%")
    return Stored(f"{number:f}")
