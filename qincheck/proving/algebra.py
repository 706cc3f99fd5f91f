"""The kernel's two decisions: is an expression identically zero, and what is its sign?

An expression becomes a fraction of polynomials. Whatever is not arithmetic (a sequence's term, a
sum, a power with a symbolic exponent) becomes a fresh variable, so what is shown holds whatever
those values are. Failing to show something says nothing about it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from itertools import product

import sympy
from sympy.core.function import AppliedUndef

from qincheck.proving.statements import Expr, Statement, substituted, text_of

_MOST_INEQUALITIES = 2000
_MOST_TERMS = 12


class Stuck(Exception):
    """The kernel cannot take this step. The claim may still be true."""


class Algebra:
    """Reasoning under conditions, with equations that replace terms by their values."""

    def __init__(self, conditions: Iterable[Statement], rewrites: Mapping[Expr, Expr]) -> None:
        self._rewrites = rewrites
        self._variables: dict[object, Expr] = {}
        self._defined: frozenset[Expr] = frozenset()
        self._known: list[tuple[Expr, bool]] = []  # (polynomial, is it > 0 and not just >= 0)
        for condition in conditions:
            self._learn(condition)

    def shows(self, surplus: Expr, relation: str) -> bool:
        """Whether `surplus` is zero, not zero, positive or not negative, as the relation says."""
        form = self.normal_form(surplus)
        if relation == "==":
            return bool(form == 0) or all(self._is_positive(s * form, False) for s in (1, -1))
        if relation == "!=":
            return self._is_positive(form, True) or self._is_positive(-form, True)
        return self._is_positive(form, relation in ("<", ">"))

    def require_defined(self, statement: Statement) -> None:
        """Each side alone, before anything between them cancels."""
        self._arithmetic(statement.left, ())
        self._arithmetic(statement.right, ())

    def normal_form(self, expression: Expr) -> Expr:
        return sympy.cancel(sympy.together(self._arithmetic(expression, ())))

    def readable(self, expression: Expr) -> str:
        """The factored normal form, in the original terms."""
        names = {variable: term for term, variable in self._variables.items()}
        names = {v: t[0] ** t[1] if isinstance(t, tuple) else t for v, t in names.items()}
        return text_of(sympy.powsimp(sympy.factor(self.normal_form(expression)).xreplace(names)))

    def _learn(self, condition: Statement) -> None:
        top, bottom = sympy.fraction(self.normal_form(condition.surplus))
        if condition.relation == "!=" or not self._is_positive(bottom, True):
            return
        self._known.append((top, condition.is_strict))
        if condition.relation == "==":
            self._known.append((-top, False))

    def _arithmetic(self, term: Expr, replacing: tuple[Expr, ...]) -> Expr:
        if isinstance(term, AppliedUndef | sympy.Sum) and term not in self._defined:
            self._require_parts_defined(term)
            self._defined |= {term}
        if term in self._rewrites and term not in replacing:
            return self._arithmetic(self._rewrites[term], (*replacing, term))
        if term.is_Rational or term.is_Symbol:
            return term
        if term.is_Add or term.is_Mul:
            return term.func(*(self._arithmetic(part, replacing) for part in term.args))
        if term.is_Pow:
            self._arithmetic(term.exp, replacing)  # It has to exist before anything in it cancels.
            return self._power(self._arithmetic(term.base, replacing), term.exp)
        if isinstance(term, sympy.Sum) and (terms := _written_out(term)) is not None:
            return self._arithmetic(terms, replacing)
        if isinstance(term, AppliedUndef | sympy.Sum) and not term.has(sympy.nan, sympy.zoo):
            return self._variables.setdefault(term, sympy.Dummy())
        raise Stuck(f"{text_of(term)} is outside the kernel's language")

    def _require_parts_defined(self, term: Expr) -> None:
        if isinstance(term, AppliedUndef):
            for argument in term.args:
                self._arithmetic(argument, ())
            return
        *inner, (index, low, high) = term.limits
        if not (low.is_integer and high.is_integer):
            raise Stuck(f"the limits of {text_of(term)} are not known to be whole numbers")
        body = sympy.Sum(term.function, *inner) if inner else term.function
        fresh = sympy.Dummy(index.name, integer=True)
        within = copy(self)
        within._variables, within._known = dict(self._variables), list(self._known)
        within._learn(Statement(low, "<=", fresh))
        within._learn(Statement(fresh, "<=", high))
        within._arithmetic(body.xreplace({index: fresh}), ())

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if exponent.is_Integer:
            if exponent < 0 and not self.shows(base, "!="):
                raise Stuck(f"the divisor {self.readable(base)} is not known to differ from 0")
            return base**exponent
        # Laws of exponents need a positive base: b^(2i - 1) becomes (b^i)^2 / b.
        if not self.shows(base, ">"):
            raise Stuck(f"the base {self.readable(base)} is not known to be positive")
        if base.is_Rational and base.q != 1:
            return self._power(sympy.S(base.p), exponent) / self._power(sympy.S(base.q), exponent)
        if base.is_Mul and all(self.shows(factor, ">") for factor in base.args):
            return sympy.Mul(*(self._power(factor, exponent) for factor in base.args))
        value = sympy.S.One
        for symbol, count in sympy.expand(exponent).as_coefficients_dict().items():
            if not count.is_Integer or not (symbol == 1 or symbol.is_Symbol):
                raise Stuck(f"the exponent {text_of(exponent)} is not linear with whole factors")
            if symbol == 1 or base == 1:
                value *= base**count
                continue
            key = (sympy.cancel(base), symbol)
            if key not in self._variables:
                self._variables[key] = sympy.Dummy()
                self._known.append((self._variables[key], True))
            value *= self._variables[key] ** count
        return value

    def _is_positive(self, form: Expr, strict: bool) -> bool:
        """By the signs of the factors."""
        if form.is_Rational:
            return bool(form > 0 if strict else form >= 0)
        top, bottom = sympy.fraction(form)
        if bottom == 1 and self._follows(top, strict):
            return True
        sign = 1
        # Divisors were shown to differ from 0 on the way here, so their sign may be weak.
        for polynomial, must_not_vanish in ((top, strict), (bottom, False)):
            constant, factors = sympy.factor_list(polynomial)
            sign *= sympy.sign(constant)
            for factor, power in factors:
                if power % 2 or must_not_vanish:
                    sign *= self._sign(factor, must_not_vanish) ** power
        return bool(sign == 1)

    def _sign(self, factor: Expr, strict: bool) -> int:
        """1 or -1, or 0 if neither can be shown."""
        for sign in (1, -1):
            if self._follows(sign * factor, strict):
                return sign
            terms = sympy.Add.make_args(sympy.expand(sign * factor))
            all_agree = len(terms) > 1 and all(self._is_positive(term, False) for term in terms)
            if all_agree and (not strict or any(self._is_positive(term, True) for term in terms)):
                return sign
        return 0

    def _follows(self, polynomial: Expr, strict: bool) -> bool:
        """Whether the conditions and the opposite claim contradict each other, linearly."""
        rows = [_row(*known) for known in (*self._known, (-polynomial, not strict))]
        # Fourier-Motzkin elimination, with each monomial as an unknown of its own.
        while unknowns := {key for row, _ in rows for key in row if key != 1}:
            unknown = min(
                unknowns,
                key=lambda key: (sum(key in row for row, _ in rows), sympy.default_sort_key(key)),
            )
            above = [entry for entry in rows if entry[0].get(unknown, 0) > 0]
            below = [entry for entry in rows if entry[0].get(unknown, 0) < 0]
            if len(above) * len(below) > _MOST_INEQUALITIES:
                return False
            rows = [entry for entry in rows if unknown not in entry[0]]
            for (one, one_strict), (other, other_strict) in product(above, below):
                combined = {
                    key: one.get(key, 0) / one[unknown] - other.get(key, 0) / other[unknown]
                    for key in one.keys() | other.keys()
                }
                rows.append(({k: v for k, v in combined.items() if v}, one_strict or other_strict))
        return any(row.get(1, 0) <= 0 if tight else row.get(1, 0) < 0 for row, tight in rows)


def _written_out(total: Expr) -> Expr | None:
    """A sum of a known, small number of terms."""
    (index, low, high), *outer = total.limits
    count = high - low + 1
    if outer or not count.is_Integer or not 0 <= count <= _MOST_TERMS:
        return None
    return sympy.Add(*(substituted(total.function, {index: low + n}) for n in range(count)))


def _row(polynomial: Expr, strict: bool) -> tuple[dict[Expr, Expr], bool]:
    polynomial = sympy.expand(polynomial)
    if strict and polynomial.is_integer:  # A whole number above 0 is at least 1.
        polynomial, strict = polynomial - 1, False
    return {key: value for key, value in polynomial.as_coefficients_dict().items() if value}, strict
