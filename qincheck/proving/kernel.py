"""The rules of inference. A `Fact` comes from these rules and from nowhere else.

A fact says: for all real values of its symbols (whole values, for integer symbols) that satisfy
its scope, its statement is true, provided that the facts it was `given` are.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import InitVar, dataclass, replace

import sympy
from sympy.core.function import AppliedUndef

from qincheck.errors import InputError
from qincheck.proving.algebra import Algebra, Stuck
from qincheck.proving.statements import (
    Expr,
    Scope,
    Statement,
    expression_of,
    is_rational_polynomial,
    powers_in,
    scope_of,
    scope_text,
    statement_of,
    substituted,
    text_of,
)

_KERNEL = object()


@dataclass(frozen=True)
class Fact:
    key: InitVar[object]
    statement: Statement
    scope: Scope
    fixed: frozenset[Expr] = frozenset()
    """Symbols that the given sequences silently depend on. They cannot be substituted."""
    givens: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    assumed: Scope = ()
    """The givens that do not define a sequence's term. A witness must be shown to obey them."""

    def __post_init__(self, key: object) -> None:
        if key is not _KERNEL:
            raise InputError("a Fact cannot be made by hand; use given() or one of the rules")

    def at(self, values: Mapping[Expr, object]) -> Fact:
        """The same fact for particular values. Its scope is checked where it is used."""
        if self.fixed & values.keys():
            raise Stuck(f"{self.statement} is not known for other values of its fixed symbols")
        return _specialised(self, values)

    def times(self, factor: object) -> Fact:
        """Both sides multiplied. For an inequality, the factor's sign joins the scope."""
        weight, old = expression_of(factor), self.statement
        if old.relation == "!=":
            raise Stuck("an inequation cannot be multiplied")
        relation = old.relation + "=" if old.is_strict else old.relation
        # Even for an equation the factor has to exist: 1/x must not cancel an x that may be 0.
        floor = weight if relation == "==" else sympy.S.Zero
        scope = (*self.scope, Statement(weight, ">=", floor))
        return _derived(Statement(weight * old.left, relation, weight * old.right), scope, [self])

    def cited_as(self, name: str) -> Fact:
        """The same fact, with its steps replaced by a reference."""
        step = f"by {name}: {self.statement}"
        return replace(self, key=_KERNEL, steps=(step,))


def given(statement: object, scope: Iterable[object] = (), for_all: Iterable[Expr] = ()) -> Fact:
    """A definition or an assumption. Every proof that rests on it lists it."""
    said, where = statement_of(statement), scope_of(scope)
    fixed = said.symbols.union(*(each.symbols for each in where)) - set(for_all)
    text = f"{said}, for {scope_text(where)}" if where else str(said)
    is_definition = said.relation == "==" and isinstance(said.left, AppliedUndef)
    assumed = () if is_definition else (said,)
    return Fact(_KERNEL, said, where, fixed, (text,), assumed=assumed)


def algebra(
    statement: object,
    scope: Iterable[object] = (),
    using: Sequence[Fact] = (),
    adding: Sequence[Fact] = (),
) -> Fact:
    """Identity by normal form, or sign by factoring.

    An equation in `using` whose left side is one term replaces that term; any other fact there
    tells a sign. The facts in `adding` are subtracted from the statement first.
    """
    goal, where = statement_of(statement), scope_of(scope)
    rewrites = {f.statement.left: f.statement.right for f in using if _is_rewrite(f.statement)}
    signs = [fact.statement for fact in using if not _is_rewrite(fact.statement)]
    known: list[Statement] = list(where)
    for fact in (*using, *adding):
        require(Algebra(known, {}), fact.scope, f"to use {fact.statement}")
        known += [fact.statement] if fact.statement in signs else []
    field = Algebra(known, rewrites)
    field.require_defined(goal)
    relations = {fact.statement.relation for fact in adding} - {"=="}
    if "!=" in relations or (relations and goal.relation in ("==", "!=")):
        raise Stuck(f"only equations can be added to show {goal}")
    rest = goal.surplus - sum(fact.statement.surplus for fact in adding)
    already_strict = goal.is_strict and any(fact.statement.is_strict for fact in adding)
    if not field.shows(rest, ">=" if already_strict else goal.relation):
        raise Stuck(f"{goal} does not follow; what is left is {field.readable(rest)}")
    how = "normal form" if field.normal_form(rest) == 0 else f"sign of {field.readable(rest)}"
    return _derived(goal, where, [*using, *adding], f"{how}: {goal}")


