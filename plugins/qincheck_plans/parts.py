"""What several plans share."""

from collections.abc import Callable
from fractions import Fraction

import qincheck

Number = Fraction | qincheck.Approximate
Reward = Callable[[qincheck.Member], Number | int]


def discounted(stake: Fraction, below: list[Number], ratio: Fraction) -> Number:
    """For `tree.fold`: a team's stake, where each hop down counts `ratio` times as much."""
    return stake + ratio * added(below) if below else stake


def added(values: list[Number]) -> Number:
    return sum(values[1:], values[0]) if values else Fraction(0)


def require(is_met: bool, what: str) -> None:
    if not is_met:
        raise qincheck.OutOfScope(f"it is defined for {what}; change the parameter")
