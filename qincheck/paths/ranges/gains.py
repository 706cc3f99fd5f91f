"""Forms for the gain of each claim on its box. A claim is true where its gain is at most 0.

A holder's payoffs are divided by the chance that its own answer would be selected, and a relay's by
p and that chance for a child's answer. What is left changes slowly, and never vanishes.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from qincheck.model.table import RewardTable
from qincheck.paths.ranges.boxes import distinct
from qincheck.paths.ranges.claims import Claims, Kind, Rules
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.laws import Laws
from qincheck.paths.ranges.precision import Array, Precision
from qincheck.paths.ranges.withholding import law_of_best, shortfall

# The numbers in one array, when every order of the answers needs its own chances.
_ORDERED_CELLS = 200_000


class Pays:
    """A table, and the cost of a fake, in units of the largest reward."""

    def __init__(self, table: RewardTable, rules: Rules, precision: Precision) -> None:
        self.precision, self.depth = precision, table.depth
        unit = max(map(max, table.rows)) or 1
        self._by_path: Array = np.zeros((self.depth + 1, self.depth + 2), precision.dtype)
        for level, row in enumerate(table.rows, start=1):
            self._by_path[level, level:-1] = precision.array(reward / unit for reward in row)
        # No attack collects more than one unit from each level, so a larger cost changes nothing.
        self._cost = precision.number(min(rules.adversary.fake_cost / unit, Fraction(self.depth)))

    def collected(self, levels: Array, fakes: Array, hops: Array) -> Form:
        """T, or 0 past the depth. `hops` may have dimensions before that of the rows."""
        lengths = np.minimum(levels + fakes + hops, self.depth + 1)
        sums = np.empty(lengths.shape, self.precision.dtype)
        for level in np.unique(levels):
            (rows,) = np.nonzero(levels == level)
            running = self._by_path[level : level + fakes[rows].max() + 1].cumsum(axis=0)
            sums[..., rows] = running[fakes[rows], lengths[..., rows]]
        return Form.constant(sums, self.precision, self.depth)

    def spent(self, fakes: Array) -> Form:
        return Form.constant(fakes.astype(self.precision.dtype) * self._cost, self.precision, 2)


class Gain(NamedTuple):
    net: Form
    settled: Array
    size: Array
    """About the honest payoff, in the units of `net`."""


class Gains:
    """Some rows, each a claim on one of the boxes of `laws`."""

    def __init__(
        self, laws: Laws, pays: Pays, rules: Rules, claims: Claims, numbers: Array, boxes: Array
    ) -> None:
        self._laws, self._pays, self._rules, self._claims = laws, pays, rules, claims
        self._numbers, self._boxes = numbers, boxes
        self._kinds, self._levels = claims.kind[numbers], claims.level[numbers]
        self._counts, self._sizes = claims.count[numbers], claims.children[numbers]
        self._room = pays.depth - int(self._levels.min())
        self._firsts, self._agents = distinct(boxes, self._levels)

    def all(self, is_late: Callable[[], bool]) -> Gain:
        """Once it is late, the bounds that take long to sharpen are left wide."""
        rows = len(self._numbers)
        net = Form.zeros((rows,), self._pays.precision)
        gain = Gain(net, np.zeros(rows, bool), net.centre.copy())
        ways: dict[Kind, Callable[[Array], Gain]] = {
            Kind.HOLDER: self._holders,
            Kind.ORDER: self._orders,
            Kind.RELAY: partial(self._relays, is_late=is_late),
        }
        for kind, way in ways.items():
            (chosen,) = np.nonzero(self._kinds == kind)
            if len(chosen):
                net[chosen], gain.settled[chosen], gain.size[chosen] = way(chosen)
        return gain

    @cached_property
    def _steps(self) -> Form:
        """[m, agent]: W(level, m + 1) / W(level, m)."""
        hops, boxes = np.arange(self._room)[:, None], self._boxes[self._firsts]
        deeper = np.minimum(hops + self._levels[self._firsts], self._pays.depth - 1)
        return self._laws.slopes[deeper, boxes].share_of(self._laws.slopes[hops, boxes])

    @cached_property
    def _wins(self) -> Form:
        """[m, agent]: W(level, m) / W(level, 0)."""
        return self._steps.products()

    @cached_property
    def _relayed_wins(self) -> Form:
        """[m - 1, agent]: W(level, m) / W(level, 1)."""
        return self._steps[1:].products()

    @cached_property
    def _factors(self) -> Form:
        return self._laws.factors(self._rules.selection)

    def _values(self, rows: Array, fakes: Array, hops: Array) -> Form:
        """What an answer that far below the last fake is worth, and exactly 0 past the depth."""
        values = self._pays.collected(self._levels[rows], fakes, hops)
        if self._rules.races:
            wins, first = (self._relayed_wins, 1) if hops.any() else (self._wins, 0)
            values = values * wins[np.minimum(fakes + hops, self._room) - first, self._agents[rows]]
        return values.where(self._levels[rows] + fakes + hops <= self._pays.depth, values.filled(0))

    def _holders(self, rows: Array) -> Gain:
        none = np.zeros_like(rows)
        honest = self._values(rows, none, none)
        gain = self._values(rows, self._counts[rows], none) - honest
        return self._net(rows, gain, honest, relays=False)

    def _orders(self, rows: Array) -> Gain:
        levels, hops, none = self._levels[rows], self._counts[rows], np.zeros_like(rows)
        pay = self._pays.collected(levels, none, hops)
        deeper = self._pays.collected(levels, none, hops + 1)
        gain = deeper * self._steps[hops, self._agents[rows]] - pay
        return Gain(gain, gain.upper <= 0, pay.centre)

    def _relays(self, rows: Array, is_late: Callable[[], bool]) -> Gain:
        firsts, places = distinct(self._agents[rows], self._sizes[rows])
        hops, agents = np.arange(1, self._room + 1)[:, None], rows[firsts]
        law, plain = self._shallowest(agents), self._values(agents, np.zeros_like(agents), hops)
        honest, law = (law * plain).total()[places], law[:, places]
        values = self._values(rows, self._counts[rows], hops)
        # Hop by hop, since a gain may be far smaller than what the chances do to either payoff.
        gain = (law * (values - plain[:, places])).total()
        (rising,) = np.nonzero(self._claims.rises[self._numbers[rows]])
        if len(rising):
            ranks = self._claims.ranks(self._numbers[rows[rising]], self._room)
            order = np.broadcast_to(hops - 1, ranks.shape)
            missed = shortfall(values[:, rising], ranks, order, law[:, rising])
            gain[rising] = gain[rising].widened(missed)
            # The shallowest answer is nearly always near enough to the best one, and far cheaper.
            settled = self._net(rows[rising], gain[rising], honest[rising], relays=True).settled
            (left,) = np.nonzero(~settled & (missed != 0))
            size = max(1, _ORDERED_CELLS // (self._room * self._laws.tree.sizes.work))
            for start in range(0, len(left), size):
                if is_late():
                    break
                some = left[start : start + size]
                chosen = rising[some]
                best = self._reordered(rows[chosen], values[:, chosen], ranks[:, some])
                gain[chosen] = best - honest[chosen]
        return self._net(rows, gain, honest, relays=True)

    def _shallowest(self, rows: Array) -> Form:
        """[s - 1, row]: λ_s / p below the relay."""
        laws, room = self._laws, self._room
        firsts, places = distinct(self._boxes[rows], self._sizes[rows])
        boxes, sizes = self._boxes[rows[firsts]], self._sizes[rows[firsts]]
        hops = np.arange(room)[:, None]
        seen = laws.tree.sizes.places(sizes)
        slopes = laws.informed[seen, hops, boxes] if sizes.any() else laws.slopes[hops, boxes]
        return (laws.arrivals[hops, boxes] * slopes)[:, places]

    def _reordered(self, rows: Array, values: Form, ranks: Array) -> Form:
        """The payoff by the order of the values at the centre. Any order would be sound."""
        width = np.count_nonzero(ranks.any(axis=1))
        values, ranks = values[:width], ranks[:width]
        keys = np.where(ranks > 0, values.centre, -1) if self._rules.races else ranks
        order = np.argsort(-keys, axis=0, kind="stable")
        law = law_of_best(self._laws.tree.at(self._boxes[rows]), order, self._sizes[rows])
        payoff = (law * values[order, np.arange(len(rows))]).total()
        return payoff.widened(shortfall(values, ranks, order, law))

    def _net(self, rows: Array, gain: Form, honest: Form, *, relays: bool) -> Gain:
        if not self._rules.adversary.fake_cost:
            return Gain(gain, gain.upper <= 0, honest.centre)
        factor = self._factors[self._levels[rows], self._boxes[rows]]
        if relays:
            factor = factor * self._laws.tree.p[self._boxes[rows]]
        if relays and self._rules.races:
            factor = factor * self._steps[0, self._agents[rows]]
        spent = self._pays.spent(self._counts[rows])
        net = gain * factor - spent
        size = honest.centre * factor.centre + spent.centre
        return Gain(net, (gain.upper <= 0) | (net.upper <= 0), size)
