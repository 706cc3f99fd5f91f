"""The result file: CSV or JSON Lines, one row to a line, so that a stopped sweep can go on."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qincheck.errors import InputError
from qincheck.files.output import as_spreadsheet_text, replacing, require_writable
from qincheck.files.text import decode, read_bytes
from qincheck.paths.sweeping.rows import COLUMNS, FORMAT, Row, key_of

_MAX_BYTES = 4_000_000_000
_WHOLE = ("depth", "level", "fakes", "format")
_FLAGS = ("holder", "withholds")


class Store:
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in (".csv", ".jsonl", ".ndjson"):
            raise InputError(f"cannot tell the format of {path}; end its name in .csv or .jsonl")
        require_writable(path)
        self.path = path
        self._is_csv = path.suffix.lower() == ".csv"
        self._header = _csv_line(COLUMNS) if self._is_csv else ""

    def read(self) -> dict[str, Row]:
        """The rows so far, by cell. A last line that was cut off in writing is left out."""
        if not self.path.exists():
            return {}
        text, _ = decode(self.path, read_bytes(self.path, _MAX_BYTES))
        text = text.replace("\r\n", "\n")
        if text and not text.startswith(self._header or '{"mechanism"'):
            raise self._foreign("it is not a sweep's file as qincheck wrote it")
        lines = text.split("\n")
        rows: dict[str, Row] = {}
        for number, line in enumerate(lines, start=1):
            if not line.strip() or (self._is_csv and number == 1):
                continue
            if (row := self._parsed(line)) is not None:
                rows[key_of(row)] = row
            elif number < len(lines):
                raise self._foreign(f"line {number} is not a row of format {FORMAT}")
        return rows

    def rewrite(self, rows: Iterable[Row]) -> None:
        with replacing(self.path) as file:
            file.write(self._header)
            file.writelines(map(self._line, rows))

    @contextmanager
    def appending(self) -> Iterator[Callable[[Row], object]]:
        with self.path.open("ab", buffering=0) as file:
            yield lambda row: file.write(self._line(row).encode(errors="replace"))

    def _line(self, row: Row) -> str:
        if not self._is_csv:
            return json.dumps(row) + "\n"
        return _csv_line(_to_csv(row[column]) for column in COLUMNS)

    def _parsed(self, line: str) -> Row | None:
        try:
            if self._is_csv:
                csv.field_size_limit(max(csv.field_size_limit(), len(line)))
                cells = zip(COLUMNS, next(csv.reader([line])), strict=True)
                row = {column: _from_csv(column, text) for column, text in cells}
            else:
                row = json.loads(line)
            return row if set(row) == set(COLUMNS) and row["format"] == FORMAT else None
        except (ValueError, TypeError, csv.Error):
            return None

    def _foreign(self, why: str) -> InputError:
        return InputError(f"cannot resume {self.path}: {why}; remove it or choose another --output")


def _csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _to_csv(value: str | int | bool | None) -> str:
    if isinstance(value, str):
        return as_spreadsheet_text(" ".join(value.splitlines()))
    return "" if value is None else str(value).lower()


def _from_csv(column: str, text: str) -> str | int | bool | None:
    if not text:
        return None
    if column in _FLAGS:
        return text.lower() == "true"
    return int(text) if column in _WHOLE else text.removeprefix("'")
