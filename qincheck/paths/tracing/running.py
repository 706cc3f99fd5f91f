"""A mechanism's rewards as cases, each with its conditions on the symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import sympy

from qincheck.errors import InputError
from qincheck.model.leftovers import has_leftovers
from qincheck.model.mechanism import Mechanism
from qincheck.model.table import RewardTable
from qincheck.paths.tracing.branches import Case, NotSymbolic, Part, Trace, current
from qincheck.paths.tracing.guests import STATE, Guest, freeze, is_concrete
from qincheck.paths.tracing.outside import Outside
from qincheck.paths.tracing.routines import Routine
from qincheck.paths.tracing.settings import TracedSetting
from qincheck.paths.tracing.terms import Kind, Term, expression
from qincheck.proving.statements import Expr

Rows = list[list[Expr]]


def traced_tables(
    trace: Trace,
    mechanism: Mechanism,
    setting: TracedSetting,
    params: Mapping[str, object],
    domain: Part,
) -> Iterator[Case[Rows, Part]]:
    """At the setting's own depth. The cells are computed in the order that `check` takes."""
    depth = len(setting.known.levels)

    def steady_rows() -> Rows:
        """A memo is harmless if the table is the same once it is filled, and it then stays so."""
        run, admit = current(), Outside()
        run.may_memoize = True
        try:
            first = rows(admit)
            run.may_memoize = False
            if not run.memo_writes or rows(admit) == first:
                return first
        except Exception:
            if not run.memo_writes:
                raise
        raise NotSymbolic(STATE)

    def rows(admit: Outside) -> Rows:
        rule = _rule(admit, mechanism, setting, params)
        if type(rule) is RewardTable and rule.depth == depth:
            return [list(map(expression, row)) for row in rule.rows]
        return [[_reward(rule, i, s) for s in range(depth - i + 1)] for i in range(1, depth + 1)]

    return trace.cases(steady_rows, domain)


def traced_cells(
    trace: Trace,
    mechanism: Mechanism,
    setting: TracedSetting,
    params: Mapping[str, object],
    domain: Part,
    cell: tuple[Expr | int, Expr | int],
) -> Iterator[Case[Expr, Part]]:
    """One call for every level and hops, which is sound only since it may change nothing."""

    def reward() -> Expr:
        rule = _rule(Outside(), mechanism, setting, params)
        try:
            freeze(rule)
        except NotSymbolic as refusal:
            raise _at(rule, refusal) from None
        current().any_order = True
        return _reward(rule, *(x if isinstance(x, int) else Term(x, Kind.INT) for x in cell))

    return trace.cases(reward, domain)


def parameter_symbols(names: list[str], taken: set[str]) -> dict[str, Expr]:
    """Each parameter's own name, unless the formulas already use that letter."""
    symbols = {}
    for name in names:
        shown = name
        while shown in taken or (shown != name and shown in names):
            shown += "_param"
        symbols[name], taken = sympy.Symbol(shown, real=True), taken | {shown}
    return symbols


def parameter_kind(default: object) -> Kind:
    """What a user's value arrives as; see `model.parameters.bind`."""
    return Kind.EITHER if isinstance(default, int) else Kind.FRACTION


def _rule(
    admit: Outside, mechanism: Mechanism, setting: TracedSetting, params: Mapping[str, object]
) -> Any:
    if has_leftovers(mechanism.function):
        raise NotSymbolic(STATE)
    return admit(mechanism.function)(setting, **{name: admit(v) for name, v in params.items()})


def _reward(rule: Any, level: object, hops: object) -> Expr:
    if not isinstance(rule, Guest) or not callable(rule):
        raise NotSymbolic("it returns no function of (level, hops)")
    value = rule(level, hops)
    try:
        if isinstance(value, Term) or is_concrete(value):
            return expression(value)
    except InputError:
        pass
    raise _at(rule, NotSymbolic("it returns a reward that is no exact number"))


def _at(rule: object, refusal: NotSymbolic) -> NotSymbolic:
    refusal.place = rule.place if isinstance(rule, Routine) else ""
    return refusal
