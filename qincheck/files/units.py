"""What may stand around a number: a currency, a percent sign, or the word for a tier."""

from __future__ import annotations

import re
import unicodedata

# The point of `Rs.50` ends an abbreviation. After any other letter it could be either.
ABBREVIATION = re.compile(r"(rs|kr|fr|руб)\.", re.IGNORECASE)
_TIER = "(?:tier|level|lvl|lv|generation|gen|line|l|t|g)"
TIER_LABEL = re.compile(
    rf"(?:{_TIER}?[ #]*|{_TIER}[ ._:#-]+)(?P<number>\d+)(?: ?\([^\d()]*\))?"
    rf"|(?P<ordinal>\d+)(?:st|nd|rd|th)(?:[ -]{_TIER})?",
    re.IGNORECASE | re.ASCII,
)

_CODES = re.compile(
    "usd|eur|gbp|chf|jpy|cny|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|rub|krw|sgd|hkd|"
    r"btc|eth|usdt|usdc|(us|r|a|c|ca|hk|nz)\$"
)
# Japanese Windows keeps the yen sign where others have the backslash.
_WORDS = {word.lower(): word for word in ("kr", "zł", "Kč", "Ft", "Fr", "Rs", "руб", "円", "元")}
_WORDS["\\"] = "¥"
# Signs from other code pages decode to these.
_GARBLED = {"ˆ": "€", "z³": "zł", "kè": "Kč", "ð": "руб", "ðóá": "руб", "û": "₽", "£¤": "¥"}
_PARTS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])\$?|\S")


def is_unit(unit: str, legacy_encoding: bool) -> bool:
    """`unit` is in lower case."""
    if unit in ("", "%") or unit in _WORDS or _CODES.fullmatch(unit):
        return True
    if legacy_encoding and unit in _GARBLED:
        return True
    return len(unit) == 1 and unicodedata.category(unit) == "Sc"


def shown_unit(unit: str, heading: str, legacy_encoding: bool) -> str:
    """The cells' unit as people write it, or else that of a header such as `Reward (%)`."""
    if not unit:
        parts = [part.lower() for part in _PARTS.findall(heading)]
        parts = ["%" if part in ("percent", "percentage", "pct") else part for part in parts]
        units = {part for part in parts if part != "\\" and is_unit(part, legacy_encoding=False)}
        unit = "%" if "%" in units else units.pop() if len(units) == 1 else ""
    if legacy_encoding and unit in _GARBLED:
        return _GARBLED[unit]
    return _WORDS.get(unit, unit.upper())


def looks_like_a_figure(cell: str) -> bool:
    letters = re.sub(r"[\d\W]|(?<=\d)e(?=[+-]?\d)", "", cell.lower())
    has_digits = any(map(str.isdigit, cell))
    return has_digits and (is_unit(letters, True) or bool(TIER_LABEL.fullmatch(cell.strip("*"))))
