"""Terms: sums, products and whole powers of unknowns, in which nothing has cancelled yet.

An unknown is a symbol, a sequence's term, a sum or a `Power`. Both checkers read these terms, and
what they show holds whatever values the unknowns have.
"""

from __future__ import annotations

from functools import lru_cache

import sympy

from qincheck.proving.statements import Expr, Statement


class Power(sympy.Function):  # type: ignore[misc]
    """A positive base to the power of one symbol."""


def total(*parts: Expr) -> Expr:
    return sympy.Add(*parts, evaluate=False)


def product(*parts: Expr) -> Expr:
    return sympy.Mul(*parts, evaluate=False)


def raised(base: Expr, count: Expr) -> Expr:
    return base if count == 1 else sympy.Pow(base, count, evaluate=False)


def surplus(statement: Statement) -> Expr:
    low, high = statement.left, statement.right
    low, high = (low, high) if "<" in statement.relation else (high, low)
    return total(high, product(sympy.S.NegativeOne, low))


def is_compound(term: Expr) -> bool:
    return bool(term.is_Add or term.is_Mul or term.is_Pow)


def evaluated(term: Expr) -> Expr:
    return term.func(*map(evaluated, term.args)) if is_compound(term) else term


@lru_cache(maxsize=20_000)
def unknowns_of(term: Expr) -> frozenset[Expr]:
    if is_compound(term):
        return frozenset().union(*map(unknowns_of, term.args))
    return frozenset(() if term.is_Rational else [term])


def unknowns_in(*statements: Statement) -> frozenset[Expr]:
    sides = (side for each in statements for side in (each.left, each.right))
    return frozenset().union(*map(unknowns_of, sides))


def is_whole(term: Expr) -> bool:
    if term.is_Pow and term.exp < 0:
        return False
    if is_compound(term):
        return all(map(is_whole, term.args))
    return bool(term.is_Integer or (term.is_Symbol and term.is_integer))
