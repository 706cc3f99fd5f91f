"""Ranges of numbers, written `3..12`, or `0..<1` to leave the upper end out."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.numeric.parsing import parse_number

_PARENT_FOLDER = re.compile(r"\.\.[/\\]")


@dataclass(frozen=True)
class Range:
    low: Fraction
    high: Fraction
    open_high: bool = False

    def __contains__(self, value: Fraction) -> bool:
        return self.low <= value and (value < self.high if self.open_high else value <= self.high)


def is_range(value: object) -> bool:
    if not isinstance(value, str):
        return isinstance(value, Range | range)
    return ".." in value and not _PARENT_FOLDER.search(value)


def parse_range(value: object, name: str) -> Range:
    """A range from text, a pair or a Python `range`. One number is a range of one value."""
    if isinstance(value, Range):
        return value
    ends: tuple[object, ...] = (value, value)
    open_high = False
    if isinstance(value, range) and value.step == 1:
        ends = (value.start, value.stop - 1)
    elif isinstance(value, tuple | list) and len(value) == 2:
        ends = tuple(value)
    elif isinstance(value, str) and ".." in value:
        low, _, high = value.partition("..")
        open_high = high.startswith("<")
        ends = (low, high.removeprefix("<"))
        if not all(ends) or high.startswith("."):
            raise InputError(f"{name} range {quoted(value)} needs two ends; write it like 3..12")
    elif isinstance(value, str) and re.fullmatch(r"[\d.]+ ?[-:] ?[\d.]+", value):
        raise InputError(f"{name} {quoted(value)} is not a number or a range; write it like 3..12")
    span = Range(parse_number(ends[0], name), parse_number(ends[1], name), open_high)
    if span.low not in span:
        raise InputError(f"{name} range {quoted(value)} is empty; put the lower end first")
    return span
