"""Facts, and the assumptions that they rest on.

A fact says: for all real values of its symbols (whole values, for integer symbols) at which its
divisors are sound and its scope holds, its statement is defined and true, provided that its
assumptions are.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import InitVar, dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TypeVar

import sympy
from sympy.core.function import AppliedUndef

from qincheck.errors import InputError, quoted
from qincheck.proving.divisors import Divisor, divisors_in, divisors_of
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import (
    Expr,
    Scope,
    Statement,
    Stuck,
    expression_of,
    is_whole_number,
    listed,
    require_one_per_name,
    scope_text,
    symbols_in,
    values_of,
)

_KERNEL = object()
_IN_PLAY: ContextVar[dict[Assumption, None] | None] = ContextVar("in_play", default=None)
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Assumption:
    statement: Statement
    scope: Scope
    for_all: frozenset[Expr]
    """Its own symbols, which have nothing to do with those of the same name elsewhere."""

    @cached_property
    def fixed(self) -> frozenset[Expr]:
        return symbols_in((self.statement, *self.scope)) - self.for_all

    @property
    def is_definition(self) -> bool:
        """It gives one value to a sequence's term, and so says nothing of the fixed symbols."""
        term, value = self.statement.left, self.statement.right
        if self.statement.relation != "==" or not isinstance(term, AppliedUndef):
            return False
        if value.has(term) or (self.for_all & value.free_symbols) - term.free_symbols:
            return False
        # f(x) = f(-x) + c and f(x^2) = c x hold only where c = 0.
        calls = [call for call in (term, *value.atoms(term.func)) if self.fixed]
        return all(_is_plain(argument, self.for_all) for call in calls for argument in call.args)

    @cached_property
    def text(self) -> str:
        whole = sorted(str(each) for each in self.for_all if each.is_integer)
        real = sorted(str(each) for each in self.for_all if not each.is_integer)
        kinds = (("whole", whole), ("real", real))
        every = " and ".join(f"{kind} {', '.join(names)}" for kind, names in kinds if names)
        where = [f"all {every}"] * bool(every) + [scope_text(self.scope)] * bool(self.scope)
        return f"{self.statement}, for {' with '.join(where)}" if where else str(self.statement)


@dataclass(frozen=True)
class Fact:
    key: InitVar[object]
    statement: Statement
    scope: Scope
    divisors: tuple[Divisor, ...] = field(default=(), repr=False)
    """Those that no rule has looked at yet. They are checked where the fact is used."""
    assumptions: tuple[Assumption, ...] = field(default=(), repr=False)
    steps: tuple[str, ...] = ()
    argument: tuple[str, ...] = field(default=(), repr=False)
    """The steps, with those of every claim that they cite."""
    obligations: tuple[Obligation, ...] = field(default=(), repr=False)

    def __post_init__(self, key: object) -> None:
        if key is not _KERNEL:
            raise InputError("a Fact cannot be made by hand; use given() or one of the rules")

    @property
    def fixed(self) -> frozenset[Expr]:
        """Symbols that the givens are about. They cannot be substituted."""
        return frozenset().union(*(each.fixed for each in self.assumptions))

    @property
    def givens(self) -> tuple[str, ...]:
        return _merged([each.text for each in self.assumptions])

    @property
    def assumed(self) -> Scope:
        """The givens that do not define a sequence's term."""
        return tuple(each.statement for each in self.assumptions if not each.is_definition)

    def at(self, values: Mapping[Expr, object]) -> Fact:
        """The same fact for particular values. Its scope is checked where it is used."""
        chosen = values_of(values)
        _note(self)
        require_one_per_name((self.statement, *self.scope), chosen)
        if self.fixed & chosen.keys():
            raise Stuck(f"{self.statement} is not known for other values of its fixed symbols")
        return specialised(self, chosen)

    def times(self, factor: object) -> Fact:
        """Both sides multiplied. For an inequality, the factor's sign joins the scope."""
        weight, old = expression_of(factor), self.statement
        if old.relation == "!=":
            raise Stuck("an inequation cannot be multiplied")
        relation = old.relation + "=" if old.is_strict else old.relation
        # Even for an equation the factor has to exist: 1/x must not cancel an x that may be 0.
        floor = weight if relation == "==" else sympy.S.Zero
        return replace(
            self,
            key=_KERNEL,
            statement=Statement(weight * old.left, relation, weight * old.right),
            scope=(*self.scope, Statement(weight, ">=", floor)),
            divisors=_merged(self.divisors, divisors_of(weight)),
        )

    def cited_as(self, name: str) -> Fact:
        """The same fact, with its steps replaced by a reference."""
        lemma = f"so {name}: {self.statement}, for {scope_text(self.scope)}"
        step = f"by {name}: {self.statement}"
        return replace(self, key=_KERNEL, steps=(step,), argument=(*self.argument, lemma))


def facts_of(facts: object, what: str) -> tuple[Fact, ...]:
    found = listed(facts, what)
    for each in found:
        if type(each) is not Fact:
            raise InputError(
                f"{what} holds {quoted(each)}, which is not a fact; use given() or a claim's .fact"
            )
        _note(each)
    return found


@contextmanager
def assumptions_in_play() -> Iterator[dict[Assumption, None]]:
    """Those of every fact that a rule is offered, whether or not the rule then succeeds."""
    seen: dict[Assumption, None] = {}
    token = _IN_PLAY.set(seen)
    try:
        yield seen
    finally:
        _IN_PLAY.reset(token)


def _note(fact: Fact) -> None:
    if (seen := _IN_PLAY.get()) is not None:
        seen.update(dict.fromkeys(fact.assumptions))


def unexamined(statement: Statement, scope: Scope, *assumptions: Assumption) -> Fact:
    """For the rules alone: a fact that is true wherever it is defined."""
    require_one_per_name((statement, *scope))
    return Fact(_KERNEL, statement, scope, divisors_in(*scope, statement), assumptions)


def derived(
    statement: Statement,
    scope: Scope,
    premises: Sequence[Fact],
    obligations: Iterable[Obligation] = (),
    *line: str,
) -> Fact:
    """For the rules alone: a fact that has been shown to be defined, as has its scope."""
    fact = Fact(
        _KERNEL,
        statement,
        scope,
        (),
        _merged(*(each.assumptions for each in premises)),
        _merged(*(each.steps for each in premises), line),
        _merged(*(each.argument for each in premises), line),
        _merged(*(each.obligations for each in premises), obligations),
    )
    require_one_per_name((statement, *scope), fact.fixed)
    return fact


def specialised(fact: Fact, values: Mapping[Expr, Expr]) -> Fact:
    """For the rules alone: it sets fixed symbols too."""
    return replace(
        fact,
        key=_KERNEL,
        statement=fact.statement.at(values),
        scope=tuple(each.at(values) for each in fact.scope),
        divisors=tuple(each.at(values) for each in fact.divisors),
    )


def _is_plain(argument: Expr, own: frozenset[Expr]) -> bool:
    """A symbol as it stands, or a whole one that is only shifted."""
    varying = argument.free_symbols & own
    is_shift = is_whole_number(argument) and all(argument.diff(each) == 1 for each in varying)
    return bool(argument.is_Symbol or not varying or is_shift)


def _merged(*groups: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys(chain(*groups)))
