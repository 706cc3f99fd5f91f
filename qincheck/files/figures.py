"""Numbers as spreadsheets write them. The whole file settles what a comma or a point means."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.files.sheet import Sheet
from qincheck.files.workbook import Stored
from qincheck.numeric.parsing import parse_number

_CURRENCY_WORDS = re.compile(
    "usd|eur|gbp|chf|jpy|cny|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|rub|krw|sgd|hkd|"
    r"btc|eth|(us|r|a|c|ca|hk|nz)\$|kr|zł|kč|ft|fr|rs|руб|円|元"
)
# The point of `Rs.50` ends an abbreviation. After any other letter it could be either.
_ABBREVIATION = re.compile(r"(rs|kr|fr|руб)\.", re.IGNORECASE)
_MARK_AFTER_LETTER = re.compile(r"[^\W\d][.,]\d")
# Euro, rouble, zloty, koruna and yuan signs from other code pages decode to these.
_GARBLED_SIGNS = ("ˆ", "z³", "kè", "ð", "ðóá", "û", "£¤")
_PARTS = re.compile(r"(\D*?)([.,]?\d(?:.*\d)?)(\D*)", re.ASCII | re.DOTALL)
_LOOKALIKES = str.maketrans("\xa0\u202f\u2009\u2212０１２３４５６７８９．，％", "   -0123456789.,%")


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


def read_figures(
    sheet: Sheet, counts: str | None = None
) -> tuple[dict[str, list[Fraction]], tuple[str, ...]]:
    """Every column as numbers, with notes on how they were read.

    `counts` names a column that is expected to hold whole numbers.
    """
    figures: dict[tuple[str, type], tuple[_Figure, int, str]] = {}
    for name, cells in sheet.columns.items():
        for row, cell in enumerate(cells):
            if (cell, type(cell)) not in figures:
                figures[cell, type(cell)] = _figure(sheet, row, name, cell), row, cell
    columns = {
        name: [figures[cell, type(cell)][0] for cell in cells]
        for name, cells in sheet.columns.items()
    }
    for name, column in columns.items():
        _refuse_mixed_units(sheet, name, column)
    mark, notes = _decimal_mark(sheet, list(figures.values()), columns.get(counts or "", []))
    return {name: [f.readings[mark] for f in column] for name, column in columns.items()}, notes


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
        formulas = "" if sheet.delimiter else ", or save it in a spreadsheet if it is a formula"
        raise sheet.error(row, f"the {name} is empty; fill it in, with 0 if need be{formulas}")
    text = cell.translate(_LOOKALIKES).removeprefix("'").strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if _is_accounting_zero(text):
        text = "0"
    if not text[:1].isdigit():
        text = _ABBREVIATION.sub(r"\1 ", text.lower().removeprefix(name).lstrip())
    parts = None if _MARK_AFTER_LETTER.search(text) else _PARTS.fullmatch(text)
    sign, unit = _sign_and_unit(parts[1], parts[3]) if parts else (1, "")
    try:
        if parts and _is_unit(unit, sheet.legacy_encoding):
            readings = _readings(parts[2], name, settled=isinstance(cell, Stored))
            if readings:
                return _Figure({mark: sign * value for mark, value in readings.items()}, unit)
    except InputError as error:
        raise sheet.error(row, str(error)) from None
    remedy = "write one like 10, 0.25 or 1/4" if name == "reward" else "write a whole one, like 2"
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


def _is_unit(unit: str, legacy_encoding: bool) -> bool:
    # Japanese Windows keeps the yen sign where others have the backslash.
    if unit in ("", "%", "\\") or _CURRENCY_WORDS.fullmatch(unit):
        return True
    if legacy_encoding and unit in _GARBLED_SIGNS:
        return True
    return len(unit) == 1 and unicodedata.category(unit) == "Sc"


def _readings(text: str, name: str, settled: bool) -> dict[str, Fraction]:
    if settled or re.fullmatch(r"\d+(?: ?/ ?\d+)?", text, re.ASCII):
        return dict.fromkeys(_CONVENTIONS, parse_number(text, name))
    readings = {}
    for mark, pattern in _CONVENTIONS.items():
        if match := pattern.fullmatch(text):
            whole, decimals = re.sub(r"\D", "", match["whole"]) or "0", match["decimals"] or ""
            readings[mark] = parse_number(f"{whole}.{decimals}{match['power'] or ''}", name)
    return readings


def _refuse_mixed_units(sheet: Sheet, name: str, column: list[_Figure]) -> None:
    first_row: dict[str, int] = {}
    for row, figure in enumerate(column):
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
            f"{name} {quoted(cells[other])} is not in the unit of {quoted(cells[one])} on line "
            f"{sheet.lines[one]}; use one unit throughout",
        )


def _decimal_mark(
    sheet: Sheet, figures: list[tuple[_Figure, int, str]], counts: list[_Figure]
) -> tuple[str, tuple[str, ...]]:
    settled_by: dict[str, tuple[int, str]] = {}
    for figure, row, cell in figures:
        if len(figure.readings) == 1:
            settled_by.setdefault(next(iter(figure.readings)), (row, cell))
    if len(settled_by) > 1:
        (first_row, first), (row, cell) = sorted(settled_by.values())
        raise sheet.error(
            row,
            f"{quoted(cell)} and {quoted(first)} on line {sheet.lines[first_row]} use different "
            "decimal marks; use one throughout",
        )
    doubtful = [(row, cell) for f, row, cell in figures if len(set(f.readings.values())) > 1]
    if settled_by or not doubtful:
        return next(iter(settled_by), "."), ()
    row, cell = doubtful[0]
    whole = [m for m in _CONVENTIONS if all(f.readings[m].denominator == 1 for f in counts)]
    if len(whole) == 1:
        return whole[0], (f"{sheet.path}: {quoted(cell)} was read as a whole number.",)
    if sheet.delimiter == "," and not counts and all("," not in cell for _, cell in doubtful):
        return ".", (f"{sheet.path}: the point in {quoted(cell)} was read as a decimal point.",)
    raise sheet.error(
        row,
        f"{quoted(cell)} is ambiguous: its mark may be a decimal mark or a thousands separator; "
        "write it without a separator, or with two or four decimals",
    )
