"""Members' names: which are one name, and which are no name at all."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal

_NOBODY = {
    *("", "na", "n/a", "<na>", "null", "(null)", "\\n", "none", "nan", "undefined", "false"),
    *("-", "--", "–", "—", "-1", "seed"),
}
USUAL_MARKS = sorted(
    {spelt(mark) for mark in _NOBODY - {""} for spelt in (str.lower, str.upper, str.title)}
    | {"NaN", "0x" + "0" * 40}
)
_ZERO_ADDRESS = re.compile(r"0x0+|0{8}(-0{4}){3}-0{12}|0{32,}")
# A column of numbers with a gap in it is exported as 7.0, beside the other column's 7.
_FLOAT = re.compile(r"-?\d+\.00?|-?\d(\.\d{1,30})?e\+\d\d", re.ASCII)
_NUMBER = re.compile(r"'?\d+|\d{1,3}([,. '’\xa0\u202f]\d{3})+", re.ASCII)
_CASELESS = re.compile(r"0x[0-9a-f]+|[0-9a-f-]{32,}|\S+@\S+\.\S+")


def means_nobody(name: str) -> bool:
    return name.lower() in _NOBODY or bool(_ZERO_ADDRESS.fullmatch(name.lower()))


def normal_names(names: list[str]) -> list[str]:
    text = "\n".join(names) + "\n"
    if text.isascii() and not any(mark in text for mark in (".0\n", ".00\n", "e+")):
        return names
    return list(map(normal_name, names))


def normal_name(name: str) -> str:
    if not name.isascii():
        return unicodedata.normalize("NFC", name)
    if not _FLOAT.fullmatch(name):
        return name
    if "e" not in name:
        return name.partition(".")[0]
    whole, denominator = Decimal(name).as_integer_ratio()
    return str(whole) if denominator == 1 else name


def loosely(name: str) -> str:
    """The name without what a spreadsheet or a typist may change: case, zeros and spacing."""
    if name.isdigit():
        return name.lstrip("0") or "0"
    if not name[:1].isalpha() and _NUMBER.fullmatch(name):
        return re.sub(r"\D", "", name).lstrip("0") or "0"
    return " ".join(name.casefold().split())


def is_one_id(loose: str) -> bool:
    """Whether all its spellings are surely one: a number, an address or an email."""
    return loose.isdigit() or bool(_CASELESS.fullmatch(loose))
