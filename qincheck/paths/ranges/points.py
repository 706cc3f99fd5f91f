"""Single settings of a range, judged by the plain check. Only it ever refutes."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from qincheck.errors import InputError
from qincheck.model.property import Case
from qincheck.model.result import Finding, Verdict
from qincheck.model.setting import Setting
from qincheck.model.span import Axis
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import rounded, scientific
from qincheck.paths.checking.verdicts import Question

Values = tuple[Fraction, ...]

# One close call must not take the time of the whole range.
_SHARE = 1 / 4
_CLOSE_DIGITS, _MOST_DIGITS = 6, 200


class Points:
    def __init__(self, table: RewardTable, question: Question, time_limit: float) -> None:
        self._table, self._question = table, question
        self._deadline = time.monotonic() + time_limit
        self._findings: dict[Setting, Finding] = {}
        self.refuting: list[Setting] = []

    def is_late(self) -> bool:
        return time.monotonic() > self._deadline

    def finding(self, point: Setting) -> Finding:
        if point not in self._findings:
            self._findings[point] = self._judged(point, _SHARE, verdict_only=True)
        return self._findings[point]

    def full_finding(self, point: Setting) -> Finding:
        """The largest attack at a refuting point, if time allows."""
        found = self._judged(point, 1, verdict_only=False)
        return found if found.verdict == Verdict.REFUTED else self.finding(point)

    def refute_near(self, setting: Setting, values: Values, closely: bool) -> None:
        """Record the shortest numbers near these, in the range, at which there is an attack."""
        for near in _nearby(setting.axes, values, _CLOSE_DIGITS if closely else 1):
            try:
                point = setting.at(*near)
            except InputError:  # More digits than the family allows.
                return
            if self.finding(point).verdict == Verdict.REFUTED:
                self.refuting += [point] * (point not in self.refuting)
                return
            if self.is_late():
                return

    def _judged(self, point: Setting, share: float, verdict_only: bool) -> Finding:
        seconds = share * max(self._deadline - time.monotonic(), 0)
        case = Case(self._table, point, seconds, verdict_only)
        return self._question.property.judge(case, **self._question.options)


def corners(setting: Setting) -> Iterator[Values]:
    return product(*((axis.range.low, axis.range.high) for axis in setting.axes))


def _nearby(axes: Sequence[Axis], values: Values, fewest_digits: int) -> Iterator[Values]:
    for digits in range(fewest_digits, _MOST_DIGITS):
        # The upper end may be left out, and a binomial chance of 1 has fewer family sizes.
        for inward in (False, True):
            near = tuple(
                shortened(axis, value, digits, inward)
                for axis, value in zip(axes, values, strict=True)
            )
            if all(value in axis.range for axis, value in zip(axes, near, strict=True)):
                yield near


def shortened(axis: Axis, value: Fraction, digits: int, inward: bool = False) -> Fraction:
    if axis.whole:
        return value
    low, high = axis.range.low, axis.range.high
    near = min(rounded(value, digits, round), high)
    if inward and near == high:
        near = rounded(high, digits, round) - Fraction(10) ** (scientific(high)[1] + 1 - digits)
    return max(near, low)
