"""Settings in which `check` may refute what could not be proved. Only its verdict counts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any

from qincheck.errors import InputError, PluginError
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import MAX_DEPTH, Setting
from qincheck.numeric.ranges import Range
from qincheck.paths.checking.verdicts import Instance, Question, instantiate, judge, result_of
from qincheck.paths.symbolic.obligations import Goal, r
from qincheck.paths.symbolic.scope import Scope, h, p
from qincheck.paths.theory.values import Values
from qincheck.paths.tracing.solver import Point
from qincheck.progress import progress_shown

Trial = tuple[Setting, dict[str, Any]]

_TREES = ("chain", "1/4,1/4,1/2", "0,1/2,0,1/2", "1/2,0,0,1/2")
_DEEPEST_TREE = 64
_SMALL_DEPTH = 6
_COMMON = Fraction(11, 10)
"""A rarity at which nearly everyone holds an answer."""
_SECONDS = 0.5


def instances(scope: Scope, trials: Iterable[Trial]) -> Iterator[Instance]:
    """The trials for which the mechanism has a table."""
    for setting, params in trials:
        try:
            with progress_shown(False):
                instance = instantiate(scope.source, setting, {**scope.fixed, **params})
        except (InputError, PluginError):
            continue
        yield instance


def refutation(scope: Scope, question: Question, trials: Iterable[Trial]) -> Result | None:
    for instance in instances(scope, trials):
        with suppress(InputError), progress_shown(False):
            if judge(instance, question, _SECONDS, verdict_only=True).verdict == Verdict.REFUTED:
                finding = judge(instance, question, 10 * _SECONDS)
                if finding.verdict == Verdict.REFUTED:
                    return result_of(instance, question, finding)
    return None


def small_failure(scope: Scope, goal: Goal) -> Point | None:
    """Most flaws show in a small table, where they cost far less to find than in the solver."""
    if (depth := scope.setting.depth or _SMALL_DEPTH) > _SMALL_DEPTH:
        return None
    for each in instances(scope, _trials(scope, None, [depth], [7], _choices(scope), trees=1)):
        params = {symbol: Fraction(each.params[name]) for name, symbol in scope.symbols.items()}
        values = Values(each.setting, params, {r: lambda *cell, t=each.table: t[cell]}, ())
        for point in values.points(goal.statement, goal.where):
            if not values.holds(goal.statement, point):
                return point
    return None


def near(scope: Scope, question: Question, point: Point) -> Iterator[Trial]:
    """Around a solver's witness, the plainest numbers first."""
    exact = {name: point[symbol] for name, symbol in scope.symbols.items()}
    plainer = (
        {name: value.limit_denominator(limit) for name, value in exact.items()}
        for limit in (1, 10, 1000, 10**9)
    )
    choices = [each for each in (*plainer, exact) if _is_within(scope, each)]
    depth = int(point[h])
    depths = _depths(scope, question, [depth, depth + 1, *([2 * depth] * (depth <= 32))])
    rarities = [10, *([1 / point[p]] if 0 < point[p] < 1 else []), _COMMON, 10**6]
    return _trials(scope, question, depths, rarities, _distinct(choices))


def usual(scope: Scope, question: Question) -> Iterator[Trial]:
    """Small settings, and a deeper chain, at the ends and the middle of the ranges."""
    small = [2, 3, 4, 6], [10, 2, _COMMON], 4
    for depths, rarities, trees in (small, ([10], [10], 2), ([48], [10], 1)):
        deep_enough = _depths(scope, question, depths)
        yield from _trials(scope, question, deep_enough, rarities, _choices(scope), trees)


def few(scope: Scope) -> Iterator[Trial]:
    """Settings small enough for exact chances."""
    for depths, trees in (([1, 2, 3, 5], 3), ([9, 24], 1)):
        wanted = [scope.setting.depth] if scope.setting.depth else depths
        if trees > 1 or scope.on_chains or "chain" in _offsprings(scope):
            yield from _trials(scope, None, wanted, [7], _choices(scope), trees)


def _choices(scope: Scope) -> list[dict[str, Fraction]]:
    spans, defaults = scope.spans.items(), scope.source.mechanism.parameters
    marks = {name: _marks(span, defaults[name]) for name, span in spans}
    for name in scope.counts:
        marks[name] = tuple(Fraction(math.floor(mark)) for mark in marks[name])
    return _distinct({name: each[place] for name, each in marks.items()} for place in range(3))


def _is_within(scope: Scope, params: dict[str, Fraction]) -> bool:
    are_whole = all(params[name].denominator == 1 for name in scope.counts)
    return are_whole and all(params[name] in span for name, span in scope.spans.items())


def _offsprings(scope: Scope) -> list[object]:
    if scope.setting.offspring:
        return [scope.setting.offspring]
    return list(_TREES[scope.source.mechanism.meant_for == "supercritical" :])


def _marks(span: Range, default: object) -> tuple[Fraction, ...]:
    """A value inside, the default if it can be, and both ends."""
    top = span.high - (span.high - span.low) / 100 if span.open_high else span.high
    if isinstance(default, int | Fraction) and span.low < default < top:
        return Fraction(default), top, span.low
    return (span.low + span.high) / 2, top, span.low


def _depths(scope: Scope, question: Question, wanted: list[int]) -> list[int]:
    if scope.setting.depth:
        return [scope.setting.depth]
    level = int(question.options.get("level") or 0)
    return sorted({min(d if d > level else d + level, MAX_DEPTH) for d in wanted if d > 0})


def _trials(
    scope: Scope,
    question: Question | None,
    depths: list[int],
    rarities: list[Any],
    choices: list[dict[str, Fraction]],
    trees: int = len(_TREES),
) -> Iterator[Trial]:
    known, offsprings = scope.setting, _offsprings(scope)
    for depth in depths:
        count = 1 if (question and question.property.table_only) or depth > _DEEPEST_TREE else trees
        for offspring, rarity, params in product(
            offsprings[:count], dict.fromkeys(rarities), choices
        ):
            yield Setting(offspring, rarity, depth, known.selection), params


def _distinct(choices: Iterable[dict[str, Fraction]]) -> list[dict[str, Fraction]]:
    return list({tuple(each.values()): each for each in choices}.values())
