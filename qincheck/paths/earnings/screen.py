"""A first pass in doubles that bounds the gain of every chain of fakes from above.

It never refutes. It sets aside the deviations that certainly gain nothing, and ranks the rest.

The bound: each payoff is a sum of products of numbers that are not negative, so nothing cancels.
A term meets fewer than 16 (depth + 4) units of roundoff on its way (at most 10 for each factor of
its chance of winning, one for each addition), and `_margin` allows twice that. No factor but the
pay exceeds 1, so all underflow together stays far below `_SPECK`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import arb
from numpy.lib.stride_tricks import sliding_window_view

from qincheck.model.attack import Deviation
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.doubles import Doubles, Imprecise, WinSteps, scale_table, to_doubles
from qincheck.paths.earnings.game import Contest
from qincheck.progress import track

_SPECK = 2.0**-900


@dataclass(frozen=True)
class Suspects:
    """The deviations that may gain, each with a bound on its gain in units of 2**exponent."""

    cells: Doubles
    """Rows of (level, fakes, holder, children, bound)."""
    exponent: int
    closeness: float

    def ranked(self, per_fake: bool) -> Iterator[tuple[Deviation, Number]]:
        """By falling bound on the gain, or on the gain per fake."""
        cells = self.cells[self.cells[:, 1] > 0] if per_fake else self.cells
        bounds = cells[:, 4] / cells[:, 1] if per_fake else cells[:, 4]
        unit = arb(2) ** self.exponent
        for index in np.argsort(-bounds, kind="stable"):
            level, fakes, holder, children, _ = cells[index].tolist()
            deviation = Deviation(int(level), int(fakes), bool(holder), int(children))
            yield deviation, arb(float(bounds[index])) * unit


def screen(table: RewardTable, setting: Setting, family_sizes: Sequence[int]) -> Suspects | None:
    """Relays are judged once for each size, where 0 means unknown. `None` if balls fall short."""
    for balls in setting.evaluator.balls():
        with balls.active(), np.errstate(under="ignore"), suppress(Imprecise):
            contest = Contest(setting.evaluator.chances(balls), str(setting.selection), table.depth)
            return _Screen(table, contest, family_sizes).run()
    return None


class _Screen:
    def __init__(self, table: RewardTable, contest: Contest, family_sizes: Sequence[int]) -> None:
        self._depth = depth = table.depth
        self._contest = contest
        self._table = scale_table(table)
        self._margin = 32 * (depth + 4) * 2.0**-53
        self._steps = WinSteps(contest) if contest.races else None
        # Under either rule, a relay that picks its answer is bounded through the first it hears.
        self._first = {
            size: _shifted_rows(to_doubles(contest.first_hops(depth - 1, size)))
            for size in family_sizes
        }
        self._found: list[Doubles] = []
        self._closeness = -1.0

    def run(self) -> Suspects:
        depth = self._depth
        # [last identity, answer]: the pay of the levels from the current one to that identity.
        collected = np.zeros((depth + 1, depth + 1))
        factors = self._factors()
        for level in track(range(depth, 0, -1), "screening"):
            collected[level:, level:] += self._table.by_path[level, level:]
            if level == depth:
                continue
            steps = self._steps.at(level) if self._steps else np.ones(depth - level)
            self._holders(level, collected[level:, level:], steps, factors[level])
            if any(self._table.pays_relay[level:]):
                pay = collected[level:depth, level + 1 :]
                self._relays(level, pay, steps, factors[level] * steps[0])
        cells = np.concatenate(self._found) if self._found else np.empty((0, 5))
        return Suspects(cells, self._table.exponent, self._closeness)

    def _factors(self) -> Doubles:
        """W(level, 0) by level."""
        contest = self._contest
        levels = range(self._depth + 1)
        return to_doubles(contest.factor(level) * contest.win(level, 0) for level in levels)

    def _holders(self, level: int, pay: Doubles, steps: Doubles, factor: float) -> None:
        payoffs = np.diagonal(pay) * _running_product(steps)
        possible = np.arange(len(payoffs)) > 0
        self._keep(Deviation(level, 0, True), payoffs, payoffs[0], factor, possible)

    def _relays(self, level: int, pay: Doubles, steps: Doubles, factor: float) -> None:
        """`pay` is [fakes, hops below the agent - 1]; entries left of the diagonal are unused."""
        table, contest, room = self._table, self._contest, len(pay)
        wins = _running_product(steps[1:])
        honest_values = pay[0] * wins
        if contest.chances.branches and any(table.rises[level:]):
            # The best answer heard is worth at most the best from the first one heard downwards.
            pay = np.maximum.accumulate((pay * wins)[:, ::-1], axis=1)[:, ::-1]
            wins = np.ones(room)
        possible = np.logical_or.accumulate(table.pays_relay[level:-1])
        may_withhold = table.varies[level] if contest.walks else table.rises[level]
        possible[0] = may_withhold and contest.chances.branches
        for size, rows in self._first.items():
            first = rows[:room, :room]
            law = to_doubles(contest.selected_hops(room, size)) if contest.walks else first[0]
            bounds = np.einsum("km,km,m->k", pay, first, wins)
            agent = Deviation(level, 0, False, size)
            self._keep(agent, bounds, float(law @ honest_values), factor, possible)

    def _keep(
        self, agent: Deviation, payoffs: Doubles, honest: float, factor: float, possible: np.ndarray
    ) -> None:
        """Record the numbers of fakes whose payoff is not certainly below the honest one."""
        if len(payoffs) > 1 and (best := float(payoffs[1:].max())) > 0:
            self._closeness = max(self._closeness, (best - honest) / max(best, honest))
        gains = (payoffs * (1 + self._margin) + _SPECK) - (honest * (1 - self._margin) - _SPECK)
        (fakes,) = np.nonzero(possible & (gains > 0))
        if len(fakes):
            cells = np.empty((len(fakes), 5))
            cells[:, :4] = agent[:4]
            cells[:, 1] = fakes
            cells[:, 4] = gains[fakes] * (factor * (1 + self._margin)) + _SPECK
            self._found.append(cells)


def _shifted_rows(first: Doubles) -> Doubles:
    """A view whose row k is `first` moved k places to the right."""
    padded = np.concatenate((np.zeros(len(first)), first))
    return sliding_window_view(padded, len(first))[:0:-1]


def _running_product(steps: Doubles) -> Doubles:
    return np.cumprod(np.concatenate(([1.0], steps)), dtype=np.float64)
