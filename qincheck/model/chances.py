"""Where the first answer lies: the sequences φ, λ and F, in any arithmetic."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from qincheck.model.offspring import Offspring
from qincheck.numeric.arithmetic import Arithmetic, Number
from qincheck.numeric.parsing import size_in_bits
from qincheck.numeric.polynomial import Terms, slope_of, value_at

# Up to this many coefficients for each term, one call that evaluates them all is the quicker.
_DENSE = 16


class Chances:
    """The chances of a setting, computed on demand and without subtraction."""

    def __init__(self, offspring: Sequence[Any], rarity: Any, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.branches = len(offspring) > 2
        self._offspring, self._rarity = offspring, rarity
        with arithmetic.active():
            self.p = self.number(1 / rarity)
            self.q = self.number(1 - 1 / rarity)
            terms = offspring.terms if isinstance(offspring, Offspring) else enumerate(offspring)
            self.terms: Terms = [(children, self.number(chance)) for children, chance in terms]
            self.mean = sum(children * chance for children, chance in self.terms)
            self.generating = (
                arithmetic.polynomial(self.offspring)
                if len(offspring) <= _DENSE * len(self.terms)
                else partial(value_at, self.terms)
            )
            self._first = [self.p / self.q]
            self._found = [self.number(0)]
            self._silent = [self.number(1)]

    @cached_property
    def offspring(self) -> list[Number]:
        """c_0, c_1, ... `terms` has the same as (children, chance), without the zeros."""
        chances = [self.number(0)] * len(self._offspring)
        for children, chance in self.terms:
            chances[children] = chance
        return chances

    def number(self, value: Any) -> Number:
        """An integer or a fraction as a number of this arithmetic."""
        return self.arithmetic.number(value)

    def largest(self, values: Iterable[Number]) -> Number:
        """`max`, made safe for numbers that carry an error bound."""
        return self.arithmetic.largest(values)

    def first_answer(self, level: int) -> Number:
        """λ: the chance that the shallowest answer lies at this level. λ_0 is p/q."""
        self._reach(level)
        return self._first[level]

    def first_answers(self, depth: int) -> list[Number]:
        """λ_0 to λ_depth."""
        self._reach(depth)
        return self._first[: depth + 1]

    def any_answer(self, depth: int) -> Number:
        """F: the chance of an answer within this many levels."""
        self._reach(depth)
        return self._found[depth]

    def silent_child(self, depth: int) -> Number:
        """The chance that one child brings no answer from within `depth` hops of its parent."""
        self._reach(depth)
        return self._silent[depth]

    def reporting_child(self, depth: int) -> Number:
        """A: one minus `silent_child`."""
        return self.p + self.q * self.any_answer(depth - 1)

    def first_answer_given(self, children: int, level: int) -> Number:
        """λ below a node that is known to have this many children."""
        slope = slope_of([(children, 1)], self.silent_child(level - 1), self.silent_child(level))
        return self.q * self.first_answer(level - 1) * slope

    def admit(self, depth: int) -> None:
        """Raise `TooLarge` if exact chances for this many levels are not affordable."""
        if isinstance(self._offspring, Offspring) and isinstance(self._rarity, Fraction):
            self.arithmetic.admit(exact_bits(self._offspring, self._rarity, depth))

    def _reach(self, depth: int) -> None:
        if 0 <= depth < len(self._found):
            return
        if depth < 0:
            raise IndexError(f"level {depth} is negative")
        self.admit(depth)
        with self.arithmetic.active():
            while len(self._found) <= depth:
                before = self._silent[-1]
                after = self.q * self.generating(before)
                first = self.q * self._first[-1] * slope_of(self.terms, before, after)
                self._silent.append(after)
                self._first.append(first)
                self._found.append(self._found[-1] + first)


def exact_bits(offspring: Offspring, rarity: Fraction, depth: int) -> int:
    """A bound on the size of λ_depth as a fraction."""
    degree = offspring.degree
    nodes = depth if degree == 1 else (degree**depth - 1) // (degree - 1)
    return nodes * (degree * size_in_bits(rarity) + offspring.denominator.bit_length())
