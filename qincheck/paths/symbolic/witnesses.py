"""Guesses at a counterexample to a claim. None is believed until the kernel has checked it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, product

import sympy
from sympy.core.function import AppliedUndef

from qincheck.proving.algebra import Algebra
from qincheck.proving.divisors import require_language
from qincheck.proving.facts import Fact
from qincheck.proving.statements import Expr, Scope, Statement, Stuck, symbols_in
from qincheck.proving.witnesses import counterexample

_WHOLE = tuple(map(sympy.Integer, (0, 1, 2, 3, -1, 5, 10, 100)))
_REAL = tuple(sympy.Rational(tenths, 10) for tenths in (5, 1, 20, 10, 0, -10, 9))
_MOST_POINTS = 3000
_MOST_CHECKED = 50
_LARGEST_EXPONENT = 100_000

Point = dict[Expr, Expr]


def find_counterexample(goal: Statement, scope: Scope, givens: Sequence[Fact]) -> Fact | None:
    """Small values first, then Z3's. A sequence means nothing without its givens."""
    sides = [side for each in (goal, *scope) for side in (each.left, each.right)]
    if any(side.has(AppliedUndef) for side in sides):
        return None
    try:
        require_language(*sides)
    except Stuck:
        return None
    symbols = sorted(symbols_in((goal, *scope)).union(*(each.fixed for each in givens)), key=str)
    grid = islice(product(*(_WHOLE if s.is_integer else _REAL for s in symbols)), _MOST_POINTS)
    small = (dict(zip(symbols, values, strict=True)) for values in grid)
    outright = (x.statement for x in givens if not x.scope and x.statement.symbols <= x.fixed)
    within = (*scope, *(x for x in outright if not (x.left - x.right).has(AppliedUndef)))

    def is_likely(point: Point) -> bool:
        return all(_may_hold(each, point) for each in (*within, goal.negated()))

    likely = islice(filter(is_likely, small), _MOST_CHECKED)
    for point in chain(likely, filter(is_likely, _from_z3(goal, within, symbols))):
        with suppress(Stuck):
            return counterexample(goal, scope, point, givens)
    return None


def _from_z3(goal: Statement, scope: Scope, symbols: Sequence[Expr]) -> Iterator[Point]:
    with suppress(Stuck):
        if (point := Algebra().assuming(scope).exception_to(goal)) is not None:
            yield {symbol: sympy.Rational(point.get(symbol, 0)) for symbol in symbols}


def _may_hold(condition: Statement, point: Point) -> bool:
    sides = (condition.left, condition.right)
    try:
        for power in (x for side in sides for x in sympy.postorder_traversal(side) if x.is_Pow):
            if (size := power.exp.xreplace(point)).is_Rational and abs(size) > _LARGEST_EXPONENT:
                return False
        left, right = (side.xreplace(point) for side in sides)
    except (ArithmeticError, ValueError):  # From numbers that SymPy rejects.
        return False
    if left.is_Rational and right.is_Rational:
        return bool(sympy.Rel(left, right, condition.relation))
    return bool(left.has(sympy.Sum) or right.has(sympy.Sum))
