"""The chances of the model on boxes, written so that nothing is divided by a small number."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qincheck.paths.ranges.boxes import FAMILY, RARITY, Plane, Segment
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.precision import Array, Precision
from qincheck.paths.ranges.weights import Offsprings


class Child(NamedTuple):
    """The chances that one child brings nothing, and something. Each is sharp where it is small."""

    silent: Form
    reports: Form


class Tree(NamedTuple):
    """The offspring and the rarity. The lists have one more dimension than p and q."""

    p: Form
    q: Form
    chances: Form
    """c_j."""
    tails: Form
    """The chance of more than j children, and 0 at the degree."""

    def at(self, *index: object) -> Tree:
        lists = (slice(None), *index)
        return Tree(self.p[index], self.q[index], self.chances[lists], self.tails[lists])

    def step(self, below: Child, heard: Array | bool = True) -> tuple[Child, Form]:
        """A child from its own children, and (1 - Ψ(x)) / (1 - x) at their silence x.

        Where `heard` is false, the child's own answer does not count.
        """
        powers = below.silent.powers(len(self.chances))
        spread = (self.tails * powers).total()
        silent, reports = self.q * (self.chances * powers).total(), self.q * below.reports * spread
        if heard is True:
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

    def slope(self, power_slopes: Form) -> Form:
        """(Ψ(x) - Ψ(y)) / (x - y)."""
        return (self.chances[1:] * power_slopes).total()


def power_slopes(x: Form, y: Form, degree: int) -> Form:
    """(x^j - y^j) / (x - y) for j from 1 to the degree, along a new first dimension."""
    xs, ys = x.powers(degree), y.powers(degree)
    slopes = xs[:1]
    while (known := len(slopes)) < degree:
        more = min(known, degree - known)
        further = slopes[:more] * ys[known : known + 1] + xs[1 : more + 1] * slopes[-1:]
        slopes = Form.joined([slopes, further])
    return slopes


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
        silent = Form.stacked(silences[:-1])
        self.spreads = Form.stacked(spreads)
        """F_m / A_m for m from 0 to the depth. The first is the mean."""
        self.informed = power_slopes(silent[:-1], silent[1:], offsprings.degree)
        """[children - 1, m]: `slopes` below a node that is known to have that many children."""
        self.slopes = tree.at(None).slope(self.informed)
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
    tails = [chances[0].filled(0)]
    for children in range(offsprings.degree, 0, -1):
        tails.append(tails[-1] + chances[children])
    lists = chances[:, places], Form.stacked(tails[::-1])[:, places]
    numbers, places = np.unique(boxes[RARITY], return_inverse=True)
    p, q = _answers([plane.rulers[RARITY].segments[number] for number in numbers], precision)
    return Tree(p[places], q[places], *lists)


def _answers(segments: Sequence[Segment], precision: Precision) -> tuple[Form, Form]:
    """p and q, which are linear in the box's coordinate and turn the same way as the rarity."""
    zero = Fraction(0)
    lines = [((1 / s.high + 1 / s.low) / 2, (1 / s.high - 1 / s.low) / 2) for s in segments]
    p = [(centre, zero, slope, zero) for centre, slope in lines]
    q = [(1 - centre, zero, -slope, zero) for centre, slope in lines]
    return Form.varying(RARITY, p, precision, False), Form.varying(RARITY, q, precision, False)
