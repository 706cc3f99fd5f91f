"""Polynomials by their terms, at a cost that follows the number of terms and not the degree.

Nothing here subtracts, so balls stay sharp when two arguments nearly agree.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from qincheck.numeric.arithmetic import Number

Terms = Sequence[tuple[int, Number]]
"""(power, coefficient), by rising power."""


def value_at(terms: Terms, x: Number) -> Number:
    *lower, (above, total) = terms
    for power, coefficient in reversed(lower):
        total, above = total * x ** (above - power) + coefficient, power
    return total * x**above if above else total


def slope_of(terms: Terms, x: Number, y: Number) -> Number:
    """(f(x) - f(y)) / (x - y), by Horner's rule."""
    *lower, (above, at_x) = terms if terms[0][0] == 0 else [(0, 0), *terms]
    slope = 0
    for power, coefficient in reversed(lower):
        if above - power == 1:
            at_x, slope = at_x * x + coefficient, slope * y + at_x
        else:
            x_power, y_power, between = _power_slope(above - power, x, y)
            at_x, slope = at_x * x_power + coefficient, slope * y_power + at_x * between
        above = power
    return slope


def derivative(terms: Terms) -> Terms:
    return [(power - 1, power * coefficient) for power, coefficient in terms if power]


def moments(terms: Terms, x: Number, y: Number, count: int) -> list[Number]:
    """For each m below `count`, the integral of t^m f(x + t (y - x)) for t from 0 to 1.

    By the Hermite-Genocchi formula, for f(u) = u^n that is m! n! / (n+m+1)! times the divided
    difference of u^(n+m+1) at x and m+1 copies of y.
    """
    totals = [0 * x] * count
    for power, coefficient in terms:
        differences = _differences(power, x, y, count)
        for m in range(count):
            differences = _raised_by_one(differences, x, y)
            share = coefficient * differences[m + 1] / ((m + 1) * math.comb(power + m + 1, m + 1))
            totals[m] = totals[m] + share
    return totals


def _power_slope(power: int, x: Number, y: Number) -> tuple[Number, Number, Number]:
    """x^power, y^power and the slope between them, by squaring."""
    x_power, y_power, slope = x, y, 1
    for bit in f"{power:b}"[1:]:
        x_power, y_power, slope = x_power * x_power, y_power * y_power, slope * (x_power + y_power)
        if bit == "1":
            x_power, y_power, slope = x_power * x, y_power * y, slope * y + x_power
    return x_power, y_power, slope


def _differences(power: int, x: Number, y: Number, order: int) -> list[Number]:
    """The divided differences of u^power at x and k copies of y, for k from 0 to `order`."""
    differences, reached = [1] + [0] * order, 0
    for bit in f"{power:b}":
        if reached:  # Leibniz's rule, for the square.
            at_y = [
                math.comb(reached, k) * y ** (reached - k) if k <= reached else 0
                for k in range(order)
            ]
            differences = [
                sum((differences[j] * at_y[k - j] for j in range(1, k + 1)), differences[0] * own)
                for k, own in enumerate(differences)
            ]
            reached *= 2
        if bit == "1":
            differences, reached = _raised_by_one(differences, x, y), reached + 1
    return differences


def _raised_by_one(differences: list[Number], x: Number, y: Number) -> list[Number]:
    higher = (differences[k - 1] + y * differences[k] for k in range(1, len(differences)))
    return [differences[0] * x, *higher]
