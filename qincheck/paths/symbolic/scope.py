"""What a proof of a mechanism has to cover."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from qincheck.errors import InputError, unknown
from qincheck.model.parameters import REQUIRED, parameter_text
from qincheck.model.setting import Setting
from qincheck.numeric.quantity import exact_text
from qincheck.numeric.ranges import Range, is_range, parse_range
from qincheck.paths.tracing.branches import Case
from qincheck.paths.tracing.running import parameter_kind, parameter_symbols
from qincheck.paths.tracing.settings import TracedSetting
from qincheck.paths.tracing.terms import Kind, Term, expression, with_powers
from qincheck.proving.statements import Expr, Statement, scope_text
from qincheck.registry.sources import Source

h, i, s = sympy.symbols("h i s", integer=True)
p = sympy.Symbol("p", real=True)
_LETTERS = {"h", "i", "k", "m", "s", "p", "r"}


@dataclass(frozen=True)
class Scope:
    """Every rarity, every depth and offspring that `setting` leaves open, and these parameters."""

    source: Source
    setting: Setting
    fixed: Mapping[str, Any]
    spans: Mapping[str, Range]
    counts: tuple[str, ...] = ()
    """The parameters of which only the whole values are covered."""

    def in_whole_numbers(self) -> Scope:
        """As `search` reads a wide range with whole ends, where the default is an int."""
        counts = tuple(
            name
            for name, span in self.spans.items()
            if isinstance(self.source.mechanism.parameters[name], int)
            and span.low.denominator == span.high.denominator == 1
            and span.high - span.low > 1
        )
        return replace(self, counts=counts)

    @property
    def on_chains(self) -> bool:
        return self.setting.offspring is not None and self.setting.offspring.is_chain

    @property
    def values(self) -> dict[str, Any]:
        """Every parameter's value or range."""
        return {**self.source.mechanism.parameters, **self.fixed, **self.spans}

    @cached_property
    def symbols(self) -> dict[str, Expr]:
        reals = parameter_symbols(list(self.spans), _LETTERS)
        return reals | {name: sympy.Symbol(reals[name].name, integer=True) for name in self.counts}

    @property
    def traced_setting(self) -> TracedSetting:
        depth = None if self.setting.depth else h
        return TracedSetting(self.setting, 1 / p, depth, any_offspring=not self.setting.offspring)

    @property
    def traced_params(self) -> dict[str, object]:
        terms = {}
        for name, span in self.spans.items():
            has_whole = Fraction(math.ceil(span.low)) in span
            kind = parameter_kind(self.source.mechanism.parameters[name])
            kind = Kind.INT if name in self.counts else kind
            terms[name] = Term(self.symbols[name], kind if has_whole else Kind.FRACTION)
        return {**self.fixed, **terms}

    @property
    def bounds(self) -> tuple[Statement, ...]:
        bounds = [said(p, ">", 0), said(p, "<", 1)]
        bounds += [said(h, "==", self.setting.depth)] if self.setting.depth else []
        for name, span in self.spans.items():
            symbol, below = self.symbols[name], "<" if span.open_high else "<="
            bounds += [said(symbol, ">=", span.low), said(symbol, below, span.high)]
        return tuple(bounds)

    def __str__(self) -> str:
        depth, offspring = self.setting.depth, self.setting.offspring
        trees = "every offspring" + " with a mean above 1" * (
            self.source.mechanism.meant_for == "supercritical"
        )
        parts = [
            f"depth {depth}" if depth else "every depth",
            "every rarity",
            f"offspring {offspring.text}" if offspring else trees,
            f"selection {self.setting.selection}",
        ]
        return "; ".join([", ".join(parts), *self._parameter_texts()])

    def _parameter_texts(self) -> Iterator[str]:
        for name, value in self.values.items():
            if not isinstance(value, Range):
                # Typed in, the same digits would be an exact fraction.
                items = value if isinstance(value, tuple | list) else [value]
                floats = "its default in floats, " * any(isinstance(x, float) for x in items)
                yield f"{name} = {floats}{parameter_text(value)}"
                continue
            low, high, below = exact_text(value.low), exact_text(value.high), "<="
            is_float = isinstance(self.source.mechanism.parameters[name], float)
            aside = " as an exact fraction, which its float default is not" * is_float
            aside += ", in whole numbers only" * (name in self.counts)
            yield f"{low} <= {name} {'<' if value.open_high else below} {high}{aside}"


def said(left: object, relation: str, right: object) -> Statement:
    return Statement(expression(left), relation, expression(right))


def forks_text(case: Case[Any, Any]) -> str:
    plain = (Statement(with_powers(c.left), c.relation, with_powers(c.right)) for c in case.forks)
    return scope_text(tuple(plain))


def scope_of(
    source: Source, params: Mapping[str, object], selection: str | None, offspring: object
) -> Scope:
    mechanism, fixed, spans = source.mechanism, {}, {}
    for name in params.keys() - mechanism.parameters.keys():
        raise unknown(f"{mechanism.name} parameter", name, mechanism.parameters)
    for name, default in mechanism.parameters.items():
        is_one_number = not isinstance(default, tuple | list | str | bool)
        if name in params and not (is_range(params[name]) and not isinstance(default, str)):
            fixed[name] = params[name]
        elif name in params and not is_one_number:
            raise InputError(f"{name} is not one number, so it takes no range; give it one value")
        elif name in params or (name in mechanism.spans and is_one_number):
            span = parse_range({**mechanism.spans, **params}[name], f"parameter {name}")
            if span.low == span.high:
                fixed[name] = span.low
            else:
                spans[name] = span
        elif default is REQUIRED:
            mechanism.require_values(params.keys() | mechanism.spans.keys())
    if (given := Setting(offspring, selection=selection)).span:
        raise InputError("the offspring is a range; leave it out, and the proof covers every one")
    setting = mechanism.complete(given)
    return Scope(source, setting, mechanism.bind(fixed), spans)
