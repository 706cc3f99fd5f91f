"""Noticing a row whose cells have moved, as after an unquoted `1,000` or `Smith, Ann`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.headers import Header
from qincheck.files.vocabulary import squashed

NAMES = ("member", "referrer")

_DIGITS = re.compile(r"\d[\d.]*\D*")
_THOUSANDS = re.compile(r"\D*[1-9]\d{0,2}")
_GROUP = re.compile(r"\d{3}(\.\d+)?\D{0,4}")
_FOR_WORDS = re.compile(r"(note|comment|remark|description|label|name|status|condition)s?|")
_QUOTE_IT = "put a number that holds a comma in quotes"


class Widths:
    """Watches the rows that are not as wide as the header's last name."""

    def __init__(self, path: Path, header: Header) -> None:
        self._path, self._header = path, header
        self._places = header.match.places
        last = max((at for at, cell in enumerate(header.cells) if cell.strip()), default=None)
        self.named = len(header.cells) if last is None else max(last, *self._places.values()) + 1
        self.of_line: dict[int, int] = {}
        self._spare_line = 0

    def check(self, line: int, row: list[str]) -> None:
        self.of_line[line] = len(row)
        header, grid = self._header, self._header.grid
        if grid.spaced:
            # Nothing marks an empty cell, so only a last one of two can be told to be missing.
            if len(row) > self.named or self.named > 2:
                raise self._error(
                    line,
                    f"has {len(row)} cells between spaces, and the header {self.named}; "
                    "fill in empty cells and quote those with a space, or use commas",
                )
        elif len(row) > self.named and grid.delimiter:
            if grid.delimiter == "," and self._splits_a_number(row):
                raise self._error(line, f"has more cells than the header; {_QUOTE_IT}")
            if any(map(str.strip, row[len(header.cells) :])):
                if not header.match.exact:
                    raise self._too_wide(line)
                self._spare_line = self._spare_line or line

    def finish(self, rows: int) -> list[str]:
        """Notes on the odd rows, given how many rows there were in all."""
        header = self._header
        if not header.grid.delimiter or not self.of_line:
            return []
        if self._spare_line:
            return [
                f"{self._path}: cells past the header were ignored, from line {self._spare_line}."
            ]
        if header.match.exact or header.grid.spaced:
            return []
        narrowest = min(*self.of_line.values(), self.named if len(self.of_line) < rows else 2**31)
        last = max(self._places.values())
        for line, width in self.of_line.items():
            if width > max(len(header.cells), narrowest):
                raise self._too_wide(line)
        if short := next((line for line, width in self.of_line.items() if width <= last), 0):
            return [
                f"{self._path}: cells missing from a row were taken as empty, from line {short}."
            ]
        return []

    def refuse_spills(
        self, place: int, lines: Sequence[int], cells: Sequence[str], spares: Sequence[str]
    ) -> None:
        """The thousands of an unquoted `1,000` may fill a spare column, and leave no trace."""
        text = self._header.grid.lines
        suspects = [
            row
            for row, spare in enumerate(spares)
            if _GROUP.fullmatch(spare)
            and _THOUSANDS.fullmatch(cells[row])
            and f"{cells[row]},{spare}" in text[lines[row] - 1]
        ]
        if not suspects:
            return
        widths = [self.of_line.get(line, self.named) for line in lines]
        narrowest = min(widths)
        others = list(filter(None, map(spares.__getitem__, set(range(len(spares))) - {*suspects})))
        numbers = [spare for spare in others if _DIGITS.fullmatch(spare)]
        padded = any(re.match(r"0\d", number) for number in numbers)
        heading = self._header.cells[place + 1]
        for_words = bool(others) or (
            any(self._header.cells) and _FOR_WORDS.fullmatch(squashed(heading))
        )
        for row in suspects:
            if widths[row] > narrowest:  # A spreadsheet writes all as wide; a person need not.
                raise self._error(lines[row], f"has more cells than other rows; {_QUOTE_IT}")
            if (spares[row][0] == "0" and not padded) or (for_words and not numbers):
                raise self._error(
                    lines[row],
                    f"may hold the number {cells[row]},{spares[row]}, running on into "
                    f"{self._header.column(place + 1)}; {_QUOTE_IT}, or else that column's cell",
                )

    def _splits_a_number(self, row: list[str]) -> bool:
        for role, place in self._places.items():
            after = row[place + 1].strip()
            shifted = len(row) > len(self._header.cells) or place + 1 >= self.named
            spills = place + 1 not in self._places.values() or any(row[self.named :])
            number = _GROUP if role in NAMES else _DIGITS
            if shifted and spills and row[place][-1:].isdigit() and number.fullmatch(after):
                return True
        return False

    def _too_wide(self, line: int) -> InputError:
        than = "the header" if any(self._header.cells) else "other rows"
        return self._error(
            line, f"has more cells than {than}; put a cell that holds the separator in quotes"
        )

    def _error(self, line: int, problem: str) -> InputError:
        text = self._header.grid.lines[line - 1].strip()
        return InputError(f"{self._path}, line {line}: {quoted(text)} {problem}")
