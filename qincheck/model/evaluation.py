"""From a formula over the chances to a number that can be printed or paid."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from flint import arb

from qincheck.errors import OutOfScope
from qincheck.model.chances import Chances
from qincheck.model.mixing import run_mixed
from qincheck.model.offspring import Offspring
from qincheck.numeric.approximate import BITS, Approximate
from qincheck.numeric.arithmetic import (
    Arithmetic,
    Balls,
    Exact,
    Number,
    TooLarge,
    ball_of,
    to_fraction,
)
from qincheck.numeric.parsing import MAX_BITS, MAX_DIGITS, parse_number, size_in_bits
from qincheck.numeric.quantity import DIGITS, Quantity, certified, rounded

Formula = Callable[[Chances], Number]

QUICK_EXACT = Exact(2**16)
LARGEST_EXACT = Exact(2**20)
# Below the 4,300 digits that Python will print and parse.
_PRINTABLE_BITS = 13_000
_MAX_BALL_BITS = 2**20
_SPECK, _UNPAYABLE = arb(2) ** -MAX_BITS, arb(2) ** MAX_BITS


@dataclass(frozen=True)
class Evaluator:
    offspring: Offspring
    rarity: Fraction
    depth: int
    _chances: dict[Arithmetic, Chances] = field(default_factory=dict, compare=False, repr=False)

    def chances(self, arithmetic: Arithmetic) -> Chances:
        if arithmetic not in self._chances:
            self._chances[arithmetic] = Chances(self.offspring, self.rarity, arithmetic)
        return self._chances[arithmetic]

    def balls(self, up_to: int = _MAX_BALL_BITS) -> Iterator[Balls]:
        """Rising precisions. The first allows for the bits that the recursion is known to lose."""
        fewest_children = self.offspring.terms[0][0]
        lost = math.ceil(self.rarity).bit_length() + self.depth * math.log2(fewest_children or 1)
        bits = 64 * (2 + math.ceil(lost / 64))
        yield Balls(bits)
        while bits < up_to:
            bits = min(4 * bits, up_to)
            yield Balls(bits)

    def run(self, formula: Formula, arithmetic: Arithmetic) -> Number:
        with arithmetic.active():
            return arithmetic.number(formula(self.chances(arithmetic)))

    def exactly(self, formula: Formula, exact: Exact = LARGEST_EXACT) -> Fraction:
        return to_fraction(self.run(formula, exact))

    def quantity(self, formula: Formula, digits: int = DIGITS) -> Quantity:
        """The exact value if it is short enough to print, else a certified decimal."""
        with suppress(TooLarge):
            value = self.run(formula, QUICK_EXACT)
            if value.height_bits() <= _PRINTABLE_BITS:
                return to_fraction(value)
        for balls in self.balls():
            if (decimal := certified(self.run(formula, balls), digits)) is not None:
                return decimal
        try:
            return self.exactly(formula)
        except TooLarge:
            raise OutOfScope(
                "a value is too near zero to certify its digits; use a smaller depth"
            ) from None

    def round_up(self, formula: Formula | Quantity, digits: int | None) -> Fraction:
        """The least number of `digits` significant digits, or whole number, not below the value.

        When the value is too close to such a number to tell, the next one up is returned.
        """
        if not callable(formula):
            return _rounded_up(formula, digits)
        formula = partial(run_mixed, formula)
        for balls in self.balls():
            value = self.run(formula, balls)
            with balls.active():
                _refuse_if_unpayable(value)
                if _is_sharp(value, digits):
                    ends = value.lower(), value.upper()
                    low, high = (_ceiling(_end(end), digits) for end in ends)
                    break
        else:
            raise OutOfScope("a reward cannot be bounded; check its formula for a division by 0")
        if low != high:
            with suppress(TooLarge):
                return _ceiling(self.exactly(formula, QUICK_EXACT), digits)
        return high


def _rounded_up(value: Quantity, digits: int | None) -> Fraction:
    if not isinstance(value, Approximate):
        return _ceiling(parse_number(value, "the value to round"), digits)
    with Balls(BITS).active():
        _refuse_if_unpayable(ball_of(value))
        if digits is None:
            return Fraction(math.ceil(value))
        return _ceiling(_end(ball_of(value).upper()), digits)


def _is_sharp(value: Number, digits: int | None) -> bool:
    if digits is None:
        return bool(value.rad() < arb(2) ** -40)
    accurate = value.rel_accuracy_bits() >= 3.33 * digits + 20
    return bool(accurate or abs(value) < _SPECK)


def _end(end: Number) -> Fraction:
    # A doubly exponential speck has no fraction that fits in memory.
    if abs(end) < _SPECK:
        return Fraction(1, 10 ** (MAX_DIGITS - 1)) if end > 0 else Fraction(0)
    return to_fraction(end)


def _ceiling(value: Fraction, digits: int | None) -> Fraction:
    ceiling = Fraction(math.ceil(value)) if digits is None else rounded(value, digits, math.ceil)
    if size_in_bits(ceiling) > MAX_BITS:
        raise _unpayable()
    return ceiling


def _refuse_if_unpayable(value: Number) -> None:
    if abs(value) > _UNPAYABLE:
        raise _unpayable()


def _unpayable() -> OutOfScope:
    return OutOfScope(f"a reward would have over {MAX_DIGITS:,} digits; use a smaller depth")
