"""Closed forms of sums. They are only proposals: the kernel, or a table, checks them."""

from __future__ import annotations

from collections import defaultdict

import sympy

from qincheck.proving.statements import Expr

# A stand-in for each symbolic power, and that power.
Powers = dict[Expr, Expr]


def antidifference(term: Expr, index: Expr) -> Expr | None:
    """G with G(index) - G(index - 1) = term, for sums of polynomials times powers."""
    groups, powers = _by_power(term)
    ratios = {name: power.base if power.exp == index else 1 for name, power in powers.items()}
    if any(
        power.base.has(index) or power.base == 0 or (power.exp != index and power.has(index))
        for power in powers.values()
    ):
        return None
    total = sympy.S.Zero
    for power, polynomial in groups.items():
        if not polynomial.is_polynomial(index):
            return None
        ratio = sympy.sympify(power.xreplace(ratios))
        unknowns = sympy.symbols(f"g:{sympy.Poly(polynomial, index).degree() + 2}", cls=sympy.Dummy)
        guess = sympy.Add(*(unknown * index**degree for degree, unknown in enumerate(unknowns)))
        gap = sympy.Poly(guess - guess.xreplace({index: index - 1}) / ratio - polynomial, index)
        (solution,) = sympy.linsolve(gap.coeffs(), unknowns)
        solved = guess.xreplace(dict(zip(unknowns, solution, strict=True)))
        total += sympy.factor(solved.xreplace(dict.fromkeys(unknowns, 0))) * _restored(
            power, powers
        )
    return total


def closed_sum(term: Expr, index: Expr, low: Expr, high: Expr) -> Expr:
    """The sum for high >= low - 1, left as a `Sum` if it has no closed form of that kind."""
    partial = antidifference(sympy.sympify(term), index)
    if partial is None:
        return sympy.Sum(term, (index, low, high))
    ends = [partial.xreplace({index: sympy.sympify(end)}) for end in (high, low - 1)]
    return tidy(ends[0] - ends[1])


def tidy(expression: Expr) -> Expr:
    """One factored coefficient for each product of symbolic powers."""
    if expression.has(sympy.Sum, sympy.Product):
        return expression
    groups, powers = _by_power(expression)
    return sympy.Add(
        *(_product(total, _restored(power, powers)) for power, total in groups.items())
    )


def _product(coefficient: Expr, power: Expr) -> Expr:
    """The factored coefficient times the power, with one exponent for each base."""
    exponents = dict(power.as_powers_dict())
    rest = sympy.S.One
    for factor, count in sympy.factor(coefficient).as_powers_dict().items():
        sign = next((s for s in (1, -1) if s * factor in exponents and not factor.is_number), 0)
        if sign and sympy.S(count).is_Integer:
            exponents[sign * factor] += count
            rest *= sympy.S(sign) ** count
        else:
            rest *= factor**count
    return sympy.Mul(rest, *(base**exponent for base, exponent in exponents.items()))


def _by_power(expression: Expr) -> tuple[dict[Expr, Expr], Powers]:
    """Coefficients by product of stand-ins. SymPy would factor (1-p)^h into (-1)^h (p-1)^h."""
    names: dict[tuple[Expr, Expr], Expr] = defaultdict(sympy.Dummy)

    def split(power: Expr) -> Expr:
        value = sympy.S.One
        for part, count in sympy.expand(power.exp).as_coefficients_dict().items():
            if part == 1:
                value *= power.base**count
            else:
                key, times = (part, count) if count.is_Integer else (part * count, 1)
                value *= names[power.base, key] ** times
        return value

    replaced = expression.replace(lambda e: e.is_Pow and not e.exp.is_number, split)
    powers = {name: sympy.Pow(*key, evaluate=False) for key, name in names.items()}
    groups: dict[Expr, Expr] = defaultdict(int)
    top, bottom = sympy.fraction(sympy.together(replaced))
    constant, varying = sympy.factor_terms(bottom).as_independent(*powers, as_Add=False)
    for term in sympy.Add.make_args(sympy.expand(top)):
        coefficient, power = term.as_independent(*powers, as_Add=False)
        groups[power / varying] += coefficient
    if any(power.atoms(sympy.Add) for power in groups):  # A power in a sum below the line.
        return {sympy.S.One: replaced.xreplace(powers)}, powers
    return {power: total / constant for power, total in groups.items() if total != 0}, powers


def _restored(power: Expr, powers: Powers) -> Expr:
    return power.xreplace({name: each.base**each.exp for name, each in powers.items()})
