"""Solve, add the best attacks on the solution, and solve again, until a table meets the bound."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from qincheck.errors import OutOfScope
from qincheck.model.table import RewardTable, tabulate
from qincheck.numeric.arithmetic import Number
from qincheck.numeric.quantity import DIGITS
from qincheck.paths.designing.attacks import broken_constraints
from qincheck.paths.designing.bound import certified_bound, pointwise_bound
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint, opening_constraints
from qincheck.paths.designing.programme import Programme
from qincheck.paths.designing.repair import repair
from qincheck.paths.designing.solver import SolverFailed
from qincheck.progress import progress_shown, track

# Each attempt's margin, and how near the bound a table must be to make the attempt needless.
_ATTEMPTS = ((0, 1e-7), (0, 1e-6), (1e-7, 1e-5), (1e-5, 1e-4))
_MOST_ROUNDS = 200
_PRICE_OF_TIDINESS = 1e-4
_FINEST_CHANGE = Fraction(1, 10**7)
_SPECK = Fraction(1, 10**7)


@dataclass(frozen=True)
class Optimum:
    table: RewardTable
    value: Number
    certain_bound: Number
    solvers_bound: Number | None = None


def optimise(brief: Brief, start: RewardTable | None = None) -> Optimum:
    """`start` has the property. It is returned if no better table within the budget is found."""
    with brief.balls.active():
        start = start or _first_table(brief)
        constraints = {each.key: each for each in opening_constraints(brief)}
        bound = pointwise_bound(brief, list(constraints.values())).lower()
        best = Optimum(start, brief.value(start) if brief.fits(start) else arb.pos_inf(), bound)
        reference, earlier = brief.near or start, None
        for margin, gap in _ATTEMPTS:
            is_close = best.value <= best.certain_bound * (1 + gap)
            if (is_close and not _specks(brief, best.table)) or not brief.seconds_left():
                break
            if is_close and not margin:
                continue
            programme = Programme(brief, _as_units(brief, reference), margin)
            programme.add(constraints.values())
            if earlier:
                programme.start_from(earlier)
            earlier = None
            with suppress(SolverFailed):
                best, earlier = _attempt(brief, best, programme, constraints), programme
            reference = best.table
        return best


def _first_table(brief: Brief) -> RewardTable:
    if brief.near:
        with suppress(OutOfScope):  # Raising rewards alone can lead beyond any payable number.
            return repair(brief, brief.near)
    floors = tabulate(lambda *_: brief.floor, brief.depth)
    if brief.objective == "expected" and brief.grid.races and not brief.slack:
        # This is tight-referral, digit for digit, so a design never costs more than that does.
        return repair(brief, floors, DIGITS)
    return repair(brief, floors)


def _attempt(
    brief: Brief,
    best: Optimum,
    programme: Programme,
    constraints: dict[object, Constraint],
) -> Optimum:
    for done in track(iter(range(_MOST_ROUNDS)), "rounds of attacks"):
        with progress_shown(False):
            proposal = programme.table()
        # A solution that keeps escaping by one more fake needs many constraints at once.
        found = broken_constraints(brief, proposal, constraints, most=2 + done)
        broken = {each.key: each for each in found}
        if not broken:
            break
        constraints |= broken
        programme.add(broken.values())
    best = _with_table(brief, best, repair(brief, proposal))
    if programme.is_optimal and not programme.margin:
        best = replace(best, solvers_bound=brief.value(proposal))
    best = _with_bound(best, certified_bound(brief, programme.prices(), best.value))
    if not best.value <= best.certain_bound * (1 + 1e-9):
        with suppress(SolverFailed):
            programme.settle()
            best = _with_bound(best, certified_bound(brief, programme.prices(), best.value))
    return _with_bound(best, pointwise_bound(brief, list(constraints.values())))


def _with_table(brief: Brief, best: Optimum, table: RewardTable) -> Optimum:
    value = brief.value(table)
    tidier = _specks(brief, table) < _specks(brief, best.table)
    if value < best.value * (1 + _PRICE_OF_TIDINESS * tidier) and brief.fits(table):
        return replace(best, table=table, value=value)
    return best


def _with_bound(best: Optimum, bound: Number) -> Optimum:
    return replace(best, certain_bound=bound.lower()) if bound > best.certain_bound else best


def _specks(brief: Brief, table: RewardTable) -> int:
    """Changes to the user's table that only make up for rounding. A margin removes them."""
    cells = brief.near.cells() if brief.near else ()
    return sum(0 < abs(table[i, s] - own) < own * _SPECK for i, s, own in cells)


def _as_units(brief: Brief, table: RewardTable) -> RewardTable:
    least = min((reward for _, _, reward in table.cells() if reward), default=Fraction(1))
    smallest = brief.floor
    if brief.near:
        # All changes count alike, and the solver cannot price one that is far below the others.
        smallest = max(smallest, _FINEST_CHANGE * max(reward for _, _, reward in table.cells()))
    return tabulate(lambda *cell: max(table[cell] or least, smallest), brief.depth)
