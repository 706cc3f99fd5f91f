"""Exact expected payoffs under each selection rule, in any arithmetic.

Payoffs leave out `Contest.factor(level)`. It is positive and shared by everything an agent at
that level can do, so leaving it out keeps exact ties cheap to recognise.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import mul, truediv

from qincheck.model.chances import Chances
from qincheck.numeric.arithmetic import Number
from qincheck.paths.earnings.paths import Paths


class Contest:
    """How answers compete to be selected. Where no node has two children, they never do."""

    def __init__(self, chances: Chances, selection: str, depth: int) -> None:
        self.chances = chances
        self.depth = depth
        self.races = chances.branches and selection == "sp"
        self.walks = chances.branches and selection == "rw"
        self._one = chances.number(1)
        self._factors = [self._one]
        self._steps: dict[int, Number] = {}
        self._wins: dict[int, list[Number]] = {}
        self._given: dict[int, list[Number]] = {}
        self._walked: dict[tuple[int, int], list[Number]] = {}

    def factor(self, level: int) -> Number:
        """W(level, hops) / win(level, hops)."""
        if self.races:
            return 1 / (self.chances.mean * self.chances.q) ** level
        if not self.walks:
            return self._one
        while len(self._factors) <= level:
            step = self._walk_step(self.depth + 1 - len(self._factors))
            self._factors.append(self._factors[-1] * step / self.chances.mean)
        return self._factors[level]

    def win(self, level: int, hops: int) -> Number:
        """The part of the chance of being selected that depends on how deep the answer lies."""
        if level in self._wins:
            return self._wins[level][hops]
        if self.races:
            return self.chances.first_answer(level + hops) / self.chances.first_answer(hops)
        return self._one

    def wins(self, level: int) -> list[Number]:
        """`win` for each number of hops from 0."""
        if level not in self._wins:
            wins = [self._one] * (self.depth - level + 1)
            if self.races:
                first = self.chances.first_answers(self.depth)
                wins = list(map(truediv, first[level:], first))
            self._wins[level] = wins
        return self._wins[level]

    def selected_hops(self, room: int, children: int = 0) -> list[Number]:
        """For hops 1 to `room`: the chance that a node's own best answer lies there."""
        if not self.walks:
            return self.first_hops(room, children)
        if (room, children) not in self._walked:
            self._walked[room, children] = self._walk_law(room, children)
        return self._walked[room, children]

    def first_hops(self, room: int, children: int = 0) -> list[Number]:
        """For hops 1 to `room`: the chance that the shallowest answer below a node lies there."""
        if not children:
            return self.chances.first_answers(room)[1:]
        law = self._given.setdefault(children, [])
        while len(law) < room:
            law.append(self.chances.first_answer_given(children, len(law) + 1))
        return law[:room]

    def _walk_law(self, room: int, children: int) -> list[Number]:
        chances = self.chances
        chance = chances.p
        if children and room:
            chance = chance * sum(self.first_hops(room, children)) / chances.any_answer(room)
        law = []
        for below in range(room, 0, -1):
            chance = chance * self._walk_step(below)
            law.append(chance)
            chance = chance * chances.q
        return law

    def _walk_step(self, room: int) -> Number:
        if room not in self._steps:
            self._steps[room] = self.chances.any_answer(room) / self.chances.reporting_child(room)
        return self._steps[room]


class Game:
    """A table played in a contest."""

    def __init__(self, paths: Paths, chances: Chances, selection: str) -> None:
        self.paths = paths
        self.chances = chances
        self.selection = selection
        self.contest = Contest(chances, selection, paths.depth)
        self._zero = chances.number(0)
        self._honest: dict[tuple[int, bool, int], Number] = {}

    def holder(self, level: int, fakes: int) -> Number:
        return self.contest.win(level, fakes) * self.paths.collected(level, fakes, 0)

    def relay(self, level: int, fakes: int, children: int = 0) -> Number:
        """The payoff of a relay that reports everything."""
        values = self.values(level, fakes)
        return self._dot(self.contest.selected_hops(len(values), children), values)

    def honest(self, level: int, holder: bool, children: int = 0) -> Number:
        key = (level, holder, children)
        if key not in self._honest:
            self._honest[key] = self.holder(level, 0) if holder else self.relay(level, 0, children)
        return self._honest[key]

    def values(self, level: int, fakes: int) -> list[Number]:
        """For hops from 1: what reporting an answer from there is worth to a relay."""
        wins = self.contest.wins(level)[fakes + 1 :]
        return list(map(mul, wins, self.paths.relayed(level, fakes)))

    def expected_cost(self) -> Number:
        lengths = range(1, self.paths.depth + 1)
        return self._dot(self.contest.selected_hops(len(lengths)), map(self.paths.total, lengths))

    def _dot(self, weights: Iterable[Number], values: Iterable[Number]) -> Number:
        return sum(map(mul, weights, values), self._zero)
