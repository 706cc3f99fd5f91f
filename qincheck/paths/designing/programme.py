"""The linear programme, on HiGHS. Its floats are a proposal and decide nothing.

The variables are the rewards and their prefix sums along each path, which keeps the rows sparse.
Each is measured in units of a reference table, so that all are near 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import highspy
import numpy as np
from flint import arb

from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, to_fraction
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint, Run

_INFINITY = highspy.kHighsInf
_WRITTEN_OUT = 3
# No "threads": HiGHS has one pool for the process, and refuses to run if asked for another size.
_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "time_limit": 300.0,
}
# The dual tolerance is absolute, so large costs make it a fine one.
_LARGEST_COST = 1000
# An original beyond any table in reach pulls as hard from here, and fits in a float.
_FARTHEST = Fraction(10**12)


class SolverFailed(ArithmeticError):
    pass


@dataclass(frozen=True)
class Solution:
    table: RewardTable
    objective: Number
    multipliers: list[tuple[Constraint, Number]]
    path_prices: list[Number]
    """For each length of path from 1, the multiplier of its cap."""


class Programme:
    def __init__(self, brief: Brief, reference: RewardTable, margin: float) -> None:
        """Each constraint is tightened by the relative `margin`, to leave room for rounding."""
        self._brief, self._margin = brief, arb(margin)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._units: list[Number] = []
        self._rows: list[tuple[Constraint, int, Number]] = []
        self._exact_units = [reward for _, _, reward in reference.cells()]
        number = brief.balls.number
        self._rewards = {
            (level, level + hops): self._variable(number(unit), float(brief.floor / unit))
            for level, hops, unit in reference.cells()
        }
        self._prefixes: dict[tuple[int, int], int] = {}
        self._worst = self._variable(max(self._path_unit(n).mid() for n in brief.setting.levels))
        self._caps = [self._cap(length) for length in brief.setting.levels]
        self._cost_unit = self._set_objective()

    def add(self, constraints: Iterable[Constraint]) -> None:
        for constraint in constraints:
            weights: dict[int, Number] = defaultdict(int)
            slack = 1 if constraint.is_equation else 1 + self._margin
            for runs, sign in ((constraint.deviating, slack), (constraint.honest, -1)):
                for run in runs:
                    for variable, count in self._spelt(run):
                        weights[variable] += sign * count * run.weight
            self._rows.append((constraint, *self._row(weights, constraint.is_equation)))

    def solve(self) -> Solution:
        highs = self._highs
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()  # A warm start sometimes strands the simplex method.
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SolverFailed(highs.modelStatusToString(highs.getModelStatus()))
        found = highs.getSolution()
        values, duals = list(found.col_value), list(found.row_dual)
        rewards = (
            max(Fraction(value) * unit, self._brief.floor)
            for value, unit in zip(values, self._exact_units, strict=False)
        )
        sizes = range(self._brief.depth, 0, -1)

        def price(row: int, unit: Number) -> Number:
            return (-duals[row] * self._cost_unit / unit).mid()

        return Solution(
            RewardTable(tuple(tuple(next(rewards) for _ in range(size)) for size in sizes)),
            highs.getInfo().objective_function_value * self._cost_unit,
            [(each, price(row, unit)) for each, row, unit in self._rows if duals[row]],
            [price(*cap) for cap in self._caps],
        )

    def _variable(self, unit: Number, low: float = 0.0) -> int:
        self._highs.addVar(low, _INFINITY)
        self._units.append(unit)
        return len(self._units) - 1

    def _row(self, weights: Mapping[int, Number], is_equation: bool = False) -> tuple[int, Number]:
        """Add "weights . variables <= 0", scaled. Returns its number and its unit."""
        scaled = [(weight * self._units[variable]).mid() for variable, weight in weights.items()]
        unit = max(map(abs, scaled))
        values = np.array([float(weight / unit) for weight in scaled])
        kept = np.abs(values) > _OPTIONS["small_matrix_value"]
        variables = np.array(list(weights), dtype=np.int32)[kept]
        self._highs.addRow(
            0 if is_equation else -_INFINITY, 0, len(variables), variables, values[kept]
        )
        return self._highs.getNumRow() - 1, unit

    def _spelt(self, run: Run) -> list[tuple[int, int]]:
        if run.last - run.first < _WRITTEN_OUT:
            return [(self._rewards[at, run.length], 1) for at in range(run.first, run.last + 1)]
        above = [(self._prefix(run.first - 1, run.length), -1)] if run.first > 1 else []
        return [(self._prefix(run.last, run.length), 1), *above]

    def _prefix(self, level: int, length: int) -> int:
        """The rewards of levels 1 to `level` on one path. It is created on first use."""
        reward = self._rewards[level, length]
        if level == 1:
            return reward
        if (level, length) not in self._prefixes:
            above = self._prefix(level - 1, length)
            total = self._variable(self._units[above] + self._units[reward], -_INFINITY)
            self._row({total: -1, above: 1, reward: 1}, is_equation=True)
            self._prefixes[level, length] = total
        return self._prefixes[level, length]

    def _path(self, length: int) -> list[int]:
        return [self._rewards[level, length] for level in range(1, length + 1)]

    def _path_unit(self, length: int) -> Number:
        return sum(self._units[variable] for variable in self._path(length))

    def _cap(self, length: int) -> tuple[int, Number]:
        brief, slack = self._brief, 1 + self._margin
        # A path that fills the budget at its floor has no room to give, and needs none.
        if brief.budget is not None and brief.floor * length >= brief.budget:
            slack = arb(1)
        return self._row(dict.fromkeys(self._path(length), slack) | {self._worst: -1})

    def _set_objective(self) -> Number:
        brief, number = self._brief, self._brief.balls.number
        if brief.budget is not None:
            most = number(brief.budget) / self._units[self._worst]
            self._highs.changeColBounds(self._worst, 0, float(most))
        costs: dict[int, Number] = {self._worst: 1}
        if brief.objective == "expected":
            law = brief.contest.selected_hops(brief.depth)
            costs = {variable: law[length - 1] for (_, length), variable in self._rewards.items()}
        elif brief.near is not None:
            costs = dict.fromkeys(self._changes(brief.near), 1)
        scaled = {variable: (c * self._units[variable]).mid() for variable, c in costs.items()}
        unit = max(scaled.values()) / _LARGEST_COST
        for variable, cost in scaled.items():
            self._highs.changeColCost(variable, float(cost / unit))
        return unit

    def _changes(self, original: RewardTable) -> Iterable[int]:
        """Variables for how far each reward rises above the original and falls below it."""
        for level, hops, reward in original.cells():
            variable = self._rewards[level, level + hops]
            unit = self._units[variable]
            rise, fall = self._variable(unit), self._variable(unit)
            target = float(min(reward / to_fraction(unit.mid()), _FARTHEST))
            members = np.array([variable, rise, fall], dtype=np.int32)
            self._highs.addRow(target, target, 3, members, np.array([1.0, -1.0, 1.0]))
            yield from (rise, fall)
