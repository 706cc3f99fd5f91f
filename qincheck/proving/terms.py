"""Terms: sums, products and whole powers of unknowns, in which nothing has cancelled yet.

An unknown is a symbol, a sequence's term, a sum, a `Power` or an `Opaque`. Both checkers read these
terms, and what they show holds whatever values the unknowns have.
"""

from __future__ import annotations

from functools import lru_cache

import sympy

from qincheck.proving.statements import Expr, Statement, text_of


class Power(sympy.Function):  # type: ignore[misc]
    """A positive base to the power of one symbol."""


class Opaque(sympy.Function):  # type: ignore[misc]
    """A polynomial, treated as one unknown."""


def total(*parts: Expr) -> Expr:
    return sympy.Add(*parts, evaluate=False)


def product(*parts: Expr) -> Expr:
    return sympy.Mul(*parts, evaluate=False)


def raised(base: Expr, count: Expr) -> Expr:
    return base if count == 1 else sympy.Pow(base, count, evaluate=False)


def difference(first: Expr, *others: Expr) -> Expr:
    return total(first, *(product(sympy.S.NegativeOne, each) for each in others))


def surplus(statement: Statement) -> Expr:
    low, high = statement.left, statement.right
    low, high = (low, high) if "<" in statement.relation else (high, low)
    return difference(high, low)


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
    if is_compound(term) or isinstance(term, Opaque):
        return all(map(is_whole, term.args))
    return bool(term.is_Integer or (term.is_Symbol and term.is_integer))


def is_linear(statement: Statement) -> bool:
    return _is_linear(statement.left) and _is_linear(statement.right)


def _is_linear(term: Expr) -> bool:
    if not is_compound(term) or not unknowns_of(term):
        return True
    varying = [part for part in term.args if unknowns_of(part)]
    return bool(term.is_Add or (term.is_Mul and len(varying) == 1)) and all(
        map(_is_linear, varying)
    )


@lru_cache(maxsize=5000)
def readable(term: Expr) -> str:
    plain = evaluated(term).replace(Opaque, lambda inner: inner)
    if not term.has(Power):
        return text_of(plain)
    short = sympy.powsimp(plain.replace(Power, sympy.Pow))
    if short.is_Rational:  # SymPy knows a law of powers that the kernel does not.
        short = plain.replace(Power, lambda *parts: sympy.Symbol(f"({text_of(sympy.Pow(*parts))})"))
    return text_of(short)
