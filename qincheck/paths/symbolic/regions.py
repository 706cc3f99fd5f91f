"""`region`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

from qincheck.errors import InputError, PluginError, unknown
from qincheck.model.chances import Chances, exact_bits
from qincheck.model.property import TIME_LIMIT
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import to_fraction
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import Quantity
from qincheck.numeric.ranges import Range, parse_range
from qincheck.paths.checking.verdicts import Instance, Question, Values, find_question, judge
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.symbolic import conditions
from qincheck.paths.symbolic.conditions import Cause, Condition
from qincheck.paths.symbolic.ratios import SYMBOL, VARIABLE, Converter, Ratios, ratio_of
from qincheck.paths.symbolic.reals import (
    End,
    Root,
    Span,
    cut,
    roots,
    samples,
    where_not_positive,
)
from qincheck.paths.tracing.running import SymbolicSetting, Symbols, traced_rows
from qincheck.paths.tracing.terms import NotSymbolic, Term, noting_divisors
from qincheck.progress import track
from qincheck.registry.sources import MechanismLike, Source, find_mechanism

MAX_DEPTH = 30
MAX_NODES = 130
"""With the rarity free: the nodes of the fullest tree, which is the degree of λ."""
MAX_BITS = 50_000
"""With a parameter free: the size of λ."""


@dataclass(frozen=True)
class Boundary:
    value: Quantity | None
    """`None` if the interval is unbounded. An irrational end is a certified decimal."""
    closed: bool
    cause: Cause | None
    polynomial: tuple[int, ...] = ()
    """For an irrational end: it is a root of this, constant term first."""


@dataclass(frozen=True)
class Interval:
    low: Boundary
    high: Boundary


@dataclass(frozen=True)
class Region:
    mechanism: str
    property: str
    free: str
    within: Interval
    intervals: tuple[Interval, ...]
    notes: tuple[str, ...]


def region(
    mechanism: MechanismLike,
    setting: Setting,
    free: str,
    property: str = "sybil-proof",
    *,
    within: object = None,
    params: Values = None,
    options: Values = None,
) -> Region:
    """The exact set of values of one parameter, or of the rarity, for which a property holds.

    `within` is a range such as `"0..2"`; the default is the mechanism's own, or all values.
    """
    source, question = find_mechanism(mechanism), find_question(property, options)
    problem = _Problem(source, source.mechanism.complete(setting), free, params or {}, question)
    domain = problem.domain(None if within is None else parse_range(within, free))
    try:
        problem.trace(domain)
    except NotSymbolic as reason:
        raise InputError(
            f"{source.text} cannot be run with {free} as a symbol: {reason}; "
            "`qincheck sweep` checks single values"
        ) from None
    spans = problem.solve()
    return Region(
        source.text,
        property,
        free,
        _interval(domain),
        tuple(map(_interval, spans)),
        tuple(problem.notes),
    )


class _Problem:
    def __init__(
        self, source: Source, setting: Setting, free: str, params: Any, question: Question
    ) -> None:
        self._source, self._setting, self._free, self._question = source, setting, free, question
        if free not in (names := ("rarity", *source.mechanism.parameters)):
            raise unknown("free parameter", free, names)
        if isinstance(source.mechanism.parameters.get(free), tuple | list | str):
            raise InputError(
                f"{free} is not one number, so it cannot be free; use `qincheck sweep`"
            )
        if free in params or (free == "rarity" and setting.rarity is not None):
            raise InputError(f"{free} is both free and fixed; leave it out, or give a range")
        self._params = source.mechanism.bind(params)
        self._depth = len(setting.levels)
        self._refuse_if_slow()
        if question.property.table_only:  # Any table will do to have the options checked.
            blank = Instance(source, Setting(depth=1), {}, RewardTable(((Fraction(0),),)))
            judge(blank, question, TIME_LIMIT, verdict_only=True)
        self._rounds = False
        self.notes: list[str] = []

    def domain(self, within: Range | None) -> Span:
        within = within or self._source.mechanism.spans.get(self._free)
        low, high = End(None, False), End(None, False)
        if within:
            low, high = (
                End(Root.of(within.low), True),
                End(Root.of(within.high), not within.open_high),
            )
        if self._free == "rarity" and within and within.high <= 1:
            raise InputError("the rarity is above 1; give a range such as 1..1000")
        if self._free == "rarity" and (not within or within.low <= 1):
            low = End(Root.of(1), False)
        return Span(low, high)

    def trace(self, domain: Span) -> None:
        """Get the table as rational functions, and the spans on which it is a table at all."""
        setting: Any = self._setting
        params = self._params | {self._free: Term(SYMBOL)}
        if self._free == "rarity":
            tree, params = setting.tree, self._params
            chances = Chances(tree, SYMBOL, Symbols())
            setting = SymbolicSetting(tree, Term(SYMBOL), self._depth, setting.selection, chances)
        with noting_divisors() as divisors:
            rows = traced_rows(self._source.mechanism, setting, params, self._depth)
        self._rounds = getattr(setting, "rounds", False)
        if self._rounds:
            self.notes.append(
                "This is about the mechanism's formulas before it rounds them. For the rounded "
                "table at one rarity, use `check`."
            )
        convert = Converter()
        self._paths = Paths([list(map(convert, row)) for row in rows], ratio_of)
        vanishing = [*(convert(divisor).top for divisor in divisors), *convert.divisors]
        poles = [root for divisor in vanishing for root in roots(divisor)]
        defined = []
        for piece in cut(domain, poles, Cause("the mechanism divides by 0")):
            if piece.is_point and piece.low.at in poles:
                self._require_no_table(piece)
            else:
                defined.append(piece)
        self._spans = _rejoined(defined)
        self._impose(conditions.rewards_at_least(self._paths, 0))
        self._compare_with_numbers()

    def solve(self) -> list[Span]:
        self._impose(track(self._conditions(), "conditions"))
        self._compare_with_numbers()
        return self._spans

    def _impose(self, imposed: Iterable[Condition]) -> None:
        for function, cause in imposed:
            self._spans = where_not_positive(self._spans, function, cause)
            if not self._spans:
                self.notes.append(
                    f"Every value fails; for those that pass all else, {cause.story}."
                )
                break

    def _conditions(self) -> Iterator[Condition]:
        paths, options, name = self._paths, self._question.options, self._question.property.name
        if not self._spans:
            return iter(())
        if name in ("sybil-proof", "sybil-proof-informed"):
            self.notes.append("Withholding, where a relay reports only some answers, is covered.")
            tree = self._setting.tree
            rarity = VARIABLE if self._free == "rarity" else 1 / self._setting.p
            game = Game(paths, Chances(tree, rarity, Ratios()), str(self._setting.selection))
            sizes = (0,) if name == "sybil-proof" else tree.family_sizes
            picking = conditions.with_picking(game, sizes, lambda: self._spans)
            return chain(conditions.without_picking(game, sizes), picking)
        by_name: dict[str, Callable[[], Iterator[Condition]]] = {
            "sybil-proof-ex-post": lambda: conditions.known_outcomes(paths, 1, collude=False),
            "collusion-proof": lambda: conditions.known_outcomes(
                paths, int(options.get("group_size") or self._depth) - 1, collude=True
            ),
            "normalized": lambda: conditions.rewards_at_least(paths, 1),
            "within-budget": lambda: conditions.within_budget(
                paths, parse_number(options["budget"], "budget")
            ),
        }
        if name not in by_name:
            raise InputError(
                f"region does not cover {name}; choose sybil-proof, sybil-proof-informed, "
                f"{', '.join(by_name)}"
            )
        return by_name[name]()

    def _compare_with_numbers(self) -> None:
        """Code can still tell a symbol from a number, by its type. Catch it if it does."""
        for span in () if self._rounds else self._spans:
            for x in samples(span):
                table = self._table(to_fraction(x))
                traced = [[to_fraction(reward(x)) for reward in row] for row in self._paths.rows]
                if table.from_floats or traced != list(map(list, table.rows)):
                    raise InputError(
                        f"{self._source.text} gives other rewards on a symbol than on numbers; "
                        "make it compute with fractions, not floats, and test no types"
                    )

    def _require_no_table(self, pole: Span) -> None:
        for x in samples(pole):
            with suppress(InputError, PluginError):
                self._table(to_fraction(x))
                raise NotSymbolic(f"it treats {self._free} = {x} as a special case")

    def _table(self, value: Fraction) -> RewardTable:
        setting, params = self._setting, self._params
        if self._free == "rarity":
            setting = Setting(setting.offspring, value, setting.depth, setting.selection)
        else:
            params = params | {self._free: value}
        return self._source.mechanism.table(setting, params)

    def _refuse_if_slow(self) -> None:
        def is_quick(depth: int) -> bool:
            if self._free == "rarity":
                nodes: int = sum(self._setting.tree.degree**m for m in range(1, depth + 1))
                return nodes <= MAX_NODES
            if self._question.property.table_only:
                return True
            return exact_bits(self._setting.tree, 1 / self._setting.p, depth) <= MAX_BITS

        deepest = max(filter(is_quick, range(1, MAX_DEPTH + 1)), default=1)
        if self._depth > deepest:
            raise InputError(
                f"depth {self._depth} is too large for an exact region in this setting; "
                f"use {deepest} or less, or `qincheck sweep`"
            )


def _rejoined(pieces: Iterable[Span]) -> list[Span]:
    spans: list[Span] = []
    for piece in pieces:
        if spans and (spans[-1].high.closed or piece.low.closed):
            spans[-1] = Span(spans[-1].low, piece.high)
        else:
            spans.append(piece)
    return spans


def _interval(span: Span) -> Interval:
    return Interval(_boundary(span.low), _boundary(span.high))


def _boundary(end: End) -> Boundary:
    cause = end.cause if isinstance(end.cause, Cause) else None
    if end.at is None:
        return Boundary(None, False, None)
    coefficients = tuple(map(int, end.at.polynomial.coeffs()))
    return Boundary(end.at.quantity(), end.closed, cause, coefficients * (len(coefficients) > 2))