def induction(
    statement: object,
    scope: Iterable[object],
    on: Expr,
    start: object,
    *,
    downward: bool = False,
    base: Sequence[Fact] = (),
    using: Sequence[Fact] = (),
    adding: Sequence[Fact] = (),
    weight: object = 1,
) -> Fact:
    """The base by `algebra` with `base`; the step with `using`, `adding` and the hypothesis.

    The hypothesis is added `weight` times. With a weight of 0 it tells a sign instead.
    """
    goal, where, first = statement_of(statement), scope_of(scope), expression_of(start)
    way = -1 if downward else 1
    _require_index(on, first, [*base, *using, *adding])
    require(Algebra(where, {}), [Statement(way * on, ">=", way * first)], "to reach every case")
    at_start, before = {on: first}, {on: on - way}
    opening = _algebra_at(at_start, goal, [each.at(at_start) for each in where], base)
    hypothesis = Fact(_KERNEL, goal.at(before), tuple(each.at(before) for each in where))
    if weight == 0 and goal.relation != "==":
        using = [hypothesis, *using]
    hypothesis = hypothesis if weight == 1 else hypothesis.times(weight)
    later = (*where, Statement(way * on, ">", way * first))
    # The step must also show that the scope reaches back to the base without a gap.
    step = algebra(goal, later, using, [hypothesis, *adding])
    line = (
        f"induction on {on}, {'down' if downward else 'up'} from the base {on} = {text_of(first)}, "
        f"with the step from {hypothesis.statement}: {goal}"
    )
    return _derived(goal, where, [opening, step], line)


def telescope(
    total: Expr,
    partial: object,
    scope: Iterable[object],
    using: Sequence[Fact] = (),
    adding: Sequence[Fact] = (),
    relation: str = "==",
) -> Fact:
    """If each term equals (or is <=, or >=) a difference of `partial`, so is the whole sum."""
    term, index, low, high = _parts(total)
    where, running = scope_of(scope), expression_of(partial)
    _require_index(index, low, [*using, *adding])
    if relation not in ("==", "<=", ">=") or any(index in each.symbols for each in where):
        raise Stuck(f"the relation must be ==, <= or >=, and the scope must not mention {index}")
    require(Algebra(where, {}), [Statement(high, ">=", low - 1)], "for the sum to run forwards")

    def up_to(end: Expr) -> Expr:
        return substituted(running, {index: end})

    inside = (*where, Statement(low, "<=", index), Statement(index, "<=", high))
    each = algebra(Statement(term, relation, running - up_to(index - 1)), inside, using, adding)
    whole = Statement(total, relation, up_to(high) - up_to(low - 1))
    Algebra(where, {}).normal_form(up_to(high))  # It must be defined for an empty sum too.
    return _derived(whole, where, [each], f"telescoping: {whole}")


def peel(total: Expr, first: bool = False) -> Fact:
    """A sum that is not empty is its last, or first, term plus the rest."""
    term, index, low, high = _parts(total)
    rest = (index, low + 1, high) if first else (index, low, high - 1)
    end = substituted(term, {index: low if first else high})
    statement = Statement(total, "==", end + sympy.Sum(term, rest))
    return Fact(_KERNEL, statement, (Statement(low, "<=", high),))


def counterexample(
    statement: object,
    scope: Iterable[object],
    witness: Mapping[Expr, object],
    using: Sequence[Fact] = (),
) -> Fact:
    """The statement's negation, at values that lie in its scope."""
    goal, where = statement_of(statement), scope_of(scope)
    values = checked_witness(goal, [*where, *(a for f in using for a in f.assumed)], witness)
    # Fixed symbols may be set here, because they are set alike in every fact.
    facts = [_specialised(fact, values) for fact in using]
    shown = _algebra_at(values, goal.negated(), (), facts)
    point = ", ".join(f"{symbol} = {value}" for symbol, value in values.items())
    place = tuple(Statement(symbol, "==", value) for symbol, value in values.items())
    return _derived(goal.negated(), place, [shown], f"witness: {point}")


