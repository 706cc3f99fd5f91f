"""Running a mechanism with symbols for its rarity, its parameters or its depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import sympy

from qincheck.errors import InputError
from qincheck.model.chances import Chances
from qincheck.model.evaluation import Formula
from qincheck.model.mechanism import Mechanism
from qincheck.model.offspring import Offspring
from qincheck.numeric.arithmetic import Arithmetic, Number
from qincheck.paths.tracing.terms import NotSymbolic, Term, accepting_terms, expression
from qincheck.proving.statements import Expr


class Symbols(Arithmetic):
    def number(self, value: Any) -> Number:
        return expression(value)

    def largest(self, values: Any) -> Number:
        raise NotSymbolic("it takes a maximum over chances")


@dataclass
class SymbolicSetting:
    """What a mechanism may ask of a `Setting`, with symbols for answers."""

    offspring: Offspring
    rarity: Term
    depth: Term | int
    selection: str
    chances: Chances
    rounds: bool = False
    """Whether the mechanism asked to round, which is skipped."""

    @property
    def tree(self) -> Offspring:
        return self.offspring

    @property
    def p(self) -> Term:
        return Term(1 / self.rarity.expr)

    @property
    def q(self) -> Term:
        return Term(1 - self.p.expr)

    @property
    def levels(self) -> range:
        if isinstance(self.depth, Term):
            raise NotSymbolic("it loops over the levels")
        return range(1, self.depth + 1)

    def first_answer(self, level: int) -> Term:
        return Term(self.chances.first_answer(level))

    def round_up(self, formula: Formula, digits: int = 0) -> Term:
        self.rounds = True
        return Term(expression(formula(self.chances)))

    def ceil(self, formula: Formula) -> Term:
        raise NotSymbolic("it rounds to whole numbers")


def traced_rule(
    mechanism: Mechanism, setting: object, params: Mapping[str, object]
) -> Callable[[object, object], Expr]:
    """The mechanism's reward function, returning SymPy expressions."""
    with _explained():
        rule = accepting_terms(mechanism.function)(setting, **params)

    def reward(level: object, hops: object) -> Expr:
        with _explained():
            return expression(rule(level, hops) if callable(rule) else rule[level, hops])

    return reward


def traced_rows(
    mechanism: Mechanism, setting: object, params: Mapping[str, object], depth: int
) -> list[list[Expr]]:
    reward = traced_rule(mechanism, setting, params)
    return [[reward(i, s) for s in range(depth - i + 1)] for i in range(1, depth + 1)]


def parameter_symbol(name: str, taken: set[str]) -> Expr:
    """The parameter's own name, unless the formulas already use that letter."""
    return sympy.Symbol(name + "_param" * (name in taken), real=True)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # It runs on numbers, so the symbols are the cause.
        raise NotSymbolic(f"it needs a number where it gets a symbol ({error})") from error
