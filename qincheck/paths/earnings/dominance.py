"""Deviations that the table alone rules out, however close the payoffs are."""

from fractions import Fraction
from itertools import pairwise

from qincheck.model.attack import Deviation
from qincheck.model.table import runs
from qincheck.numeric.arithmetic import to_fmpq
from qincheck.paths.earnings.paths import Paths


def is_dominated(
    paths: Paths, deviation: Deviation, walks: bool, fake_cost: Fraction = Fraction(0)
) -> bool:
    """Whether the deviation pays no more than honesty, and its own cost, in every outcome.

    Fakes only make an answer deeper, and a deeper answer is never more likely to be selected.
    So it is enough that each answer pays the deviator no more than any answer that could have
    been selected in its place: one as shallow or, under a random walk, any at all. The fakes are
    paid for in every outcome, and at most one answer is selected.
    """
    level, price = deviation.level, fake_cost * deviation.fakes
    if deviation.holder:
        extra = paths.collected(level, deviation.fakes, 0) - paths.reward(level, 0)
        return bool(extra <= to_fmpq(price))
    return all(
        never_pays_more(paths, level, fakes, walks, price)
        for fakes in dict(deviation.spread) or (deviation.fakes,)
    )


def never_pays_more(
    paths: Paths, level: int, fakes: int, walks: bool, price: Fraction = Fraction(0)
) -> bool:
    """The same test for real children that hang below this many fakes, at this price in all."""
    row, allowed = paths.rows[level - 1], to_fmpq(price)
    if not fakes and not price:  # Then only the row itself matters.
        return all(a == b if walks else a >= b for a, b in pairwise(runs(row[1:])))
    least = to_fmpq(min(runs(row[1:])) if walks else row[1])
    for hops in range(1, paths.depth - level - fakes + 1):
        least = min(least, paths.reward(level, hops))
        if paths.collected(level, fakes, hops) > least + allowed:
            return False
    return True