def checked_witness(
    goal: Statement, scope: Sequence[Statement], witness: Mapping[Expr, object]
) -> dict[Expr, Expr]:
    values = _values(witness)
    free = goal.symbols.union(*(each.symbols for each in scope)) - values.keys()
    if free or not all(value.is_Rational for value in values.values()):
        raise Stuck("a witness needs a number for every symbol")
    for condition in scope:
        _algebra_at(values, condition, (), ())
    return values


def _algebra_at(
    values: Mapping[Expr, Expr], goal: Statement, scope: Sequence[Statement], using: Sequence[Fact]
) -> Fact:
    """The goal at these values. SymPy turns 1/(1 + 1/0) into 0, so each divisor comes first."""
    for power in powers_in(goal):
        if not (power.exp.is_Integer and power.exp >= 0):
            relation = "!=" if power.exp.is_integer else ">"
            algebra(Statement(power.base, relation, sympy.S.Zero).at(values), scope, using)
    return algebra(goal.at(values), scope, using)


def _derived(statement: Statement, scope: Scope, premises: Sequence[Fact], *line: str) -> Fact:
    return Fact(
        _KERNEL,
        statement,
        scope,
        frozenset().union(*(fact.fixed for fact in premises)),
        tuple(dict.fromkeys(text for fact in premises for text in fact.givens)),
        tuple(dict.fromkeys([*(step for fact in premises for step in fact.steps), *line])),
        tuple(dict.fromkeys(each for fact in premises for each in fact.assumed)),
    )


def _specialised(fact: Fact, values: Mapping[Expr, object]) -> Fact:
    chosen = _values(values)
    return _derived(fact.statement.at(chosen), tuple(c.at(chosen) for c in fact.scope), [fact])


def _values(values: Mapping[Expr, object]) -> dict[Expr, Expr]:
    chosen = {symbol: expression_of(value) for symbol, value in values.items()}
    for symbol, value in chosen.items():
        if not symbol.is_Symbol or (symbol.is_integer and not value.is_integer):
            raise Stuck(f"{symbol} cannot take the value {text_of(value)}")
        if not _is_real(value):  # A quotient or a root might not be a real number.
            raise Stuck(f"the value {text_of(value)} is not a polynomial with rational factors")
    return chosen


def _is_real(value: Expr) -> bool:
    """A polynomial in symbols and in the terms of sequences."""
    terms = value.atoms(AppliedUndef)
    parts = [value, *(argument for term in terms for argument in term.args)]
    unknowns = {term: sympy.Dummy() for term in terms}
    return all(is_rational_polynomial(part.xreplace(unknowns)) for part in parts)


def require(field: Algebra, conditions: Iterable[Statement], purpose: str) -> None:
    for condition in conditions:
        field.require_defined(condition)
        if not field.shows(condition.surplus, condition.relation):
            raise Stuck(f"{condition} is needed {purpose}, and the scope does not give it")


def _require_index(index: Expr, start: Expr, facts: Sequence[Fact]) -> None:
    if not (index.is_Symbol and index.is_integer and start.is_integer) or start.has(index):
        raise Stuck(f"{index} must be an integer symbol, with a whole start that is free of it")
    if any(index in fact.fixed for fact in facts):
        raise Stuck(f"{index} is fixed in a given fact, so it cannot vary")


def _parts(total: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    if not isinstance(expression_of(total), sympy.Sum) or len(total.limits) != 1:
        raise Stuck(f"{text_of(total)} is not a single sum")
    index, low, high = total.limits[0]
    _require_index(index, low, ())
    _require_index(index, high, ())
    return total.function, index, low, high


def _is_rewrite(statement: Statement) -> bool:
    return statement.relation == "==" and isinstance(statement.left, AppliedUndef | sympy.Sum)
