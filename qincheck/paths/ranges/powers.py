"""Powers of a form, for the numbers of children that occur."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.precision import Array


class Sizes:
    """Each power is made from its two halves, so a rare family of thousands costs little.

    Results have a new first dimension, which runs over `numbers`.
    """

    def __init__(self, numbers: Sequence[int]) -> None:
        self.numbers = np.array(numbers)
        needed, new = {0, 1}, set(numbers)
        while new := new - needed:
            needed |= new
            new = {half for number in new for half in (number // 2, (number + 1) // 2)}
        steps = np.array(sorted(needed))
        layers = (np.array([*run]) for _, run in groupby(steps[2:], _doublings))
        self._halves = [steps.searchsorted([each // 2, (each + 1) // 2]) for each in layers]
        self._wanted = steps.searchsorted(self.numbers)
        self.work = len(steps)
        """How many powers are computed."""

    def places(self, sizes: Array) -> Array:
        return self.numbers.searchsorted(sizes)

    def powers_and_sums(self, x: Form) -> tuple[Form, Form]:
        """x^j and (1 - x^j) / (1 - x)."""
        xs, sums = self._powers(x), Form.stacked([x.filled(0), x.filled(1)])
        for first, second in self._halves:
            sums = Form.joined([sums, sums[first] + xs[first] * sums[second]])
        return xs[self._wanted], sums[self._wanted]

    def slopes(self, sequence: Form) -> Form:
        """(x^j - y^j) / (x - y), for each x in the sequence and the y that follows it."""
        powers, x = self._powers(sequence), sequence[1:]
        xs, ys, slopes = powers[:, :-1], powers[:, 1:], Form.stacked([x.filled(0), x.filled(1)])
        for first, second in self._halves:
            slopes = Form.joined([slopes, slopes[first] * ys[second] + xs[first] * slopes[second]])
        return slopes[self._wanted]

    def _powers(self, x: Form) -> Form:
        powers = Form.stacked([x.filled(1), x])
        for first, second in self._halves:
            powers = Form.joined([powers, powers[first] * powers[second]])
        return powers


def _doublings(number: int) -> int:
    return int(number - 1).bit_length()
