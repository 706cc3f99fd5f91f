"""Halve the boxes on which a claim is still open, until none is left or one refutes it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qincheck.model.result import Verdict
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import scientific
from qincheck.paths.ranges.boxes import FAMILY, RARITY, Plane, Rows, distinct
from qincheck.paths.ranges.claims import Claims, Kind, Rules
from qincheck.paths.ranges.gains import Gain, Gains, Pays
from qincheck.paths.ranges.laws import Laws
from qincheck.paths.ranges.points import Points
from qincheck.paths.ranges.precision import DOUBLES, Array, Precision, decimals
from qincheck.paths.ranges.weights import Offsprings

# The numbers in one array of doubles. It keeps a batch to a fraction of a second.
_CELLS = 150_000
_FEW_ROWS = 40
_MOST_WAITING = 2_000_000
_MOST_POINTS = 6
_SPARE_DIGITS = 60


class Search(NamedTuple):
    """What stays the same while one plane is refined."""

    table: RewardTable
    plane: Plane
    offsprings: Offsprings
    rules: Rules
    claims: Claims
    points: Points
    verdict_only: bool


class Refinement:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._waiting: deque[Rows] = deque()
        self._left = [Rows.whole(len(search.claims.each))]
        self.boxes = 0
        """How many were evaluated."""

    @property
    def open(self) -> Rows:
        """The claims that are not settled, each with a box that it may fail in."""
        return Rows.joined([*self._left, *self._waiting])

    def steps(self) -> Iterator[None]:
        """One step for each batch. What doubles cannot tell apart goes on to long decimals."""
        rarest = self._search.plane.rulers[RARITY].whole.high
        for precision in (DOUBLES, decimals(_SPARE_DIGITS + scientific(rarest)[1])):
            self._waiting, self._left = deque([self.open]), [Rows.whole(0)]
            if not len(self._waiting[0]):
                return
            with precision.active():
                pays = Pays(self._search.table, self._search.rules, precision)
            while self._waiting:
                rows = self._batch(precision)
                with precision.active():
                    gain = self._gain(rows, pays)
                    suspects = self._sort(rows, gain) if gain else []
                for box in suspects:
                    self._refute_in(box)
                yield

    def _batch(self, precision: Precision) -> Rows:
        """Breadth first, which finds attacks soonest, while memory allows."""
        most = max(_CELLS // precision.slowdown // self._search.table.depth, 1)
        crowded = sum(map(len, self._waiting)) > _MOST_WAITING
        taken = [self._waiting.pop() if crowded else self._waiting.popleft()]
        while self._waiting and not crowded and sum(map(len, taken)) < most:
            taken.append(self._waiting.popleft())
        rows = Rows.joined(taken)
        if not len(rows):
            return rows
        _, places = distinct(*rows.boxes)
        order = np.argsort(places, kind="stable")
        few_boxes = np.count_nonzero(places <= most // self._search.offsprings.sizes.work)
        rows, most = rows[order], min(most, int(few_boxes))
        if len(rows) > most:
            (self._waiting.append if crowded else self._waiting.appendleft)(rows[most:])
        rows = rows[:most]
        return rows[~self._needs_no_bound(rows)]

    def _needs_no_bound(self, rows: Rows) -> Array:
        """A family size that the box lacks, or a corner where the plain check covers the claim."""
        plane, offsprings, claims = self._search.plane, self._search.offsprings, self._search.claims
        sizes = claims.children[rows.claims]
        skipped = np.zeros(len(rows), bool)
        if sizes.any():
            wide = plane.rulers[FAMILY].is_wide(rows.boxes[FAMILY])
            most = plane.rulers[FAMILY].each(
                rows.boxes[FAMILY], lambda each: offsprings.degrees(each)[1]
            )
            skipped = wide & (sizes > most)
        for row in np.flatnonzero(~plane.is_wide(rows.boxes).any(axis=0)):
            point, claim = plane.corner(rows.boxes[:, row]), claims.each[rows.claims[row]]
            covered = claim.children in (0, *point.tree.family_sizes)
            covered &= claim.kind != Kind.ORDER or point.tree.degree > 1
            skipped[row] = covered and self._search.points.finding(point).verdict == Verdict.HOLDS
        return skipped

    def _gain(self, rows: Rows, pays: Pays) -> Gain | None:
        if not len(rows):
            return None
        _, plane, offsprings, rules, claims, points, _ = self._search
        firsts, places = distinct(*rows.boxes)
        self.boxes += len(firsts)
        laws = Laws(plane, offsprings, rows.boxes[:, firsts], pays.precision)
        return Gains(laws, pays, rules, claims, rows.claims, places).all(points.is_late)

    def _sort(self, rows: Rows, gain: Gain) -> list[Array]:
        """Pass on what is not settled, and return the boxes whose centres certainly gain most."""
        plane, left = self._search.plane, ~gain.settled
        rows, net, size = rows[left], gain.net[left], gain.size[left]
        if not len(rows):
            return []
        tiny = net.precision.tiny
        (gaining,) = np.nonzero(net.centre > net.noise)
        gaining = gaining[np.argsort(-net.centre[gaining] / (size[gaining] + tiny), kind="stable")]
        worst = gaining[np.sort(np.unique(rows.claims[gaining], return_index=True)[1])]
        suspects = list(np.unique(rows.boxes[:, worst[:_MOST_POINTS]], axis=1).T)

        moved, faces = plane.faces(rows, net)
        # Halving cannot lessen noise that comes from rounding.
        only_rounding = ~net.rough | (net.noise * 10**9 <= size) | (net.noise < tiny * 2**100)
        stuck = (net.reach <= 5 * net.noise) & only_rounding
        stuck |= ~plane.is_wide(rows.boxes).any(axis=0) | ~(abs(net.centre) < np.inf)
        self._left.append(rows[stuck & ~moved])
        halves = plane.halved(rows[~stuck & ~moved], net[~stuck & ~moved])
        # A batch costs much the same up to some size, so a small one may as well look closer.
        while 0 < len(halves) < _FEW_ROWS and net.precision is DOUBLES:
            halves = plane.halved(halves)
        self._waiting += [each for each in (faces, halves) if len(each)]
        return suspects

    def _refute_in(self, box: Array) -> None:
        plane, points = self._search.plane, self._search.points
        verdict_only = self._search.verdict_only
        if verdict_only or not points.refuting:
            points.refute_near(plane.setting, plane.centre(box), verdict_only)
