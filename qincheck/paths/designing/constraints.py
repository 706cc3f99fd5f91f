"""The property as linear inequalities in the rewards, with coefficients in balls."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import arb

from qincheck.model.attack import Deviation
from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.grid import Point
from qincheck.paths.earnings.withholding import silence


class Run(NamedTuple):
    """`weight` times the rewards of levels `first` to `last` for an answer at level `length`."""

    first: int
    last: int
    length: int
    weight: Number


class Constraint(NamedTuple):
    """What a deviation earns is at most what honesty earns, plus what its fakes cost.

    Without slack in the brief, every table with the property obeys.
    """

    deviating: list[Run]
    honest: list[Run]
    key: object
    allowance: Number = 0
    has_fakes: bool = True
    is_equation: bool = False


def opening_constraints(brief: Brief) -> Iterator[Constraint]:
    """One fake, in the corners of the grid."""
    depth, one = brief.depth, arb(1)
    for level in range(1, depth):
        if brief.is_ex_post:
            yield from (known_outcome(brief, level, 1, hops) for hops in range(depth - level))
            continue
        yield from (holder(brief, point, level, 1) for point in brief.grid.corners)
        # Under a random walk a relay can always pick its answer, so its rewards must be equal.
        for length in range(level + 2, depth + 1) if brief.grid.walks else ():
            referral, other = Run(level, level, level + 1, one), Run(level, level, length, one)
            yield Constraint([referral], [other], other[:3], has_fakes=False, is_equation=True)
        for point in brief.grid.corners if level < depth - 1 else ():
            for size in dict.fromkeys((point.sizes[0], point.sizes[-1])):
                build = walking_relay if brief.grid.walks else relay
                yield build(brief, point, Deviation(level, 1, False, size))


def known_outcome(brief: Brief, level: int, fakes: int, hops: int) -> Constraint:
    deviating = Run(level, level + fakes, level + fakes + hops, arb(1))
    honest = Run(level, level, level + hops, arb(1))
    cost = brief.balls.number(brief.fake_cost * fakes)
    return Constraint([deviating], [honest], (level, fakes, hops), cost)


def holder(brief: Brief, point: Point, level: int, fakes: int) -> Constraint:
    win = point.contest.win
    deviating = Run(level, level + fakes, level + fakes, win(level, fakes) * _stretch(brief))
    honest = Run(level, level, level, win(level, 0))
    key = point, Deviation(level, fakes, True)
    return Constraint([deviating], [honest], key, brief.allowance(point, level, fakes))


def relay(
    brief: Brief, point: Point, deviation: Deviation, order: tuple[int, ...] = ()
) -> Constraint:
    """With an order, the relay reports the first of those hops that it hears from."""
    level, fakes, _, children, _ = deviation
    contest = point.contest
    wins, room = contest.wins(level), contest.depth - level

    def runs(fakes: int, law: list[Number], stretch: Number) -> list[Run]:
        return [
            Run(level, level + fakes, level + fakes + hops, chance * wins[fakes + hops] * stretch)
            for hops, chance in enumerate(law, start=1)
        ]

    law = list(contest.selected_hops(room - fakes, children))
    heard: set[int] = set()
    before = arb(1)
    for hops in order:
        heard.add(hops)
        silent = silence(contest.chances, heard, children)
        # Until the order departs from shallowest first, the law is known without subtracting.
        if hops != len(heard) or max(heard) != hops:
            law[hops - 1] = before - silent
        before = silent
    return Constraint(
        runs(fakes, law, _stretch(brief)),
        runs(0, contest.selected_hops(room, children), 1),
        (point, deviation, order),
        brief.allowance(point, level, fakes),
    )


def walking_relay(brief: Brief, point: Point, deviation: Deviation) -> Constraint:
    """Under a random walk: what the fakes add, against the deepest answers that they lose."""
    level, fakes, _, children, _ = deviation
    law = point.contest.first_hops(brief.depth - level, children)
    added = Run(level + 1, level + fakes, level + fakes + 1, sum(law[:-fakes]) * _stretch(brief))
    lost = Run(level, level, level + 1, sum(law[-fakes:]))
    return Constraint([added], [lost], (point, deviation), brief.allowance(point, level, fakes))


def no_withholding(brief: Brief, point: Point, level: int, hops: int) -> Constraint:
    """Where answers race, withholding alone pays exactly when a deeper one is worth more."""
    assert point.contest.races
    wins = point.contest.wins(level)
    # Equal rewards need no slack: in no setting does a deeper answer win more often.
    share = (wins[hops + 1] / wins[hops] * _stretch(brief)).min(1)
    deeper = Run(level, level, level + hops + 1, share)
    shallower = Run(level, level, level + hops, arb(1))
    return Constraint([deeper], [shallower], (point, shallower[:3]), has_fakes=False)


def _stretch(brief: Brief) -> Number:
    return brief.balls.number(1 + brief.slack)
