"""The first checker: a term as a quotient of polynomials in lowest terms, factored by FLINT."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from qincheck.proving.statements import Expr
from qincheck.proving.terms import unknowns_of

Factors = tuple[Expr, tuple[tuple[Expr, int], ...]]


@lru_cache(maxsize=5000)
def factored(term: Expr) -> Factors:
    """A number, and irreducible polynomials with their powers. No divisor may be 0."""
    unknowns, top, bottom = _lowest_terms(term)
    (size, above), (divisor, below) = top.factor(), bottom.factor()
    factors = [*above, *((each, -count) for each, count in below)]
    return _rational(size / divisor), tuple((_expression(f, unknowns), int(n)) for f, n in factors)


def normal_form(term: Expr) -> Expr:
    size, factors = factored(term)
    return sympy.Mul(size, *(factor**count for factor, count in factors))


def numerator(term: Expr) -> Expr:
    """Multiplied out, with whole factors. Of a polynomial it is a positive multiple."""
    unknowns, top, _ = _lowest_terms(term)
    return _expression(top, unknowns).primitive()[1]


def _lowest_terms(term: Expr) -> tuple[list[Expr], Any, Any]:
    unknowns = sorted(unknowns_of(term), key=sympy.default_sort_key)
    ring = fmpq_mpoly_ctx.get(("x", max(len(unknowns), 1)), "lex")
    variables, one = dict(zip(unknowns, ring.gens(), strict=False)), ring.constant(1)

    @cache
    def quotient(part: Expr) -> tuple[Any, Any]:
        if part.is_Rational:
            return one * fmpq(part.p, part.q), one
        if part in variables:
            return variables[part], one
        if part.is_Pow:
            top, bottom = quotient(part.base)
            if part.exp < 0 and top.is_zero():  # Only an empty scope lets such a divisor pass.
                return top, one
            count = int(part.exp)
            return (top**count, bottom**count) if count >= 0 else (bottom**-count, top**-count)
        top, bottom = quotient(part.args[0])
        for above, below in map(quotient, part.args[1:]):
            top = top * below + above * bottom if part.is_Add else top * above
            bottom = bottom * below
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return top, bottom

    top, bottom = quotient(term)
    lead = bottom.leading_coefficient()
    return unknowns, top / lead, bottom / lead


def _expression(polynomial: Any, unknowns: list[Expr]) -> Expr:
    return sympy.Add(
        *(
            sympy.Mul(_rational(size), *map(pow, unknowns, map(int, counts)))
            for counts, size in polynomial.to_dict().items()
        )
    )


def _rational(number: Any) -> Expr:
    return sympy.Rational(int(number.p), int(number.q))
