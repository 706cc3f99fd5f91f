"""The distribution of a node's number of children."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import qincheck
from qincheck.errors import InputError, quoted, unknown
from qincheck.model.families import FAMILIES, MAX_DEGREE, MAX_OFFSPRING_BITS, too_fine
from qincheck.numeric.parsing import parse_number, parse_whole
from qincheck.numeric.quantity import exact_text

MAX_CHILDREN = 100_000

_ZERO = Fraction(0)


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
        # The same as the tuple's own, since a whole zero hashes alike, and far sooner.
        return hash(tuple(_filled(self.terms, 0)))

    def __reduce__(self) -> tuple[object, ...]:
        return _from_terms, (self.terms, self.text, self.note)

    def __repr__(self) -> str:
        return super().__repr__() if self.degree <= MAX_DEGREE else f"<Offspring {self.text}>"

    @cached_property
    def terms(self) -> tuple[tuple[int, Fraction], ...]:
        """(children, chance) for each number of children that occurs, fewest first."""
        return tuple((children, chance) for children, chance in enumerate(self) if chance)

    @property
    def degree(self) -> int:
        """The most children that a node can have."""
        return len(self) - 1

    @cached_property
    def mean(self) -> Fraction:
        return sum((children * chance for children, chance in self.terms), _ZERO)

    @cached_property
    def family_sizes(self) -> tuple[int, ...]:
        """The numbers of children, above zero, that occur."""
        return tuple(children for children, _ in self.terms if children)

    @cached_property
    def denominator(self) -> int:
        return math.lcm(*(chance.denominator for _, chance in self.terms))

    @property
    def is_chain(self) -> bool:
        return self.degree == 1 and not self[0]


def parse_offspring(value: object) -> Offspring:
    """A list of chances, counts such as `0:83,1:70,3745:1`, a family or a file.

    A path is handed to the public `read_offspring`, so that no value here knows a file format.
    """
    if isinstance(value, Offspring):
        return value
    if isinstance(value, os.PathLike):
        return qincheck.read_offspring(value)
    if isinstance(value, str):
        return _from_text(value.strip())
    if isinstance(value, Mapping):
        return offspring_from_counts(value)
    if isinstance(value, Iterable):
        return offspring_from(value)
    _refuse_a_mean(value)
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
    if ":" in text:
        counted = offspring_from_counts(_counts(text))
        return _from_terms(counted.terms, text, "")
    _refuse_a_mean(text)
    return offspring_from(text.split(","))


def _counts(text: str) -> dict[int, Fraction]:
    counts = {}
    for pair in text.split(","):
        size, colon, weight = pair.partition(":")
        if not colon:
            raise InputError(
                f"offspring {quoted(text)} mixes chances and counts; "
                "write children:count throughout, as in 0:83,1:70,5:1"
            )
        children = parse_whole(size.strip(), "number of children", 0, MAX_CHILDREN)
        if children in counts:
            raise InputError(f"offspring {quoted(text)} counts {children} twice; keep one count")
        counts[children] = parse_number(weight, f"the count for {children} children")
    return counts


def _refuse_a_mean(value: object) -> None:
    """People give the average number of children where the chances are wanted."""
    try:
        mean = parse_number(value, "offspring")
    except InputError:
        return
    if mean > 0 and mean != 1:
        text = quoted(value, 20)[1:-1]
        each = f"regular:{text} for that many children each, or " * (mean.denominator == 1)
        raise InputError(
            f"offspring {quoted(value)} is not a list of chances; "
            f"write {each}poisson:{text} for that many on average"
        )


def offspring_from_counts(counts: Mapping[int, Fraction | int], note: str = "") -> Offspring:
    """The distribution in proportion to how many members have each number of children."""
    weights = {}
    for size, count in counts.items():
        children = parse_whole(size, "number of children", 0, MAX_CHILDREN)
        weights[children] = _not_negative(count, f"the count for {children} children")
    _require_short(weights.values(), "counts")
    if not (total := sum(weights.values())):
        raise InputError("the offspring counts nobody; give at least one count above 0")
    return _checked([(size, weights[size] / total) for size in sorted(weights)], "", note)


def offspring_from(values: Iterable[object], text: str = "", note: str = "") -> Offspring:
    terms = []
    for children, value in enumerate(values):
        if children > MAX_CHILDREN:
            raise InputError(f"offspring lists too many chances; the limit is c_{MAX_CHILDREN}")
        terms.append((children, _not_negative(value, f"offspring chance c_{children}")))
    return _checked(terms, text, note)


def _not_negative(value: object, name: str) -> Fraction:
    number = parse_number(value, name)
    if number < 0:
        raise InputError(f"{name} = {quoted(value)} is negative; use 0 or more")
    return number


def _require_short(numbers: Iterable[Fraction], text: str) -> None:
    denominator = 1
    for number in numbers:
        denominator = math.lcm(denominator, number.denominator)
        if denominator.bit_length() > MAX_OFFSPRING_BITS:
            raise too_fine(text or exact_text(number))


def _checked(terms: list[tuple[int, Fraction]], text: str, note: str) -> Offspring:
    terms = [(children, chance) for children, chance in terms if chance] or [(0, _ZERO)]
    _require_short((chance for _, chance in terms), text)
    offspring = _from_terms(tuple(terms), text, note)
    total = sum(chance for _, chance in terms)
    offspring.text = text or _text(offspring, total == 1)
    if total != 1:
        raise InputError(
            f"offspring chances {quoted(offspring.text)} sum to {quoted(exact_text(total))}; "
            "make them sum to exactly 1, with fractions such as 1/3 if need be"
        )
    if not offspring.degree:
        raise InputError(
            f"offspring {quoted(offspring.text)} gives no children at all; "
            "give some chance to one child or more, as in 1/4,1/4,1/2"
        )
    return offspring


def _text(offspring: Offspring, sums_to_one: bool) -> str:
    if offspring.degree > MAX_DEGREE and sums_to_one:
        scale = offspring.denominator
        return ",".join(f"{size}:{exact_text(c * scale)}" for size, c in offspring.terms)
    # Sweep files know a setting by this text, so it must never change.
    return "chain" if offspring == (_ZERO, Fraction(1)) else ",".join(map(exact_text, offspring))


def _from_terms(terms: tuple[tuple[int, Fraction], ...], text: str, note: str) -> Offspring:
    offspring = Offspring(_filled(terms, _ZERO))
    offspring.terms, offspring.text, offspring.note = terms, text, note
    return offspring


def _filled(terms: tuple[tuple[int, Fraction], ...], zero: Any) -> list[Any]:
    chances = [zero] * (terms[-1][0] + 1)
    for children, chance in terms:
        chances[children] = chance
    return chances
