"""Functions on boxes, each enclosed by its value at the centre and bounds on its derivatives.

A box is scaled to [-1, 1] on two axes. A form encloses x if there is a smooth f with

    f(0) = centre,   |df/du_j - slope_j| <= drift_j,   |x - f| <= noise   on the whole box,

and x - f is a constant unless the form is `rough`. Every operation keeps that true, rounding
included. A form is an array of these, and its last dimension runs over boxes.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from qincheck.paths.ranges.precision import Array, Precision

_CENTRE, _NOISE, _SLOPE, _DRIFT, _ROUGH = 0, 1, slice(2, 4), slice(4, 6), 6
_FIELDS = 7
_LARGEST_DIVISOR = 2**100


class Form:
    __slots__ = ("_reach", "data", "precision")

    def __init__(self, data: Array, precision: Precision) -> None:
        self.data = data
        self.precision = precision
        self._reach: Array | None = None

    @classmethod
    def zeros(cls, shape: Sequence[int], precision: Precision) -> Form:
        return cls(np.zeros((_FIELDS, *shape), precision.dtype), precision)

    @classmethod
    def constant(cls, values: Array, precision: Precision, roundings: int = 1) -> Form:
        """Numbers that were rounded, or are sums of that many rounded numbers of one sign."""
        form = cls.zeros(values.shape, precision)
        form.data[_CENTRE] = values
        form.data[_NOISE] = abs(values) * (roundings * precision.unit) + precision.tiny
        return form

    @classmethod
    def varying(
        cls, axis: int, rows: Sequence[Sequence[Fraction]], precision: Precision, rough: bool
    ) -> Form:
        """Functions of one axis, each from its exact centre, noise, slope and drift."""
        centre, noise, slope, drift = map(precision.array, zip(*rows, strict=True))
        form = cls.constant(centre, precision)
        form.data[_NOISE] += noise * precision.safety
        form.slope[axis] = slope
        form.drift[axis] = drift * precision.safety + abs(slope) * precision.unit + precision.tiny
        form.data[_ROUGH] = int(rough)
        return form

    @classmethod
    def joined(cls, forms: Sequence[Form]) -> Form:
        """End to end along the first dimension."""
        return cls(np.concatenate([form.data for form in forms], axis=1), forms[0].precision)

    @classmethod
    def stacked(cls, forms: Sequence[Form]) -> Form:
        return cls.joined([form[None] for form in forms])

    @property
    def shape(self) -> tuple[int, ...]:
        return self.data.shape[1:]

    @property
    def centre(self) -> Array:
        return self._field(_CENTRE)

    @property
    def noise(self) -> Array:
        return self._field(_NOISE)

    @property
    def slope(self) -> Array:
        return self.data[_SLOPE]

    @property
    def drift(self) -> Array:
        return self.data[_DRIFT]

    @property
    def rough(self) -> Array:
        return np.not_equal(self._field(_ROUGH), 0).astype(bool)

    @property
    def reach(self) -> Array:
        """Neither x nor f is further than this from the centre, with one rounding to spare."""
        if self._reach is None:
            moves = abs(self.slope) + self.drift
            spare = abs(self.centre) * self.precision.unit
            self._reach = (self.noise + moves[0] + moves[1] + spare) * self.precision.safety
        return self._reach

    @property
    def upper(self) -> Array:
        """At least x everywhere on the box, or NaN."""
        bound: Array = self.centre + self.reach
        return bound

    @property
    def doubt(self) -> Array:
        """The part of `reach` that is not a known change."""
        total: Array = self.noise + self.drift[0] + self.drift[1]
        return total

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Form:
        return Form(self.data[(slice(None), *np.index_exp[index])], self.precision)

    def __setitem__(self, index: Any, form: Form) -> None:
        self.data[(slice(None), *np.index_exp[index])] = form.data
        self._reach = None

    def filled(self, value: int) -> Form:
        """An exact small whole number, in this shape."""
        form = Form.zeros(self.shape, self.precision)
        form.data[_CENTRE] = self.precision.number(value)
        return form

    def where(self, kept: Array, other: Form) -> Form:
        return Form(np.where(kept, self.data, other.data), self.precision)

    def widened(self, by: Array) -> Form:
        """Room for any function that is within `by` of this one."""
        data = self.data.copy()
        data[_NOISE] = (self.noise + by) * self.precision.safety
        data[_ROUGH] = np.where(by == 0, data[_ROUGH], 1)
        return Form(data, self.precision)

    def __add__(self, other: Form) -> Form:
        return self._rounded(self.data + other.data)

    def __sub__(self, other: Form) -> Form:
        data = self.data + other.data
        data[_CENTRE] = self.centre - other.centre
        data[_SLOPE] = self.slope - other.slope
        return self._rounded(data)

    def __mul__(self, other: Form) -> Form:
        data = np.empty(np.broadcast_shapes(self.data.shape, other.data.shape), self.data.dtype)
        mine, theirs = abs(self.centre) + self.reach, abs(other.centre) + other.reach
        data[_CENTRE] = self.centre * other.centre
        data[_NOISE] = self.noise * theirs + other.noise * mine
        data[_SLOPE] = self.slope * other.centre + other.slope * self.centre
        data[_DRIFT] = (
            abs(self.slope) * other.reach
            + abs(other.slope) * self.reach
            + self.drift * theirs
            + other.drift * mine
        )
        data[_ROUGH] = self.data[_ROUGH] + other.data[_ROUGH]
        return self._rounded(data)

    def total(self) -> Form:
        """The sum over the first dimension."""
        data = self.data.sum(axis=1)
        lost = len(self) * self.precision.unit
        data[_NOISE] += abs(self.centre).sum(axis=0) * lost
        data[_DRIFT] += abs(self.slope).sum(axis=1) * lost
        return self._rounded(data)

    def products(self) -> Form:
        """1, x_0, x_0 x_1, ... along the first dimension: one more than there are factors."""
        running = [self[:1].filled(1)]
        for index in range(len(self)):
            running.append(running[-1] * self[index : index + 1])
        return Form.joined(running)

    def as_chance(self, trusted: Array | bool = True) -> Form:
        """For a function known to lie in [0, 1]: that fact, where the form says less."""
        kept = trusted & (2 * self.reach < 1)
        if kept.all():
            return self
        anything = Form.zeros(self.shape, self.precision)
        anything.data[_CENTRE] = anything.data[_NOISE] = self.precision.number(Fraction(1, 2))
        anything.data[_ROUGH] = 1
        return self.where(kept, anything)

    def share_of(self, whole: Form) -> Form:
        """The quotient by a positive function, where it is known to lie in [0, 1]."""
        usable = (2 * whole.reach < whole.centre) & (whole.centre < _LARGEST_DIVISOR)
        usable &= whole.centre > self.precision.tiny
        return (self * whole.where(usable, whole.filled(1))._inverse()).as_chance(usable)

    def _inverse(self) -> Form:
        inverse, largest = 1 / self.centre, 1 / (self.centre - self.reach)
        steepest = largest * largest
        data = self.data.copy()
        data[_CENTRE] = inverse
        data[_NOISE] = self.noise * steepest
        data[_SLOPE] = -self.slope * (inverse * inverse)
        # 1/x^2 is within 2 reach / centre * steepest of its value at the centre.
        data[_DRIFT] = (self.drift + abs(self.slope) * (2 * self.reach * inverse)) * steepest
        return self._rounded(data)

    def _rounded(self, data: Array) -> Form:
        unit, safety, tiny = self.precision.unit, self.precision.safety, self.precision.tiny
        data[_NOISE] = (data[_NOISE] + abs(data[_CENTRE]) * unit) * safety + tiny
        data[_DRIFT] = (data[_DRIFT] + abs(data[_SLOPE]) * unit) * safety + tiny
        return Form(data, self.precision)

    def _field(self, index: int) -> Array:
        field: Array = self.data[index]
        return field
