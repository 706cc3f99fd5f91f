"""Deviations that the table alone rules out, however close the payoffs are."""

from qincheck.model.attack import Deviation
from qincheck.paths.earnings.paths import Paths


def is_dominated(paths: Paths, deviation: Deviation, walks: bool) -> bool:
    """Whether the deviation pays no more than honesty in every outcome.

    Fakes only make an answer deeper, and a deeper answer is never more likely to be selected.
    So it is enough that each answer pays the deviator no more than any answer that could have
    been selected in its place: one as shallow or, under a random walk, any at all.
    """
    level = deviation.level
    if deviation.holder:
        return bool(paths.collected(level, deviation.fakes, 0) <= paths.reward(level, 0))
    return all(
        never_pays_more(paths, level, fakes, walks)
        for fakes in dict(deviation.spread) or (deviation.fakes,)
    )


def never_pays_more(paths: Paths, level: int, fakes: int, walks: bool) -> bool:
    """The same test for real children that hang below this many fakes."""
    least = min(paths.relayed(level, 0)) if walks else paths.reward(level, 1)
    for hops in range(1, paths.depth - level - fakes + 1):
        least = min(least, paths.reward(level, hops))
        if paths.collected(level, fakes, hops) > least:
            return False
    return True
