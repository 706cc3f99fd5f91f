"""The constraints that a table breaks most, a few for each level."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from itertools import accumulate, islice

import numpy as np

from qincheck.model.attack import Deviation
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number
from qincheck.paths.designing import constraints
from qincheck.paths.designing.brief import Brief
from qincheck.paths.designing.constraints import Constraint, Run
from qincheck.paths.designing.estimates import SPECK, Doubles, Pay
from qincheck.paths.designing.grid import Point
from qincheck.paths.earnings.paths import Paths

_MOST_ORDERS = 3
# Above the solver's tolerance, or each round would find new attacks in its rounding errors.
_WORTH_A_CUT = 1e-8


def broken_constraints(
    brief: Brief, table: RewardTable, known: Container[object], most: int = 1
) -> list[Constraint]:
    """At `most` so many for each kind of agent at each level."""
    paths, pay = Paths(table.rows), Pay(table)

    def broken(suspects: Iterable[Constraint], most: int | None) -> Iterator[Constraint]:
        return islice((c for c in suspects if c.key not in known and _is_broken(c, paths)), most)

    found: list[Constraint] = []
    with np.errstate(all="ignore"):
        pay.keep(table.rows[-1])
        for level in range(brief.depth - 1, 0, -1):
            agents = _Agents(brief, level, pay)
            collected = pay.keep(table.rows[level - 1])
            if brief.is_ex_post:
                found += broken(agents.with_known_outcomes(collected), None)
                continue
            found += broken(agents.holders(collected), most)
            if brief.grid.walks:
                found += broken(agents.walking_relays(paths), most)
                continue
            # Withholding is dear to value, and has a constraint for each order, so it waits.
            plain = list(broken(agents.relays(collected, withhold=False), most))
            found += plain or broken(agents.relays(collected, withhold=True), _MOST_ORDERS)
            if brief.grid.races:
                for point, hops in agents.withholders(collected):
                    # Raising this reward tempts the relay a hop higher, and so on, a round each.
                    chain = (
                        constraints.no_withholding(brief, point, level, nearer)
                        for nearer in range(hops, max(hops - most, 0), -1)
                    )
                    if first := list(broken(islice(chain, 1), 1)):
                        found += [*first, *(each for each in chain if each.key not in known)]
    return found


def _is_broken(constraint: Constraint, paths: Paths) -> bool:
    def total(runs: list[Run]) -> Number:
        return sum(
            run.weight * paths.collected(run.first, run.last - run.first, run.length - run.last)
            for run in runs
        )

    allowed = total(constraint.honest) + constraint.allowance
    return bool(total(constraint.deviating) > allowed * (1 + _WORTH_A_CUT))


class _Agents:
    """The constraints of one level that doubles say are broken, the worst first."""

    def __init__(self, brief: Brief, level: int, pay: Pay) -> None:
        self._brief, self._level, self._pay = brief, level, pay
        self._points = brief.grid.points
        self._stretch = float(1 + brief.slack)
        self._cost = brief.balls.number(brief.fake_cost / pay.unit)

    def with_known_outcomes(self, collected: Doubles) -> Iterator[Constraint]:
        if not self._brief.fake_cost:  # Then one fake implies all the rest.
            return
        costs = self._pay.double(self._brief.fake_cost) * np.arange(1, len(collected))
        ratios = _ratios(collected[1:, :-1], collected[0, :-1] + costs[:, None])
        for hops, (fakes,) in _worst_for_each(ratios):
            yield constraints.known_outcome(self._brief, self._level, fakes + 1, hops)

    def holders(self, collected: Doubles) -> Iterator[Constraint]:
        estimates, level = self._brief.grid.estimates, self._level
        payoffs = estimates.holders(level, collected)
        allowed = payoffs[:, :1] + estimates.fakes(level, 0, self._cost)
        ratios = _ratios(payoffs * self._stretch, allowed) * (collected[:, 0] > 0)
        for fakes, (point,) in _worst_for_each(ratios[:, 1:]):
            yield constraints.holder(self._brief, self._points[point], level, fakes + 1)

    def relays(self, collected: Doubles, withhold: bool) -> Iterator[Constraint]:
        estimates, level = self._brief.grid.estimates, self._level
        values = estimates.values(level, collected)
        payoffs = plain = estimates.relays(values)
        allowed = plain[..., :1] + estimates.fakes(level, 1, self._cost)[:, None]
        possible = collected[:-1, 1:].any(axis=1)
        if withhold:
            payoffs = estimates.best_relays(values, allowed * (1 + _WORTH_A_CUT) / self._stretch)
            possible = payoffs > plain
        ratios = _ratios(payoffs * self._stretch, allowed) * possible
        for fakes, (point, size) in _worst_for_each(ratios[..., 1:]):
            deviation = Deviation(level, fakes + 1, False, int(estimates.sizes[point, size]))
            worth = values[point, fakes + 1, : -fakes - 1]
            order = tuple((np.argsort(-worth, kind="stable") + 1).tolist()) if withhold else ()
            yield constraints.relay(self._brief, self._points[point], deviation, order)

    def withholders(self, collected: Doubles) -> Iterator[tuple[Point, int]]:
        """Where an answer so many hops down seems worth less than one a hop deeper."""
        estimates, row = self._brief.grid.estimates, collected[0, 1:]
        wins = estimates.wins(self._level, 1)
        shares = np.where(wins[:, 1:] > SPECK, wins[:, 1:] / wins[:, :-1] * self._stretch, 1)
        ratios = _ratios(shares.clip(max=1) * row[1:], row[:-1])
        for hops, (point,) in _worst_for_each(np.where(estimates.races[:, None], ratios, 0)):
            if row[hops + 1]:
                yield self._points[point], hops + 1

    def walking_relays(self, paths: Paths) -> Iterator[Constraint]:
        """These rewards outgrow doubles, and are few enough for balls."""
        needs = walking_needs(self._brief, paths, self._level)
        for need, point, deviation in sorted(needs, key=lambda each: -each[0].mid()):
            if need > paths.reward(self._level, 1):
                yield constraints.walking_relay(self._brief, self._points[point], deviation)


def walking_needs(brief: Brief, paths: Paths, level: int) -> list[tuple[Number, int, Deviation]]:
    """Under a random walk: the flat reward that deters each attack, and its place on the grid."""
    room, stretch = brief.depth - level, brief.balls.number(1 + brief.slack)
    # Where fakes are free, deterring one at every level deters any number.
    counts = range(1, room if brief.fake_cost else min(room, 2))
    added = [paths.collected(level + 1, fakes - 1, 1) * stretch for fakes in counts]
    needs = []
    for index, point in enumerate(brief.grid.points):
        cost = brief.allowance(point, level, 1)
        for size in point.sizes:
            law = point.contest.first_hops(room, size)
            within_reach, lost = list(accumulate(law))[-2::-1], accumulate(law[::-1])
            for fakes, pay, kept, loss in zip(counts, added, within_reach, lost, strict=False):
                need = (pay * kept - cost * fakes) / loss
                needs.append((need, index, Deviation(level, fakes, False, size)))
    return needs


def _ratios(deviating: Doubles, allowed: Doubles) -> Doubles:
    """What underflows counts as broken, for balls to judge."""
    return np.where((deviating > 0) | (allowed < SPECK), deviating + SPECK, 0) / (allowed + 1e-300)


def _worst_for_each(ratios: Doubles) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each place on the last axis that has a broken constraint, and where its worst one is."""
    if not ratios.size:
        return
    flat = ratios.reshape(-1, ratios.shape[-1])
    worst = flat.max(axis=0)
    for place in np.argsort(-worst, kind="stable").tolist():
        if worst[place] > 1 + _WORTH_A_CUT:
            where = np.unravel_index(flat[:, place].argmax(), ratios.shape[:-1])
            yield place, tuple(map(int, where))
