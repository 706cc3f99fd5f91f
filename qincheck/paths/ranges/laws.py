"""The chances of the model on boxes, written so that nothing is divided by a small number."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qincheck.paths.ranges.boxes import FAMILY, RARITY, Plane, Segment
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.powers import Sizes
from qincheck.paths.ranges.precision import Array, Precision
from qincheck.paths.ranges.weights import Offsprings


class Child(NamedTuple):
    """The chances that one child brings nothing, and something. Each is sharp where it is small."""

    silent: Form
    reports: Form


class Tree(NamedTuple):
    """The offspring and the rarity. The chances have one more dimension than p and q."""

    p: Form
    q: Form
    sizes: Sizes
    chances: Form
    """c_j for each of the sizes."""

    def at(self, *index: object) -> Tree:
        return Tree(self.p[index], self.q[index], self.sizes, self.chances[slice(None), *index])

    def step(self, below: Child, heard: Array | None = None) -> tuple[Child, Form]:
        """A child from its own children, and (1 - Ψ(x)) / (1 - x) at their silence x.

        Where `heard` is false, the child's own answer does not count.
        """
        powers, sums = self.sizes.powers_and_sums(below.silent)
        spread = self.mean(sums)
        silent, reports = self.q * self.mean(powers), self.q * below.reports * spread
        if heard is None:
            reports = reports + self.p
        else:
            silent, reports = (
                silent.where(heard, silent + self.p),
                (reports + self.p).where(heard, reports),
            )
        # Near 1, an error in `silent` would grow with the rarity; elsewhere one in `reports` would.
        one, rare = silent.filled(1), reports.doubt < silent.doubt
        silent, reports = (one - reports).where(rare, silent), reports.where(rare, one - silent)
        return Child(silent.as_chance(), reports.as_chance()), spread

    def mean(self, by_size: Form) -> Form:
        return (self.chances * by_size).total()


class Laws:
    """Sequences over the levels, for some boxes. The last dimension of each runs over them."""

    def __init__(
        self, plane: Plane, offsprings: Offsprings, boxes: Array, precision: Precision
    ) -> None:
        self.tree = tree = _tree(plane, offsprings, boxes, precision)
        child = Child(tree.p.filled(1), tree.p.filled(0))
        silences, spreads = [child.silent], []
        for _ in range(len(plane.setting.levels) + 1):
            child, spread = tree.step(child)
            silences.append(child.silent)
            spreads.append(spread)
        self.spreads = Form.stacked(spreads)
        """F_m / A_m for m from 0 to the depth. The first is the mean."""
        self.informed = tree.sizes.slopes(Form.stacked(silences[:-1]))
        """[size, m]: `slopes` below a node that is known to have that many children."""
        self.slopes = tree.at(None).mean(self.informed)
        """λ_{m+1} / (q λ_m) for m below the depth. They never rise, and the mean is above all."""

    @cached_property
    def arrivals(self) -> Form:
        """q λ_m / p for m below the depth."""
        return (self.slopes * self.tree.q[None]).products()[:-1]

    def steps(self, selection: str) -> Form:
        """From each level to the next: the mean number of children whose answer would get by."""
        return self.slopes if selection == "sp" else self.spreads[:0:-1]

    def factors(self, selection: str) -> Form:
        """By level from 0: the chance that a holder there is selected."""
        return self.steps(selection).share_of(self.spreads[:1]).products()


def _tree(plane: Plane, offsprings: Offsprings, boxes: Array, precision: Precision) -> Tree:
    numbers, places = np.unique(boxes[FAMILY], return_inverse=True)
    segments = plane.rulers[FAMILY].segments
    forms = [offsprings.form(segments[number], precision) for number in numbers]
    chances = Form(np.stack([form.data for form in forms], axis=-1), precision)
    chances = chances[:, places]
    numbers, places = np.unique(boxes[RARITY], return_inverse=True)
    p, q = _answers([plane.rulers[RARITY].segments[number] for number in numbers], precision)
    return Tree(p[places], q[places], offsprings.sizes, chances)


def _answers(segments: Sequence[Segment], precision: Precision) -> tuple[Form, Form]:
    """p and q, which are linear in the box's coordinate and turn the same way as the rarity."""
    zero = Fraction(0)
    lines = [((1 / s.high + 1 / s.low) / 2, (1 / s.high - 1 / s.low) / 2) for s in segments]
    p = [(centre, zero, slope, zero) for centre, slope in lines]
    q = [(1 - centre, zero, -slope, zero) for centre, slope in lines]
    return Form.varying(RARITY, p, precision, False), Form.varying(RARITY, q, precision, False)
