"""Numbers as spreadsheets write them. The whole file settles what a comma or a point means."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.files.grid import Stored
from qincheck.files.sheet import Sheet
from qincheck.files.units import ABBREVIATION, TIER_LABEL, is_unit, shown_unit
from qincheck.numeric.parsing import parse_number

_MARK_AFTER_LETTER = re.compile(r"[^\W\d][.,]\d")
_PARTS = re.compile(r"(\D*?)([.,]?\d(?:.*\d)?)(\D*)", re.ASCII | re.DOTALL)
_LOOKALIKES = str.maketrans("\xa0\u202f\u2009\u2212０１２３４５６７８９．，％", "   -0123456789.,%")
_ONES = str.maketrans("023456789", "1" * 9)
_NOT_DIGITS = bytes(set(range(1, 256)) - set(b"0123456789"))
# A shape whose digits do not simply make up its value.
_IRREGULAR = re.compile(r"1[eE][+-]?1|/|(?!1)\d|.{100}", re.DOTALL)
_REMEDIES = {
    "reward": "write one like 10, 0.25 or 1/4",
    "stake": "write one like 10 or 0.25, or name another column with --columns stake=HEADER",
}


def _pattern(point: str, group: str) -> re.Pattern[str]:
    mark = f"[{group} '\u2019]"
    thousands = rf"[1-9]\d{{0,2}}(?P<a>{mark})\d{{3}}(?:(?P=a)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?P<b>{mark})(?:\d\d(?P=b))+\d{{3}}"
    whole, rest = rf"(?P<whole>{thousands}|{lakhs}|\d*)", r"(?P<power>[eE][+-]?\d+)?"
    return re.compile(rf"{whole}(?:[{point}](?P<decimals>\d+))?{rest}", re.ASCII)


# By decimal mark.
_CONVENTIONS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@dataclass(frozen=True)
class _Figure:
    readings: dict[str, Fraction]
    """The value under each decimal mark that makes sense of it."""
    unit: str


@dataclass(frozen=True)
class Figures:
    columns: dict[str, list[Fraction]]
    units: dict[str, str]
    """Each column's, as it should be shown."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Column:
    """Cells that differ only in their digits are read alike, so only the first is parsed."""

    firsts: dict[int, _Figure]
    """By row."""
    like: list[int]
    """For each row, the first row of its shape."""
    digits: list[bytes]

    def values(self, mark: str) -> list[Fraction]:
        read = {row: figure.readings[mark] for row, figure in self.firsts.items()}
        digits, scales = self.digits, {}
        for row in {first for row, first in enumerate(self.like) if digits[row] != digits[first]}:
            scales[row] = (read[row] / int(digits[row])).as_integer_ratio()
        return [
            read[first]
            if number == digits[first]
            else Fraction(int(number) * scales[first][0], scales[first][1])
            for first, number in zip(self.like, digits, strict=True)
        ]


def read_figures(sheet: Sheet, counts: str = "") -> Figures:
    """Every column as numbers. `counts` names one that is expected to hold whole numbers."""
    columns = {name: _column(sheet, name) for name in sheet.columns}
    units = {name: _unit(sheet, name, column) for name, column in columns.items()}
    figures = [
        (figure, row, sheet.columns[name][row])
        for name, column in columns.items()
        for row, figure in column.firsts.items()
    ]
    mark, notes = _decimal_mark(sheet, figures, columns.get(counts))
    return Figures({name: column.values(mark) for name, column in columns.items()}, units, notes)


def _column(sheet: Sheet, name: str) -> _Column:
    cells = sheet.columns[name]
    text = "\0".join(cells)
    if text.count("\0") >= len(cells):
        row = next(row for row, cell in enumerate(cells) if "\0" in cell)
        raise sheet.error(row, f"{name} {quoted(cells[row])} is not a number; write one like 2")
    shapes = text.translate(_ONES).split("\0")
    digits = text.encode("ascii", "ignore").translate(None, _NOT_DIGITS).split(b"\0")
    irregular = set(filter(_IRREGULAR.search, set(shapes)))
    first_rows: dict[tuple[str, type, bool], int] = {}
    like = []
    for row, (cell, shape, number) in enumerate(zip(cells, shapes, digits, strict=True)):
        # No thousands start with 0, and a plain zero needs no unit.
        alone = shape in irregular or not number.strip(b"0")
        key = (cell if alone else shape, type(cell), number < b"1")
        like.append(first_rows.setdefault(key, row))
    firsts = {row: _figure(sheet, row, name, cells[row]) for row in first_rows.values()}
    return _Column(firsts, like, digits)


def whole_numbers(
    sheet: Sheet, name: str, values: list[Fraction], low: int, high: int
) -> list[int]:
    for row, value in enumerate(values):
        if value.denominator != 1 or not low <= value.numerator <= high:
            cell = quoted(sheet.columns[name][row])
            raise sheet.error(row, f"{name} {cell} must be a whole number from {low} to {high}")
    return [value.numerator for value in values]


