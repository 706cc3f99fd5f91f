"""A first pass in doubles that bounds the gain of every chain of fakes from above.

It never refutes. It sets aside the deviations that certainly gain nothing, and ranks the rest.

The bound: each payoff is a sum of products of numbers that are not negative, so nothing cancels.
A term meets fewer than 16 (depth + 4) units of roundoff on its way (at most 10 for each factor of
its chance of winning, one for each addition), and `_margin` allows twice that. No factor but the
pay exceeds 1, so all underflow together stays far below `SPECK`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from operator import mul

import numpy as np
from flint import arb
from numpy.lib.stride_tricks import sliding_window_view

from qincheck.model.adversary import EVERYONE, Adversary
from qincheck.model.attack import Deviation
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number, at_precision
from qincheck.paths.earnings.deadline import Deadline
from qincheck.paths.earnings.doubles import (
    ALWAYS_SCREENED,
    SPECK,
    Doubles,
    Imprecise,
    WinSteps,
    net_bounds,
    scale_table,
    to_doubles,
)
from qincheck.paths.earnings.game import Contest
from qincheck.progress import track

_BLOCK = 48


@dataclass(frozen=True)
class Suspects:
    """The deviations that may gain, each with a bound on its gain in units of 2**exponent."""

    cells: Doubles
    """Rows of (level, fakes, holder, children, bound)."""
    exponent: int
    closeness: float
    unreached: int
    """Time ran out before this level and those above it."""

    def ranked(
        self, per_fake: bool, cost: Fraction = Fraction(0)
    ) -> Iterator[tuple[Deviation, Number]]:
        """By falling bound on the gain net of the cost of its fakes, or on that per fake."""
        cells = self.cells[self.cells[:, 1] > 0] if per_fake else self.cells
        bounds = net_bounds(cells[:, 4], cells[:, 1], cost / Fraction(2) ** self.exponent, per_fake)
        unit = arb((1, self.exponent))
        for index in np.argsort(-bounds, kind="stable")[: np.count_nonzero(bounds > 0)]:
            level, fakes, holder, children, _ = cells[index].tolist()
            deviation = Deviation(int(level), int(fakes), bool(holder), int(children))
            yield deviation, at_precision(64, mul, arb(float(bounds[index])), unit)


def screen(
    table: RewardTable,
    setting: Setting,
    family_sizes: Sequence[int],
    adversary: Adversary = EVERYONE,
    deadline: Deadline | None = None,
) -> Suspects | None:
    """Relays are judged once for each size, where 0 means unknown. `None` if balls fall short."""
    for balls in setting.evaluator.balls():
        with balls.active(), np.errstate(under="ignore"), suppress(Imprecise):
            contest = Contest(setting.evaluator.chances(balls), str(setting.selection), table.depth)
            return _Screen(table, contest, family_sizes).run(adversary, deadline)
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
        # [last identity, answer]: the pay of the levels from the current one to that identity.
        self._collected = np.zeros((depth + 1, depth + 1))
        self._found: list[Doubles] = []
        self._closeness = -1.0

    def run(self, adversary: Adversary, deadline: Deadline | None) -> Suspects:
        for level in track(self._levels(adversary), "screening", self._depth):
            work = (self._depth - level) ** 3 * len(self._first)
            if work > ALWAYS_SCREENED and deadline and deadline.is_late():
                break
        cells = np.concatenate(self._found) if self._found else np.empty((0, 5))
        unreached = level - 1 if level > (adversary.level or 1) else 0
        return Suspects(cells, self._table.exponent, self._closeness, unreached)

    def _levels(self, adversary: Adversary) -> Iterator[int]:
        """Screens the levels from the deepest up, and yields each when it is done.

        They go in blocks. What is collected below a block is the same for all agents in it, so
        that part of their payoffs is a matrix product. The bound on withholding has no such form.
        """
        depth, table, collected = self._depth, self._table, self._collected
        factors, top = self._factors(), adversary.level or 1
        for end in range(depth + 1, top, -_BLOCK):
            block = range(max(end - _BLOCK, top), end)
            # From here down, `collected` lacks the block's own pay until the block is done.
            far = depth + 1 if self._may_pick(block[0]) else end
            steps = {
                level: self._steps.at(level) if self._steps else np.ones(depth - level)
                for level in block
                if level < depth and level in adversary.levels(depth)
            }
            below = self._below(steps, block, far) if adversary.relays else {}
            for level in reversed(block):
                collected[level:far, level:] += table.by_path[level, level:]
                if level in steps and adversary.holders:
                    self._holders(level, far, steps[level], factors[level])
                if level in steps and adversary.relays and any(table.pays_relay[level:]):
                    self._relays(level, far, below.get(level), steps[level], factors[level])
                yield level
            collected[far:, far:] += collected[far - 1, far:]

    def _may_pick(self, level: int) -> bool:
        return self._contest.chances.branches and any(self._table.rises[level:])

    def _below(self, steps: dict[int, Doubles], block: range, far: int) -> dict[int, Doubles]:
        """By level, [family size, last fake from `far` down]: the payoffs of a relay."""
        room = self._depth - far
        if room < 1 or not steps:
            return {}
        wins = np.array([_running_product(each[1:])[-room:] for each in steps.values()])
        upward = np.cumsum(self._table.by_path[far - 1 : block[0] - 1 : -1, far + 1 :], axis=0)
        above = wins * upward[[far - 1 - level for level in steps]]
        pay, payoffs = self._collected[far:-1, far + 1 :], []
        for rows in self._first.values():
            first = np.ascontiguousarray(rows[:room, :room])
            payoffs.append(above @ first.T + wins @ (pay * first).T)
        return dict(zip(steps, np.stack(payoffs, axis=1), strict=True))

    def _factors(self) -> Doubles:
        """W(level, 0) by level."""
        contest = self._contest
        levels = range(self._depth + 1)
        return to_doubles(contest.factor(level) * contest.win(level, 0) for level in levels)

    def _holders(self, level: int, far: int, steps: Doubles, factor: float) -> None:
        pay = np.diagonal(self._collected)[level:].copy()
        pay[far - level :] += self._collected[far - 1, far:]
        payoffs = pay * _running_product(steps)
        possible = np.arange(len(payoffs)) > 0
        self._keep(Deviation(level, 0, True), payoffs, payoffs[0], factor, possible)

    def _relays(
        self, level: int, far: int, below: Doubles | None, steps: Doubles, factor: float
    ) -> None:
        table, contest, room = self._table, self._contest, self._depth - level
        # [fakes, hops below the agent - 1]; entries left of the diagonal are unused.
        pay = self._collected[level : min(far, self._depth), level + 1 :]
        wins = _running_product(steps[1:])
        honest_values = pay[0] * wins
        if self._may_pick(level):
            # The best answer heard is worth at most the best from the first one heard downwards.
            pay = np.maximum.accumulate((pay * wins)[:, ::-1], axis=1)[:, ::-1]
            wins = np.ones(room)
        possible = np.logical_or.accumulate(table.pays_relay[level:-1])
        may_withhold = table.varies[level] if contest.walks else table.rises[level]
        possible[0] = may_withhold and contest.chances.branches
        for index, (size, rows) in enumerate(self._first.items()):
            first = rows[: len(pay), :room]
            law = to_doubles(contest.selected_hops(room, size)) if contest.walks else first[0]
            bounds = np.einsum("km,km,m->k", pay, first, wins)
            if below is not None:
                bounds = np.concatenate((bounds, below[index]))
            agent = Deviation(level, 0, False, size)
            self._keep(agent, bounds, float(law @ honest_values), factor * steps[0], possible)

    def _keep(
        self, agent: Deviation, payoffs: Doubles, honest: float, factor: float, possible: np.ndarray
    ) -> None:
        """Record the numbers of fakes whose payoff is not certainly below the honest one."""
        if len(payoffs) > 1 and (best := float(payoffs[1:].max())) > 0:
            self._closeness = max(self._closeness, (best - honest) / max(best, honest))
        gains = (payoffs * (1 + self._margin) + SPECK) - (honest * (1 - self._margin) - SPECK)
        (fakes,) = np.nonzero(possible & (gains > 0))
        if len(fakes):
            cells = np.empty((len(fakes), 5))
            cells[:, :4] = agent[:4]
            cells[:, 1] = fakes
            cells[:, 4] = gains[fakes] * (factor * (1 + self._margin)) + SPECK
            self._found.append(cells)


def _shifted_rows(first: Doubles) -> Doubles:
    """A view whose row k is `first` moved k places to the right."""
    padded = np.concatenate((np.zeros(len(first)), first))
    return sliding_window_view(padded, len(first))[:0:-1]


def _running_product(steps: Doubles) -> Doubles:
    return np.cumprod(np.concatenate(([1.0], steps)), dtype=np.float64)
