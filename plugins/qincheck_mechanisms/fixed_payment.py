"""The equilibrium of fixed-payment contracts (Kleinberg and Raghavan)."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import qincheck
from qincheck_mechanisms.theorems import theorems_in


def fixed_payment(setting: qincheck.Setting) -> Callable[[int, int], Fraction]:
    """Each agent keeps the difference between the offer it got and the offer it makes."""
    depth = len(setting.levels)
    offers = [Fraction(0), Fraction(1)]
    for reach in range(1, depth):
        margin = offers[reach] - offers[reach - 1]
        offers.append(offers[reach] + 1 + setting.ceil(_premium(margin, reach)))
    kept = {level: offers[depth - level + 1] - offers[depth - level] for level in setting.levels}
    return lambda level, hops: kept[level] if hops else offers[depth - level + 1]


def _premium(margin: Fraction, reach: int) -> Callable[[qincheck.Chances], Any]:
    """What makes reaching one level further a best response."""
    return lambda chances: (
        chances.number(margin) * chances.any_answer(reach - 1) / chances.first_answer(reach)
    )


MECHANISM = qincheck.Mechanism(
    "fixed-payment",
    fixed_payment,
    selection="rw",
    claims=["sybil-proof", "collusion-proof"],
    theorems=theorems_in("contracts"),
)
