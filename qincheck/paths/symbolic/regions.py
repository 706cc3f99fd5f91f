"""`region`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from qincheck.errors import InputError, unknown
from qincheck.model.chances import exact_bits
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.numeric.quantity import Quantity
from qincheck.numeric.ranges import Range, parse_range
from qincheck.paths.checking.verdicts import Question, Values, find_question
from qincheck.paths.symbolic.conditions import Cause
from qincheck.paths.symbolic.narrowing import Narrowing
from qincheck.paths.symbolic.questions import merged_options
from qincheck.paths.symbolic.reals import End, Root, Span
from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.registry.sources import FileFlags, MechanismLike, Source, read_mechanism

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


@dataclass(frozen=True, repr=False)
class Region(Shown):
    _wording = "regions:region"

    mechanism: str
    property: str
    free: str
    within: Interval
    intervals: tuple[Interval, ...]
    notes: tuple[str, ...]
    options: dict[str, Any] = field(default_factory=dict, hash=False)
    wholes: range | None = None
    """If not all whole values are covered, as when they give floats: those that are."""

    def __bool__(self) -> bool:
        """Whether the property holds for some value."""
        return bool(self.intervals)

    def _brief(self) -> str:
        return str(self._renderer("brief")(self))


def region(
    mechanism: MechanismLike | Source,
    setting: Setting,
    free: str,
    property: str = "sybil-proof",
    *,
    within: object = None,
    params: Values = None,
    options: Values = None,
    **flags: Any,
) -> Region:
    """The exact set of values of one parameter, or of the rarity, for which a property holds.

    Arguments:
        mechanism, setting, property, params, options: as for `check`.
        free: the name of a parameter, or `rarity`.
        within: a range such as `"0..2"`; the default is the mechanism's own, or all values.
        budget, group_size, fake_cost, level, holder, relay: the property's options.
        columns, root, cut_bad_links, sheet: how to read a file, as for `check`.
    """
    files: Any = {name: flags.pop(name) for name in FileFlags.__annotations__ if name in flags}
    source = read_mechanism(mechanism, files)
    question = find_question(property, merged_options(options, flags))
    setting, params = source.mechanism.complete(setting), params or {}
    _require_free(source, setting, free, params)
    _refuse_if_slow(setting, free, question)
    given = None if within is None else parse_range(within, free)
    domain = _domain(free, given or source.mechanism.spans.get(free))
    narrowing = Narrowing(source, setting, free, source.mechanism.bind(params), question)
    try:
        spans = narrowing.solve(domain, is_given=given is not None)
    except NotSymbolic as reason:
        raise InputError(
            f"{source.text} cannot be run with {free} as a symbol: {reason}; "
            "`qincheck sweep` checks single values"
        ) from None
    intervals, notes = tuple(map(_interval, spans)), (*source.notes, *narrowing.notes)
    name, options = question.property.name, question.options
    return Region(
        source.text, name, free, _interval(domain), intervals, notes, options, narrowing.wholes
    )


def _require_free(source: Source, setting: Setting, free: str, params: Any) -> None:
    if free not in (names := ("rarity", *source.mechanism.parameters)):
        raise unknown("free parameter", free, names)
    if isinstance(source.mechanism.parameters.get(free), tuple | list | str | bool):
        raise InputError(f"{free} is not one number, so it cannot be free; use `qincheck sweep`")
    if free in params or (free == "rarity" and setting.rarity is not None):
        raise InputError(f"{free} is both free and fixed; leave it out, or give a range")
    source.mechanism.require_values({free, *params})


def _domain(free: str, within: Range | None) -> Span:
    low, high = End(None, False), End(None, False)
    if within:
        low = End(Root.of(within.low), True)
        high = End(Root.of(within.high), not within.open_high)
    if free == "rarity" and within and within.high <= 1:
        raise InputError("the rarity is above 1; give a range such as 1..1000")
    if free == "rarity" and (not within or within.low <= 1):
        low = End(Root.of(1), False)
    return Span(low, high)


def _refuse_if_slow(setting: Setting, free: str, question: Question) -> None:
    def is_quick(depth: int) -> bool:
        if free == "rarity":
            nodes: int = sum(setting.tree.degree**m for m in range(1, depth + 1))
            return nodes <= MAX_NODES
        if question.property.table_only:
            return True
        return exact_bits(setting.tree, 1 / setting.p, depth) <= MAX_BITS

    deepest = max(filter(is_quick, range(1, MAX_DEPTH + 1)), default=1)
    if len(setting.levels) > deepest:
        raise InputError(
            f"depth {setting.depth} is too large for an exact region in this setting; "
            f"use {deepest} or less, or `qincheck sweep`"
        )


def _interval(span: Span) -> Interval:
    return Interval(_boundary(span.low), _boundary(span.high))


def _boundary(end: End) -> Boundary:
    cause = end.cause if isinstance(end.cause, Cause) else None
    if end.at is None:
        return Boundary(None, False, None)
    coefficients = tuple(map(int, end.at.polynomial.coeffs()))
    return Boundary(end.at.quantity(), end.closed, cause, coefficients * (len(coefficients) > 2))
