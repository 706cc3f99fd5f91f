"""The kernel's language, and what has to hold for an expression in it to have a value.

SymPy cancels as it substitutes: x/y becomes 1 at y = x, and 1/(1 + 1/x) becomes 0 at x = 0. So
divisors are collected before a substitution and go through it on their own.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef

from qincheck.proving.statements import (
    Expr,
    Scope,
    Statement,
    Stuck,
    is_whole_number,
    substituted,
    text_of,
)


@dataclass(frozen=True)
class Divisor:
    """The base of a negative or a symbolic power, for each index of the sums around it."""

    base: Expr
    exponent: Expr
    within: Scope = ()

    @property
    def condition(self) -> Statement | None:
        if self.exponent.is_Integer and self.exponent >= 0:
            return None
        # The laws of exponents need a positive base.
        return Statement(self.base, "!=" if self.exponent.is_Integer else ">", sympy.S.Zero)

    def at(self, values: Mapping[Expr, Expr]) -> Divisor:
        base, exponent = (substituted(part, values) for part in (self.base, self.exponent))
        return Divisor(base, exponent, tuple(each.at(values) for each in self.within))

    def _summed(self, index: Expr, fresh: Expr, inside: Scope) -> Divisor:
        def renamed(part: Expr) -> Expr:
            return part.xreplace({index: fresh})

        within = (Statement(renamed(x.left), x.relation, renamed(x.right)) for x in self.within)
        return Divisor(renamed(self.base), renamed(self.exponent), (*inside, *within))


def divisors_in(*statements: Statement) -> tuple[Divisor, ...]:
    sides = (side for each in statements for side in (each.left, each.right))
    return tuple(dict.fromkeys(each for side in sides for each in divisors_of(side)))


@lru_cache(maxsize=20_000)
def divisors_of(term: Expr) -> tuple[Divisor, ...]:
    """Inner ones first, since an outer one has no value without them."""
    if isinstance(term, sympy.Sum):
        *inner, (index, low, high) = term.limits
        body = sympy.Sum(term.function, *inner) if inner else term.function
        fresh = sympy.Dummy(index.name, integer=True)
        inside = (Statement(low, "<=", fresh), Statement(fresh, "<=", high))
        found = [*divisors_of(low), *divisors_of(high)]
        found += [each._summed(index, fresh, inside) for each in divisors_of(body)]
    else:
        found = [each for part in term.args for each in divisors_of(part)]
        if isinstance(term, sympy.Pow) and (own := Divisor(term.base, term.exp)).condition:
            found.append(own)
    return tuple(dict.fromkeys(found))


def require_language(*terms: Expr) -> None:
    """Arithmetic on fractions, symbols, terms of sequences and finite sums."""
    for term in terms:
        _require_language(term)


@lru_cache(maxsize=20_000)
def _require_language(term: Expr) -> None:
    parts = term.args
    if isinstance(term, sympy.Sum):
        ends = [end for limit in term.limits for end in limit[1:]]
        if not all(map(is_whole_number, ends)):
            raise Stuck(f"the limits of {text_of(term)} are not known to be whole numbers")
        parts = (term.function, *ends)
    elif not isinstance(term, _LANGUAGE):
        raise Stuck(f"{text_of(term)} is outside the kernel's language")
    require_language(*parts)


_LANGUAGE = (sympy.Rational, sympy.Symbol, sympy.Add, sympy.Mul, sympy.Pow, AppliedUndef)
