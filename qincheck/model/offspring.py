"""The distribution of a node's number of children."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import qincheck
from qincheck.errors import InputError, quoted, unknown
from qincheck.model.families import FAMILIES, MAX_DEGREE, MAX_OFFSPRING_BITS, too_fine
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import exact_text


class Offspring(tuple[Fraction, ...]):
    """c_0, c_1, ...: the chance of each number of children, without trailing zeros."""

    text: str = ""
    """What to type to get this distribution again."""
    note: str = ""
    """How it was truncated, rounded or counted, if it was."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    @property
    def degree(self) -> int:
        """The most children that a node can have."""
        return len(self) - 1

    @cached_property
    def mean(self) -> Fraction:
        return sum((children * chance for children, chance in enumerate(self)), Fraction(0))

    @cached_property
    def family_sizes(self) -> tuple[int, ...]:
        """The numbers of children, above zero, that occur."""
        return tuple(children for children, chance in enumerate(self) if children and chance)

    @cached_property
    def denominator(self) -> int:
        return math.lcm(*(chance.denominator for chance in self))

    @property
    def is_chain(self) -> bool:
        return self.degree == 1 and not self[0]


def parse_offspring(value: object) -> Offspring:
    """A list of chances, a family such as `binomial:2,3/4`, or a file.

    A path is handed to the public `read_offspring`, so that no value here knows a file format.
    """
    if isinstance(value, Offspring):
        return value
    if isinstance(value, os.PathLike):
        return qincheck.read_offspring(value)
    if isinstance(value, str):
        return _from_text(value.strip())
    if isinstance(value, Iterable):
        return offspring_from(value)
    raise InputError(f"offspring {quoted(value)} is not a list; write one like 1/4,1/4,1/2")


def names_a_file(text: str) -> bool:
    """Whether `text` is neither a family nor a list of numbers, and looks like a path."""
    if text.partition(":")[0].strip().lower() in FAMILIES:
        return False
    return os.path.isfile(text) or Path(text).suffix[1:].isalpha()


def _from_text(text: str) -> Offspring:
    if names_a_file(text):
        return qincheck.read_offspring(text)
    name, _, arguments = text.partition(":")
    if name.strip().lower() in FAMILIES:
        family = FAMILIES[name.strip().lower()]
        chances, note = family.chances(text, arguments.split(",") if arguments else [])
        return offspring_from(chances, text, note)
    if text[:1].isalpha() and "," not in name:
        raise unknown("offspring family", name, FAMILIES)
    if text.isdigit() and text.lstrip("0") not in ("", "1"):
        raise InputError(
            f"offspring {quoted(text)} is not a list of chances; "
            "write regular:3 for three children each, or poisson:3 for three on average"
        )
    return offspring_from(text.split(","))


def offspring_from(values: Iterable[object], text: str = "", note: str = "") -> Offspring:
    chances: list[Fraction] = []
    denominator = 1
    for children, value in enumerate(values):
        if children > MAX_DEGREE:
            raise InputError(f"offspring lists too many chances; the limit is c_{MAX_DEGREE}")
        chances.append(parse_number(value, f"offspring chance c_{children}"))
        if chances[-1] < 0:
            raise InputError(
                f"offspring chance c_{children} = {quoted(value)} is negative; use 0 or more"
            )
        denominator = math.lcm(denominator, chances[-1].denominator)
        if denominator.bit_length() > MAX_OFFSPRING_BITS:
            raise too_fine(text or value)
    while len(chances) > 1 and chances[-1] == 0:
        chances.pop()
    text = text or ("chain" if chances == [0, 1] else ",".join(map(exact_text, chances)))
    if (total := sum(chances)) != 1:
        raise InputError(
            f"offspring chances {quoted(text)} sum to {quoted(exact_text(total))}; "
            "make them sum to exactly 1, with fractions such as 1/3 if need be"
        )
    if len(chances) == 1:
        raise InputError(
            f"offspring {quoted(text)} gives no children at all; "
            "give some chance to one child or more, as in 1/4,1/4,1/2"
        )
    offspring = Offspring(chances)
    offspring.text, offspring.note = text, note
    return offspring
