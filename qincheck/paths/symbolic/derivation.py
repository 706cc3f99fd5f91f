"""`derive`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from qincheck.errors import InputError, OutOfScope
from qincheck.model.setting import Setting
from qincheck.paths.checking.verdicts import Instance, Values, instantiate
from qincheck.paths.symbolic import formulas
from qincheck.paths.symbolic.formulas import Formula, Rule, h, i, lam, s
from qincheck.paths.tracing.running import (
    SymbolicSetting,
    parameter_symbol,
    traced_rows,
    traced_rule,
)
from qincheck.paths.tracing.terms import NotSymbolic, Term, expression
from qincheck.proving.statements import Expr
from qincheck.registry.sources import MechanismLike, Source, find_mechanism

MAX_DEPTH = 12
_FALLBACK_DEPTH = 4
_TRIAL_RARITY = 7
_LEGEND = (
    "i is the level, s the hops, k the fakes, h the depth and p = 1/rarity. R_i is an honest "
    "relay's payoff. A closed form applies wherever its denominators are not 0."
)


@dataclass(frozen=True)
class Derivation:
    mechanism: str
    depth: int | None
    """`None` if the formulas are for every depth."""
    formulas: tuple[Formula, ...]
    notes: tuple[str, ...]


def derive(
    mechanism: MechanismLike, setting: Setting | None = None, *, params: Values = None
) -> Derivation:
    """Rewards, payoffs and the expected cost as formulas. What is not given stays a symbol."""
    source, given = find_mechanism(mechanism), setting or Setting()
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
            except NotSymbolic as reason:
                reasons.append((depth, reason))
                continue
            notes += _caveats(source.text, depth, reasons, tracer.rounds)
            return Derivation(source.text, depth, found, tuple(notes))
    raise InputError(
        f"{source.text} cannot be run on symbols: {reasons[-1][1]}; "
        "`qincheck payoffs --exact` gives its numbers"
    )


_P = sympy.Symbol("p", real=True)


def _caveats(
    name: str, depth: int | None, reasons: list[tuple[int | None, NotSymbolic]], rounds: bool
) -> Iterator[str]:
    by_depth = dict(reasons)
    if depth and None in by_depth:
        yield (
            f"{name} cannot be run on a symbolic depth: {by_depth[None]}. "
            f"This is depth {depth}; choose another with --depth."
        )
    if depth in by_depth:
        yield f"The parameters keep their defaults, because {by_depth[depth]}."
    if rounds:
        yield "The formulas leave out the mechanism's rounding."


class _Tracer:
    def __init__(self, source: Source, setting: Setting, pinned: dict[str, Any]) -> None:
        self._source, self._setting, self._pinned = source, setting, pinned
        self.p = _P if setting.rarity is None else expression(setting.p)
        self.rounds = False

    def choices_of_symbols(self) -> list[dict[str, Expr]]:
        free = {
            name: parameter_symbol(name, formulas.LETTERS)
            for name, default in self._source.mechanism.parameters.items()
            if name not in self._pinned and type(default) in (int, float, Fraction)
        }
        return [free, {}] if free else [{}]

    def formulas(self, depth: int | None, symbols: Mapping[str, Expr]) -> Iterator[Formula]:
        offspring, selection = self._setting.tree, str(self._setting.selection)
        numeric = self._on_numbers(depth)
        chances = formulas.symbolic_chances(offspring, self.p)
        setting = SymbolicSetting(offspring, Term(1 / self.p), depth or Term(h), selection, chances)
        params = self._pinned | {name: Term(symbol) for name, symbol in symbols.items()}
        yield from formulas.chance_definitions(offspring, self.p, selection)
        if depth:
            rows = traced_rows(self._source.mechanism, setting, params, depth)
            self._compare(lambda level, hops: rows[level - 1][hops], numeric, symbols)
            yield from formulas.at_a_depth(rows, chances, selection)
        else:
            rule = _pieces(traced_rule(self._source.mechanism, setting, params))
            self._compare(rule.at, numeric, symbols)
            yield from formulas.at_any_depth(rule, offspring, self.p, selection)
        self.rounds = setting.rounds

    def _on_numbers(self, depth: int | None) -> Instance:
        """Running on numbers first tells a faulty mechanism from one that only shuns symbols."""
        given = self._setting
        setting = Setting(
            given.offspring, given.rarity or _TRIAL_RARITY, depth or 8, given.selection
        )
        with suppress(*(() if depth else (OutOfScope,))):
            return instantiate(self._source, setting, self._pinned)
        raise NotSymbolic("it has no table at some depths")

    def _compare(
        self, reward: Callable[[int, int], Expr], numeric: Instance, symbols: Mapping[str, Expr]
    ) -> None:
        """Code can still tell symbols from numbers, by their type. Catch it if it does."""
        setting, defaults = numeric.setting, self._source.mechanism.parameters
        values = {symbol: expression(defaults[name]) for name, symbol in symbols.items()}
        values |= {h: sympy.S(setting.depth), _P: expression(setting.p)}
        found = sympy.S.Zero
        for level in setting.levels if setting.tree.degree > 1 else ():
            values[lam(level)] = sympy.Float(str(_decimal(setting.first_answer(level))), 20)
            values[formulas.F(level)] = found = found + values[lam(level)]
        for level, hops, paid in numeric.table.cells():
            traced = sympy.sympify(reward(level, hops).xreplace(values))
            size = traced / expression(paid) if paid else traced + 1
            if not (size.is_real and size.is_number and math.isclose(size, 1, rel_tol=1e-9)):
                raise NotSymbolic("it gives other rewards on symbols than on numbers")


def _decimal(value: object) -> object:
    return sympy.N(expression(value), 20) if isinstance(value, Fraction) else value


def _pieces(reward: Callable[[object, object], Expr]) -> Rule:
    # With these signs SymPy can answer `hops > 1` and `level >= 1` for all values at once.
    above, beyond = (sympy.Dummy(integer=True, nonnegative=True) for _ in range(2))
    level, back = Term(above + 1), {above: i - 1, beyond: s - 2}
    rule = Rule(*(reward(level, hops).xreplace(back) for hops in (0, 1, Term(beyond + 2))))
    if any(rule.beyond.subs(s, hops).has(sympy.zoo, sympy.nan) for hops in (0, 1)):
        raise NotSymbolic("its formula divides by the hops")
    return rule
