"""Solve, add the checker's attacks, and solve again, until an exact table meets the bound."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from qincheck.model.table import RewardTable, tabulate
from qincheck.numeric.arithmetic import Number
from qincheck.numeric.quantity import DIGITS
from qincheck.paths.designing.bound import certified_bound, pointwise_bound
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint, broken_constraints, opening_constraints
from qincheck.paths.designing.programme import Programme, Solution, SolverFailed
from qincheck.paths.designing.repair import repair
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.listing import worst_cost
from qincheck.paths.earnings.paths import Paths
from qincheck.progress import progress_shown, track

_MARGINS = (0, 0, 1e-9, 1e-7, 1e-5)
_MOST_ROUNDS = 200
_CLOSE_ENOUGH = 1e-7
_PRICE_OF_TIDINESS = 1e-4
_SPECK = Fraction(1, 10**7)


@dataclass(frozen=True)
class Optimum:
    table: RewardTable
    value: Number
    certain_bound: Number
    solvers_bound: Number | None = None

    @property
    def is_close(self) -> bool:
        return bool(self.value <= self.certain_bound * (1 + _CLOSE_ENOUGH))


def optimise(brief: Brief, start: RewardTable | None = None) -> Optimum:
    """`start` has the property. It is returned if no better table within the budget is found."""
    with brief.balls.active():
        start = start or _first_table(brief)
        constraints = {each.key: each for each in opening_constraints(brief)}
        bound = pointwise_bound(brief, list(constraints.values())).lower()
        value = _objective(brief, start) if fits(brief, start) else arb.pos_inf()
        best = Optimum(start, value, bound)
        reference = brief.near or start
        for margin in _MARGINS:
            if best.is_close and not _specks(brief, best.table):
                break
            with suppress(SolverFailed):
                solution = _solve(brief, _as_units(brief, reference), margin, constraints)
                best = _improved(brief, best, solution, margin)
            bound = best.solvers_bound
            if (
                margin
                and bound
                and best.value <= bound * (1 + _CLOSE_ENOUGH)
                and not _specks(brief, best.table)
            ):
                break
            reference = best.table
        return best


def _first_table(brief: Brief) -> RewardTable:
    if brief.near:
        return repair(brief, brief.near)
    floors = tabulate(lambda *_: brief.floor, brief.depth)
    if brief.objective == "expected" and brief.contest.races and not brief.is_ex_post:
        # This is tight-referral, digit for digit, so a design never costs more than that does.
        return repair(brief, floors, DIGITS)
    return repair(brief, floors)


def _solve(
    brief: Brief, units: RewardTable, margin: float, constraints: dict[object, Constraint]
) -> Solution:
    programme = Programme(brief, units, margin)
    programme.add(constraints.values())
    for _ in track(iter(range(_MOST_ROUNDS)), "rounds of attacks"):
        solution = programme.solve()
        with progress_shown(False):
            broken = {c.key: c for c in broken_constraints(brief, solution.table, set(constraints))}
        if not broken:
            break
        constraints |= broken
        programme.add(broken.values())
    return solution


def _improved(brief: Brief, best: Optimum, solution: Solution, margin: float) -> Optimum:
    table = repair(brief, solution.table)
    value = _objective(brief, table)
    tidier = _specks(brief, table) < _specks(brief, best.table)
    if value < best.value * (1 + _PRICE_OF_TIDINESS * tidier) and fits(brief, table):
        best = replace(best, table=table, value=value)
    bound = certified_bound(brief, solution, best.value).lower()
    if bound > best.certain_bound:
        best = replace(best, certain_bound=bound)
    return best if margin else replace(best, solvers_bound=solution.objective)


def _specks(brief: Brief, table: RewardTable) -> int:
    """Changes to the user's table that only make up for rounding. A margin removes them."""
    cells = brief.near.cells() if brief.near else ()
    return sum(0 < abs(table[i, s] - own) < own * _SPECK for i, s, own in cells)


def fits(brief: Brief, table: RewardTable) -> bool:
    return brief.budget is None or worst_cost(Paths(table.rows)) <= brief.budget


def _objective(brief: Brief, table: RewardTable) -> Number:
    paths = Paths(table.rows)
    if brief.objective == "expected":
        return Game(paths, brief.contest.chances, str(brief.setting.selection)).expected_cost()
    exact = distance(brief.near, table) if brief.near else worst_cost(paths)
    return brief.balls.number(exact)


def distance(one: RewardTable, other: RewardTable) -> Fraction:
    """The sum of the absolute changes."""
    return sum((abs(reward - other[i, s]) for i, s, reward in one.cells()), Fraction(0))


def _as_units(brief: Brief, table: RewardTable) -> RewardTable:
    least = min((reward for _, _, reward in table.cells() if reward), default=Fraction(1))
    return tabulate(lambda *cell: max(table[cell] or least, brief.floor), brief.depth)
