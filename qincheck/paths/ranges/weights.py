"""The offspring on a segment of a family's number, exactly as each point would build it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import arb

from qincheck.errors import InputError
from qincheck.model.offspring import Offspring
from qincheck.numeric.arithmetic import Balls, to_fraction
from qincheck.paths.ranges.boxes import FAMILY, Plane, Segment
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.powers import Sizes
from qincheck.paths.ranges.precision import Precision

_ZERO = Fraction(0)

# For each number of children up to a degree: its weight, and the derivative of that.
Weights = Callable[[arb, int], Iterator[tuple[arb, arb]]]


def _powers(base: arb, count: int) -> list[arb]:
    """Of a number that is not negative. A power of a whole ball would be far too wide."""
    low, high = base.lower().max(0), base.upper()
    return [(low**power).union(high**power) for power in range(count + 1)]


def _binomial(chance: arb, trials: int) -> Iterator[tuple[arb, arb]]:
    hits, misses = _powers(chance, trials), _powers(1 - chance, trials)
    fewer = [math.comb(trials - 1, j) * hits[j] * misses[trials - 1 - j] for j in range(trials)]
    for j, (below, above) in enumerate(zip([arb(0), *fewer], [*fewer, arb(0)], strict=True)):
        yield math.comb(trials, j) * hits[j] * misses[trials - j], trials * (below - above)


def _poisson(mean: arb, degree: int) -> Iterator[tuple[arb, arb]]:
    before, scale = arb(0), (-mean).exp()
    for j, power in enumerate(_powers(mean, degree)):
        weight = scale * power / math.factorial(j)
        yield weight, before - weight
        before = weight


def _geometric(mean: arb, degree: int) -> Iterator[tuple[arb, arb]]:
    before, stop = arb(0), 1 / (1 + mean)
    for j, power in enumerate(_powers(1 - stop, degree)):
        weight = stop * power
        yield weight, (j * before * stop - weight) * stop
        before = weight


def _power_law(exponent: arb, cutoff: int) -> Iterator[tuple[arb, arb]]:
    yield arb(0), arb(0)
    for j in range(1, cutoff + 1):
        log = arb(j).log()
        weight = (-exponent * log).exp()
        yield weight, -log * weight


class _Family(NamedTuple):
    weights: Weights
    rescaled: bool = True
    rounding: Fraction = _ZERO
    """How far, relatively, a point may round each weight."""


_FAMILIES = {
    "binomial": _Family(_binomial, rescaled=False),
    "poisson": _Family(_poisson),
    "geometric": _Family(_geometric),
    "power-law": _Family(_power_law, rounding=Fraction(2, 10**14)),
}


class Offsprings:
    """The chance of each of the `sizes`, on the segments of a plane's family axis."""

    def __init__(self, plane: Plane) -> None:
        self._plane = plane
        self._ruler = plane.rulers[FAMILY]
        self.at = cache(self._at)
        self.form = cache(self._form)
        self.degrees = cache(self._degrees)
        self.degree = self.at(self._ruler.whole.high).degree
        self.family_sizes = (
            tuple(range(1, self.degree + 1)) if self._ruler.axis else self.at(_ZERO).family_sizes
        )
        """The numbers of children, above zero, that occur somewhere in the range."""
        self.sizes = Sizes((0, *self.family_sizes))

    def _at(self, value: Fraction) -> Offspring:
        span = self._plane.setting.span
        if span and span.offspring:
            return span.offspring.at([value])
        assert self._plane.setting.offspring
        return self._plane.setting.offspring

    def _degrees(self, segment: Segment) -> tuple[int, int]:
        """The least and the greatest. The degree of a family never falls as its mean rises."""
        least = self.at(self._ruler.whole.low).degree
        if least < self.degree:
            with suppress(InputError):  # An end may have too many digits to be built.
                return self.at(segment.low).degree, self.at(segment.high).degree
        return least, self.degree

    def _form(self, segment: Segment, precision: Precision) -> Form:
        span = self._plane.setting.span
        if segment.low == segment.high or not span or not span.offspring:
            chances = self.at(segment.low)
            padded = [chances[j] if j <= chances.degree else _ZERO for j in self.sizes.numbers]
            return Form.constant(precision.array(padded), precision)
        family = _FAMILIES[span.offspring.name]
        least, most = self.degrees(segment)
        rows = _rows(family, segment, least, most, Balls(64 + 4 * precision.digits))
        rows += [(_ZERO,) * 4] * (self.degree - most)
        form = Form.varying(FAMILY, rows, precision, rough=least < most or family.rounding > 0)
        if not family.rescaled:
            return form
        return form[:, None].share_of(form[:, None].total()[None])[:, 0]


def _rows(
    family: _Family, segment: Segment, least: int, most: int, balls: Balls
) -> list[tuple[Fraction, ...]]:
    rows = []
    with balls.active():
        low, high = balls.number(segment.low), balls.number(segment.high)
        centres = family.weights((low + high) / 2, most)
        wide = family.weights(low.union(high), most)
        for children, ((centre, _), (weight, derivative)) in enumerate(
            zip(centres, wide, strict=True)
        ):
            # A weight past the least degree is there in one part of the segment only.
            unsure = 1 if children > least else balls.number(family.rounding)
            noise = (centre.rad() + unsure * weight).abs_upper()
            slope = derivative * (high - low) / 2
            rows.append(tuple(map(to_fraction, (centre.mid(), noise, slope.mid(), slope.rad()))))
    return rows