def _figure(sheet: Sheet, row: int, name: str, cell: str) -> _Figure:
    if not cell:
        raise sheet.error(row, f"the {name} is empty; fill it in, with 0 if need be")
    text = cell.translate(_LOOKALIKES).removeprefix("'").strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if text.startswith("**") and text.endswith("**"):  # Bold, in a table from Markdown.
        text = text[2:-2]
    if name in ("tier", "level") and (label := TIER_LABEL.fullmatch(text)):
        text = label["number"] or label["ordinal"]
    if _is_accounting_zero(text):
        text = "0"
    if not text[:1].isdigit():
        text = ABBREVIATION.sub(r"\1 ", text.lower().removeprefix(name).lstrip())
    parts = None if _MARK_AFTER_LETTER.search(text) else _PARTS.fullmatch(text)
    sign, unit = _sign_and_unit(parts[1], parts[3]) if parts else (1, "")
    try:
        if parts and is_unit(unit, sheet.legacy_encoding):
            readings = _readings(parts[2], name, settled=isinstance(cell, Stored))
            if readings:
                return _Figure({mark: sign * value for mark, value in readings.items()}, unit)
    except InputError as error:
        raise sheet.error(row, str(error)) from None
    remedy = _REMEDIES.get(name, "write a whole one, like 2")
    if sheet.legacy_encoding and not cell.isascii():
        remedy = "if it looks garbled here, save the file as CSV UTF-8"
    raise sheet.error(row, f"{name} {quoted(cell)} is not a number; {remedy}")


def _is_accounting_zero(text: str) -> bool:
    unit = text.replace("-", "", 1).strip()
    return "-" in text and len(unit) == 1 and unicodedata.category(unit) == "Sc"


def _sign_and_unit(before: str, after: str) -> tuple[int, str]:
    rest = (before + after).replace(" ", "").lower()
    if "(" in before and ")" in after:
        return -1, rest.replace("(", "", 1).replace(")", "", 1)
    if "-" in before or after.strip() == "-":
        return -1, rest.replace("-", "", 1)
    return 1, rest.replace("+", "", "+" in before).removesuffix(".")


def _readings(text: str, name: str, settled: bool) -> dict[str, Fraction]:
    if settled or re.fullmatch(r"\d+(?: ?/ ?\d+)?", text, re.ASCII):
        return dict.fromkeys(_CONVENTIONS, parse_number(text, name))
    readings = {}
    for mark, pattern in _CONVENTIONS.items():
        if match := pattern.fullmatch(text):
            whole, decimals = re.sub(r"\D", "", match["whole"]) or "0", match["decimals"] or ""
            readings[mark] = parse_number(f"{whole}.{decimals}{match['power'] or ''}", name)
    return readings


def _unit(sheet: Sheet, name: str, column: _Column) -> str:
    first_row: dict[str, int] = {}
    for row, figure in column.firsts.items():
        if figure.unit not in first_row and any(figure.readings.values()):
            first_row[figure.unit] = row
    # A bare number beside $5 is dollars; beside 5% or 5¢ it may be a hundred of those.
    if first_row.keys().isdisjoint("%¢"):
        first_row.pop("", None)
    if len(first_row) > 1:
        one, other, *_ = first_row.values()
        cells = sheet.columns[name]
        raise sheet.error(
            other,
            f"{name} {quoted(cells[other])} is not in the unit of {quoted(cells[one])} on "
            f"{sheet.at(one)}; use one unit throughout",
        )
    return shown_unit(next(iter(first_row), ""), sheet.heading(name), sheet.legacy_encoding)


def _decimal_mark(
    sheet: Sheet, figures: list[tuple[_Figure, int, str]], counts: _Column | None
) -> tuple[str, tuple[str, ...]]:
    settled_by: dict[str, tuple[int, str]] = {}
    for figure, row, cell in figures:
        if len(figure.readings) == 1:
            settled_by.setdefault(next(iter(figure.readings)), (row, cell))
    if len(settled_by) > 1:
        (first_row, first), (row, cell) = sorted(settled_by.values())
        raise sheet.error(
            row,
            f"{quoted(cell)} and {quoted(first)} on {sheet.at(first_row)} use different "
            "decimal marks; use one throughout",
        )
    doubtful = [(row, cell) for f, row, cell in figures if len(set(f.readings.values())) > 1]
    if settled_by or not doubtful:
        return next(iter(settled_by), "."), ()
    row, cell = doubtful[0]
    whole = [
        m for m in _CONVENTIONS if counts and all(v.denominator == 1 for v in counts.values(m))
    ]
    if len(whole) == 1:
        return whole[0], (f"{sheet.path}: {quoted(cell)} was read as a whole number.",)
    if (
        sheet.header.grid.delimiter == ","
        and not counts
        and all("," not in cell for _, cell in doubtful)
    ):
        return ".", (f"{sheet.path}: the point in {quoted(cell)} was read as a decimal point.",)
    raise sheet.error(
        row,
        f"{quoted(cell)} is ambiguous: its mark may be a decimal mark or a thousands separator; "
        "write it without a separator, or with two or four decimals",
    )
