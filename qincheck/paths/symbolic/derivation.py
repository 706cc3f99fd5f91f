"""`derive`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

import sympy

from qincheck.errors import InputError, OutOfScope
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.paths.checking.verdicts import Values, instantiate
from qincheck.paths.symbolic import formulas
from qincheck.paths.symbolic.formulas import Formula, Rule, h, i, s
from qincheck.paths.symbolic.scope import forks_text, said
from qincheck.paths.tracing.branches import Case, Failure, NotSymbolic, Trace
from qincheck.paths.tracing.running import (
    parameter_kind,
    parameter_symbols,
    traced_cells,
    traced_tables,
)
from qincheck.paths.tracing.settings import TracedSetting
from qincheck.paths.tracing.solver import Conditions
from qincheck.paths.tracing.terms import Term, expression, with_powers
from qincheck.proving.statements import Expr
from qincheck.registry.sources import FileFlags, MechanismLike, Source, read_mechanism

MAX_DEPTH = 12
_FALLBACK_DEPTH = 4
_TRIAL_RARITY = 7
_MOST_FORMS = 6
_LEGEND = (
    "i is the level, s the hops, k the fakes, h the depth and p = 1/rarity. R_i is an honest "
    "relay's payoff. A closed form applies wherever the mechanism has a table and the form's "
    "denominators are not 0."
)


@dataclass(frozen=True, repr=False)
class Derivation(Shown):
    _wording = "derivations:derivation"

    mechanism: str
    depth: int | None
    """`None` if the formulas are for every depth."""
    formulas: tuple[Formula, ...]
    notes: tuple[str, ...]


def derive(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    *,
    params: Values = None,
    **files: Unpack[FileFlags],
) -> Derivation:
    """Rewards, payoffs and the expected cost as formulas. What is not given stays a symbol.

    Arguments:
        mechanism, columns, root, cut_bad_links, sheet: as for `check`.
        setting: any parts of a `Setting`. Without an offspring the formulas are for a chain.
        params: the parameters that are to be numbers.
    """
    source = read_mechanism(mechanism, files)
    given = setting or Setting()
    given.require_point()
    setting = source.mechanism.complete(
        Setting(given.offspring or "chain", given.rarity, given.depth, given.selection)
    )
    if setting.depth and setting.depth > MAX_DEPTH:
        raise InputError(
            f"depth {setting.depth} is too large for formulas; use {MAX_DEPTH} or less"
        )
    tracer = _Tracer(source, setting, source.mechanism.bind(params or {}))
    notes = [_LEGEND, *([] if given.offspring else ["These formulas are for a chain."])]
    if source.mechanism.derivation and setting.depth is None and not params:
        found = source.mechanism.derivation()
        pinned = (Formula(f.left, f.right.subs(_P, tracer.p), f.where) for f in found)
        return Derivation(source.text, None, tuple(pinned), tuple(notes))
    reasons = []
    for depth in (setting.depth,) if setting.depth else (None, _FALLBACK_DEPTH):
        for symbols in tracer.choices_of_symbols():
            try:
                found = tuple(tracer.formulas(depth, symbols))
                tracer.run_on_numbers(depth)
            except NotSymbolic as reason:
                reasons.append((depth, reason))
                continue
            notes += _caveats(source.text, depth, reasons, tracer.trace)
            return Derivation(source.text, depth, found, tuple(notes))
    tracer.run_on_numbers(setting.depth or _FALLBACK_DEPTH)
    raise InputError(
        f"{source.text} cannot be run on symbols: {reasons[-1][1]}; "
        "`qincheck payoffs --exact` gives its numbers"
    )


_P = sympy.Symbol("p", real=True)


def _caveats(
    name: str, depth: int | None, reasons: list[tuple[int | None, NotSymbolic]], trace: Trace
) -> Iterator[str]:
    by_depth = dict(reasons)
    if depth and None in by_depth:
        yield (
            f"{name} cannot be run on a symbolic depth: {by_depth[None]}. "
            f"This is depth {depth}; choose another with --depth."
        )
    if depth in by_depth:
        yield f"The parameters keep their defaults, because {by_depth[depth]}."
    if trace.rounds:
        yield "The formulas leave out the mechanism's rounding."
    if trace.floats:
        yield "The mechanism can compute with floats, and the formulas leave out their rounding."


class _Tracer:
    def __init__(self, source: Source, setting: Setting, pinned: dict[str, Any]) -> None:
        self._source, self._setting, self._pinned = source, setting, pinned
        self.p = _P if setting.rarity is None else expression(setting.p)
        self.trace = Trace()

    def choices_of_symbols(self) -> list[dict[str, Expr]]:
        names = [
            name
            for name, default in self._source.mechanism.parameters.items()
            if name not in self._pinned and type(default) in (int, float, Fraction)
        ]
        return [parameter_symbols(names, formulas.LETTERS), {}] if names else [{}]

    def formulas(self, depth: int | None, symbols: Mapping[str, Expr]) -> Iterator[Formula]:
        mechanism, offspring = self._source.mechanism, self._setting.tree
        selection, self.trace = str(self._setting.selection), Trace(exact=False)
        chances = formulas.symbolic_chances(offspring, self.p)
        known = Setting(offspring, None, depth, selection)
        setting = TracedSetting(known, 1 / self.p, None if depth else h, lambda: chances)
        params = self._pinned | {
            name: Term(symbol, parameter_kind(mechanism.parameters[name]))
            for name, symbol in symbols.items()
        }
        chance = (said(_P, ">", 0), said(_P, "<", 1))

        def piece(hops: Any) -> Expr:
            cell = said(i, ">=", 1), said(s, ">=", 2), said(i + hops, "<=", h)
            domain = Conditions((*chance, *cell))
            return _only(traced_cells(self.trace, mechanism, setting, params, domain, (i, hops)))

        yield from formulas.chance_definitions(offspring, self.p, selection)
        if not depth:
            rule = Rule(piece(0), piece(1), piece(s))
            if any(rule.beyond.subs(s, hops).has(sympy.zoo, sympy.nan) for hops in (0, 1)):
                raise NotSymbolic("its formula divides by the hops")
            yield from formulas.at_any_depth(rule, offspring, self.p, selection)
            return
        cases = traced_tables(self.trace, mechanism, setting, params, Conditions(chance))
        for rows, where in _forms(cases):
            found = formulas.at_a_depth(rows, chances, selection)
            yield from (replace(formula, where=where) for formula in found)

    def run_on_numbers(self, depth: int | None) -> None:
        """This tells a faulty mechanism from one that only shuns symbols.

        It comes after tracing, which would take what it leaves in a memo for a constant.
        """
        given = self._setting
        setting = Setting(
            given.offspring, given.rarity or _TRIAL_RARITY, depth or 8, given.selection
        )
        with suppress(*(() if depth else (OutOfScope,))):
            instantiate(self._source, setting, self._pinned)
            return
        raise NotSymbolic("it has no table at some depths")


def _only(cases: Iterable[Case[Expr, Conditions]]) -> Expr:
    """The one formula that all the cases share."""
    found = set()
    for case in cases:
        if not isinstance(case.outcome, Failure):
            found.add(with_powers(case.outcome))
        elif not case.forks or case.forks[-1].symbols <= {h, i, s}:
            raise NotSymbolic("it has no table at some depths")
        if len(found) > 1:
            raise NotSymbolic(f"it branches on {forks_text(case)}")
    if not found or (formula := found.pop()).has(sympy.floor):
        raise NotSymbolic("it has no closed form")
    return formula


def _forms(cases: Iterable[Case[Any, Conditions]]) -> list[tuple[list[list[Expr]], str]]:
    """Each table with the conditions under which it is paid."""
    forms = [
        ([list(map(with_powers, row)) for row in case.outcome], forks_text(case))
        for case in cases
        if not isinstance(case.outcome, Failure)
    ]
    if not 0 < len(forms) <= _MOST_FORMS:
        raise NotSymbolic(f"its table takes {len(forms)} forms")
    return [(forms[0][0], "")] if all(rows == forms[0][0] for rows, _ in forms) else forms
