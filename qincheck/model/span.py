"""The parts of a setting that are ranges: the rarity, a family's numbers, or both."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count

from qincheck.errors import InputError, quoted
from qincheck.model.families import FAMILIES
from qincheck.model.offspring import Offspring, names_a_file, parse_offspring
from qincheck.numeric.quantity import plain_text, rounded
from qincheck.numeric.ranges import Range, is_range, parse_range


@dataclass(frozen=True)
class Axis:
    """One number that varies."""

    part: str
    """`offspring` or `rarity`."""
    range: Range
    whole: bool = False
    """It takes whole numbers only. Both ends are then whole, and both are in the range."""

    @property
    def centre(self) -> Fraction:
        """The middle. For a rarity it is a short number near the geometric mean."""
        low, high = self.range.low, self.range.high
        if self.whole:
            return Fraction((low + high) // 2)
        if self.part == "offspring":
            return (low + high) / 2
        # The root is taken in whole numbers, since a rarity may be far beyond any float.
        scale = 1000 * math.ceil(1 / (high - low))
        root = Fraction(math.isqrt(math.floor(low * high * scale**2)), scale)
        tries = (rounded(root, digits, round) for digits in count(3))
        return next(near for near in tries if abs(near - root) <= (root - low) / 20)


@dataclass(frozen=True)
class FamilyRange:
    """A family such as `binomial:2,0.7..0.8`. A number that is fixed is a range of one value."""

    name: str
    arguments: tuple[Range, ...]

    @property
    def axes(self) -> tuple[Axis, ...]:
        whole = FAMILIES[self.name].whole
        return tuple(
            Axis("offspring", each, position in whole)
            for position, each in enumerate(self.arguments)
            if each.low < each.high
        )

    @property
    def text(self) -> str:
        return f"{self.name}:{','.join(map(range_text, self.arguments))}"

    def at(self, values: Sequence[Fraction]) -> Offspring:
        """The distribution with these values on the axes."""
        given = iter(values)
        numbers = (next(given) if each.low < each.high else each.low for each in self.arguments)
        return _built(f"{self.name}:{','.join(map(plain_text, numbers))}")


@lru_cache(maxsize=16)
def _built(text: str) -> Offspring:
    """The ends of a range are asked for many times, and a large family is slow to build."""
    return parse_offspring(text)


@dataclass(frozen=True)
class Span:
    """What varies in a setting. At least one of the two is given."""

    offspring: FamilyRange | None = None
    rarity: Range | None = None

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The family's numbers that vary, in the order written, and then the rarity."""
        rarity = (Axis("rarity", self.rarity),) if self.rarity else ()
        return (*(self.offspring.axes if self.offspring else ()), *rarity)


def range_text(span: Range, write: Callable[[Fraction], str] = plain_text) -> str:
    if span.low == span.high:
        return write(span.low)
    return f"{write(span.low)}..{'<' * span.open_high}{write(span.high)}"


def parse_family_range(value: object) -> FamilyRange | None:
    """`None` if the value is not written with a range."""
    if isinstance(value, FamilyRange):
        return value
    if not isinstance(value, str) or not is_range(value) or names_a_file(value.strip()):
        return None
    name, _, arguments = (part.strip() for part in value.partition(":"))
    if name.lower() not in FAMILIES:
        if name[:1].isalpha():
            return None  # The usual error names the nearest family.
        raise InputError(
            f"offspring {quoted(value)} has a range in a list of chances; "
            "vary the number of a family instead, as in binomial:2,0.7..0.8"
        )
    name = name.lower()
    family = FamilyRange(
        name,
        tuple(
            _argument(name, text.strip(), position in FAMILIES[name].whole)
            for position, text in enumerate(arguments.split(","))
        ),
    )
    # What a family allows is an interval in each number, so two corners speak for all.
    family.at([axis.range.low for axis in family.axes])
    family.at([axis.range.high for axis in family.axes])
    return family


def _argument(family: str, text: str, whole: bool) -> Range:
    span = parse_range(text, family)
    if not whole:
        return span
    if span.low.denominator > 1 or span.high.denominator > 1:
        raise InputError(
            f"{family} {quoted(text)} counts children; use whole numbers, such as 2 or 2..4"
        )
    return Range(span.low, span.high - span.open_high)
