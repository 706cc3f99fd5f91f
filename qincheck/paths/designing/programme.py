"""The linear programme. Its floats are a proposal and decide nothing.

The variables are the rewards and their prefix sums along each path, which keeps the rows sparse.
Each is measured in units of a reference table, so that all are near 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import inf

import numpy as np
from flint import arb

from qincheck.model.table import RewardTable, tabulate
from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint, Run
from qincheck.paths.designing.grid import Point
from qincheck.paths.designing.solver import SMALLEST_ENTRY, new_solver, solve

_WRITTEN_OUT = 3
# The dual tolerance is absolute, so large costs make it a fine one.
_LARGEST_COST = 1000
# A reward that costs less than the solver can see would drift, and each drift invites new attacks.
_LEAST_COST = 1e-6
# Many repairs change a table equally little. The one that raises it least is the cheapest to pay.
_SURCHARGE_ON_A_RISE = 1e-8
# Beyond any table in reach, and still a finite number to the solver.
_FARTHEST = 10**15

# A variable, and the multiple of its value that a sum holds.
Terms = dict[int, Number]


@dataclass(frozen=True)
class Prices:
    """The multipliers of a solution."""

    constraints: list[tuple[Constraint, Number]]
    paths: list[Number]
    """For each length of path from 1, that of its cap."""
    points: list[tuple[Point, Number]]
    """Those of the expected costs, in the settings where they may be largest."""


class Programme:
    def __init__(self, brief: Brief, reference: RewardTable, margin: float) -> None:
        """Each constraint is tightened by the relative `margin`, to leave room for rounding."""
        self._brief, self.margin, self._reference = brief, margin, reference
        self._highs, self.is_optimal = new_solver(), False
        self._units: list[Number] = []
        self._rows: list[tuple[Constraint, int, Number]] = []
        self._costs: Terms = {}
        self._seen: dict[tuple[int, int, float], Fraction] = {}
        self._rewards = {(i, i + s): self._reward(i, s, unit) for i, s, unit in reference.cells()}
        self._prefixes: dict[tuple[int, int], list[int]] = {}
        self._caps = self._cap_paths()
        self._expected = self._count_expected_cost() if brief.objective == "expected" else []
        scaled = [(self._costs.get(at, 0) * unit).mid() for at, unit in enumerate(self._units)]
        self._cost_unit = max(map(abs, scaled)) / _LARGEST_COST
        self._true_costs = np.array([float(cost / self._cost_unit) for cost in scaled])

    def add(self, constraints: Iterable[Constraint]) -> None:
        for constraint in constraints:
            terms: Terms = defaultdict(int)
            stretch = 1 + arb(self.margin) if constraint.has_fakes else 1
            for runs, sign in ((constraint.deviating, stretch), (constraint.honest, -1)):
                for run in runs:
                    self._spell(run, sign * run.weight, terms)
            row = self._row(terms, constraint.allowance, constraint.is_equation)
            self._rows.append((constraint, *row))

    def start_from(self, earlier: Programme) -> None:
        """That programme has the same constraints, in other units or with another margin."""
        if (basis := earlier._highs.getBasis()).valid:
            self._highs.setBasis(basis)

    def table(self) -> RewardTable:
        """Solve, with every reward held in place by at least a small cost."""
        costs = self._true_costs.copy()
        surcharge = _SURCHARGE_ON_A_RISE if self._brief.near else 0
        for *own, rise in self._rewards.values():
            costs[rise] = max(costs[rise] * (1 + surcharge), _LEAST_COST)
            costs[own] = costs[own].clip(max=-_LEAST_COST)
        values = self._solve(costs)

        def reward(level: int, hops: int) -> Fraction:
            share = sum(values[variable] for variable in self._rewards[level, level + hops])
            if (key := (level, hops, share)) not in self._seen:  # Few change in a round.
                exact = Fraction(share) * self._reference[level, hops]
                self._seen[key] = max(exact, self._brief.floor)
            return self._seen[key]

        return tabulate(reward, self._brief.depth)

    def settle(self) -> None:
        """Solve with the true costs, for multipliers that bound the true objective closely."""
        self._solve(self._true_costs)

    def prices(self) -> Prices:
        duals = list(self._highs.getSolution().row_dual)

        def price(row: int | None, unit: Number) -> Number:
            return arb(1) if row is None else (-duals[row] * self._cost_unit / unit).mid()

        return Prices(
            [(each, price(row, unit)) for each, row, unit in self._rows if duals[row]],
            [price(*cap) for cap in self._caps],
            [(point, price(row, unit)) for point, row, unit in self._expected],
        )

    def _solve(self, costs: np.ndarray) -> list[float]:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self.is_optimal = solve(self._highs, self._brief.deadline)
        return list(self._highs.getSolution().col_value)

    def _variable(self, unit: Number, low: float = 0.0, high: float = inf) -> int:
        self._highs.addVar(low, high)
        self._units.append(unit)
        return len(self._units) - 1

    def _reward(self, level: int, hops: int, unit: Fraction) -> list[int]:
        """The variables that add up to a reward: any part up to the user's own, and the rest."""
        brief, size = self._brief, self._brief.balls.number(unit)
        low, parts = float(brief.floor / unit), []
        if brief.near and (own := brief.near[level, hops]) > brief.floor:
            parts = [self._variable(size, low, float(min(own / unit, Fraction(_FARTHEST))))]
            self._costs[parts[0]], low = -1, 0
        parts.append(self._variable(size, low))
        self._costs[parts[-1]] = int(brief.near is not None)
        return parts

    def _row(self, terms: Terms, most: Number = 0, is_equation: bool = False) -> tuple[int, Number]:
        """Add "the terms are at most `most`", scaled. Returns its number and its unit."""
        scaled = [(weight * self._units[variable]).mid() for variable, weight in terms.items()]
        unit = max(map(abs, scaled))
        values = np.array([float(weight / unit) for weight in scaled])
        kept = np.abs(values) > SMALLEST_ENTRY
        variables = np.array(list(terms), dtype=np.int32)[kept]
        high = min(float(most / unit), _FARTHEST)
        self._highs.addRow(
            0 if is_equation else -inf, high, len(variables), variables, values[kept]
        )
        return self._highs.getNumRow() - 1, unit

    def _spell(self, run: Run, weight: Number, terms: Terms) -> None:
        if run.last - run.first < _WRITTEN_OUT:
            for level in range(run.first, run.last + 1):
                for variable in self._rewards[level, run.length]:
                    terms[variable] += weight
            return
        for variable in self._prefix(run.last, run.length):
            terms[variable] += weight
        for variable in self._prefix(run.first - 1, run.length) if run.first > 1 else ():
            terms[variable] -= weight

    def _prefix(self, level: int, length: int) -> list[int]:
        """The rewards of levels 1 to `level` on one path. It is created on first use."""
        reward = self._rewards[level, length]
        if level == 1:
            return reward
        if (level, length) not in self._prefixes:
            above = self._prefix(level - 1, length)
            total = self._variable(self._units[above[0]] + self._units[reward[0]], -inf)
            self._row(dict.fromkeys(above + reward, 1) | {total: -1}, is_equation=True)
            self._prefixes[level, length] = [total]
        return self._prefixes[level, length]

    def _path(self, length: int) -> list[int]:
        return [part for level in range(1, length + 1) for part in self._rewards[level, length]]

    def _size(self, terms: Mapping[int, Number]) -> Number:
        return sum((weight * self._units[at] for at, weight in terms.items()), arb(0)).mid()

    def _cap_paths(self) -> list[tuple[int, Number]]:
        brief = self._brief
        if brief.budget is None and brief.objective != "worst":
            return []
        paths = [dict.fromkeys(self._path(length), 1) for length in brief.setting.levels]
        unit = max(map(self._size, paths))
        most = inf if brief.budget is None else float(brief.balls.number(brief.budget) / unit)
        worst = self._variable(unit, 0, most)
        self._costs[worst] = int(brief.objective == "worst")
        caps = []
        for length, path in enumerate(paths, start=1):
            # A path that fills the budget at its floor has no room to give, and needs none.
            is_full = brief.budget is not None and brief.floor * length >= brief.budget
            stretch = 1 if is_full else 1 + arb(self.margin)
            caps.append(self._row(dict.fromkeys(path, stretch) | {worst: -1}))
        return caps

    def _count_expected_cost(self) -> list[tuple[Point, int | None, Number]]:
        points, lengths = self._brief.grid.points, self._brief.setting.levels
        if len(points) == 1:
            for length, chance in zip(lengths, points[0].law, strict=True):
                self._costs |= dict.fromkeys(self._path(length), chance)
            return [(points[0], None, 1)]
        totals = [self._prefix(length, length)[0] for length in lengths]
        costs = [dict(zip(totals, point.law, strict=True)) for point in points]
        largest = self._variable(max(map(self._size, costs)))
        self._costs[largest] = 1
        return [
            (p, *self._row(cost | {largest: -1})) for p, cost in zip(points, costs, strict=True)
        ]
