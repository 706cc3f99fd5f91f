"""The deviation with the largest gain, or the certainty that none gains."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, takewhile
from typing import NamedTuple

from flint import arb

from qincheck.model.attack import Deviation
from qincheck.numeric.arithmetic import Arithmetic, Exact, Number, TooLarge
from qincheck.paths.earnings.deadline import Deadline, Late
from qincheck.paths.earnings.referee import Referee
from qincheck.progress import track


class Ranking(NamedTuple):
    best: Deviation | None
    """It certainly gains."""
    open: tuple[Deviation, ...]
    """Not settled: these may gain, or may gain more than `best`."""
    cut_short: bool
    """Time ran out, and there may be more open deviations than are listed."""


def rank(
    referee: Referee,
    suspects: Iterable[tuple[Deviation, Number]],
    others: Iterable[Deviation],
    deadline: Deadline,
    *,
    fake_cost: Fraction = Fraction(0),
    per_fake: bool = False,
    any_will_do: bool = False,
) -> Ranking:
    """`suspects` come with falling upper bounds on the net gain, or on that per fake."""
    race = _Race(referee, deadline, fake_cost, per_fake)
    unbeaten = (each for each, _ in takewhile(lambda pair: not pair[1] < race.floor, suspects))
    unsettled: list[Deviation] = []
    for deviation in track(chain(unbeaten, others), "certifying"):
        if any_will_do and race.leaders:
            break
        if race.is_late():
            return Ranking(race.winner(), (*unsettled, deviation), True)
        is_dominated = referee.is_dominated(deviation, fake_cost)
        if not is_dominated and not race.settle(deviation, referee.first_balls):
            unsettled.append(deviation)
    for arithmetic in referee.closer_looks() if unsettled else ():
        if any_will_do and race.leaders:
            break
        unsettled = [
            deviation
            for deviation in track(unsettled, "close calls")
            if race.is_late() or not race.settle(deviation, arithmetic)
        ]
    best = min(race.leaders, default=None) if any_will_do else race.winner()
    return Ranking(best, tuple(unsettled), bool(unsettled or race.is_tied) and race.is_late())


class _Race:
    def __init__(
        self, referee: Referee, deadline: Deadline, cost: Fraction, per_fake: bool
    ) -> None:
        self._referee = referee
        self._per_fake = per_fake
        self._deadline, self._cost = deadline, cost
        self.is_tied = False
        self.leaders: dict[Deviation, arb] = {}
        self.floor = arb(0)

    def is_late(self) -> bool:
        return self._deadline.is_late()

    def settle(self, deviation: Deviation, arithmetic: Arithmetic) -> bool:
        """Whether the deviation certainly gains, certainly does not, or is certainly beaten."""
        if (gain := self._gain(deviation, arithmetic)) is None:
            return False
        if gain <= 0:
            return True
        with self._referee.first_balls.active():
            score = self._referee.ball(deviation, gain) / self._weight(deviation)
            if not gain > 0:
                return bool(score < self.floor)
            if not self.leaders:
                self._deadline = self._deadline.for_ranking()
            self.leaders[deviation] = score
            self.floor = max(self.floor, score.lower())
        return True

    def winner(self) -> Deviation | None:
        """The largest gain; of gains that cannot be told apart, the simplest deviation."""
        leaders = [leader for leader, score in self.leaders.items() if not score < self.floor]
        for arithmetic in self._referee.closer_looks() if len(leaders) > 1 else ():
            try:
                leaders = self._unbeaten(leaders, arithmetic)
            except TooLarge:
                continue
            if len(leaders) == 1 or isinstance(arithmetic, Exact) or self.is_late():
                break
        self.is_tied = len(leaders) > 1
        return min(leaders, default=None)

    def _unbeaten(self, leaders: list[Deviation], arithmetic: Arithmetic) -> list[Deviation]:
        scores = []
        with arithmetic.active():
            contest = self._referee.game(arithmetic).contest
            for leader in leaders:
                if self.is_late():
                    return leaders
                factor = contest.factor(leader.level)
                if (gain := self._gain(leader, arithmetic)) is None:
                    raise TooLarge
                scores.append(factor * gain / self._weight(leader))
            top = arithmetic.largest(scores)
            return [each for each, score in zip(leaders, scores, strict=True) if not score < top]

    def _gain(self, deviation: Deviation, arithmetic: Arithmetic) -> Number | None:
        try:
            with self._deadline.enforced():
                return self._referee.gain(deviation, arithmetic, self._cost)
        except Late:
            return None

    def _weight(self, deviation: Deviation) -> int:
        return deviation.fakes if self._per_fake else 1
