"""The rules of inference. A `Fact` comes from these rules and `counterexample`, and nowhere else.

Each rule first reads its arguments into checked, frozen values, and never looks at them again.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy

from qincheck.errors import InputError, quoted
from qincheck.proving.algebra import Algebra
from qincheck.proving.divisors import Divisor, divisors_of, require_language
from qincheck.proving.facts import Assumption, derived, facts_of, unexamined
from qincheck.proving.facts import Fact as Fact
from qincheck.proving.statements import (
    Expr,
    Statement,
    Stuck,
    expression_of,
    is_whole_number,
    listed,
    require_one_per_name,
    scope_of,
    statement_of,
    substituted,
    symbols_in,
    text_of,
)
from qincheck.proving.steps import during, step, step_at


def given(statement: object, scope: Iterable[object] = (), for_all: Iterable[Expr] = ()) -> Fact:
    """A definition or an assumption. Every proof that rests on it lists it."""
    said, where, own = statement_of(statement), scope_of(scope), listed(for_all, "for_all")
    for symbol in own:
        if not isinstance(symbol, sympy.Symbol):
            raise InputError(f"for_all holds {quoted(symbol)}, which is not a SymPy symbol")
    require_one_per_name((said, *where), own)
    quantified = symbols_in((said, *where)) & set(own)
    return unexamined(said, where, Assumption(said, where, quantified))


def algebra(
    statement: object,
    scope: Iterable[object] = (),
    using: Iterable[Fact] = (),
    adding: Iterable[Fact] = (),
) -> Fact:
    """An identity, or a sign.

    An equation in `using` whose left side is one term replaces that term; any other fact there
    tells a sign. The facts in `adding` are subtracted from the statement first.
    """
    goal, where = statement_of(statement), scope_of(scope)
    return step(goal, where, facts_of(using, "using"), facts_of(adding, "adding"))


def induction(
    statement: object,
    scope: Iterable[object],
    on: Expr,
    start: object,
    *,
    downward: bool = False,
    base: Iterable[Fact] = (),
    using: Iterable[Fact] = (),
    adding: Iterable[Fact] = (),
    weight: object = 1,
) -> Fact:
    """The base by `algebra` with `base`; the step with `using`, `adding` and the hypothesis.

    The hypothesis is added `weight` times. With a weight of 0 it tells a sign instead.
    """
    goal, where = statement_of(statement), scope_of(scope)
    on, first, times = map(expression_of, (on, start, weight))
    base, using = facts_of(base, "base"), facts_of(using, "using")
    adding, way = facts_of(adding, "adding"), -1 if downward else 1
    require_one_per_name((goal, *where), (on, first))
    _require_index(on, first, [*base, *using, *adding])
    field = Algebra().assuming(where)
    field.require([Statement(way * on, ">=", way * first)], "to reach every case")
    with during(f"the base {on} = {text_of(first)} of the induction"):
        opening = step_at({on: first}, goal, tuple(each.at({on: first}) for each in where), base)
    before = {on: on - way}
    hypothesis = derived(goal.at(before), tuple(each.at(before) for each in where), ())
    if times == 0 and goal.relation != "==":
        using = (hypothesis, *using)
    weighted = hypothesis if times == 1 else hypothesis.times(times)
    with during(f"the step of the induction on {on}"):
        # It must also show that the scope reaches back to the base without a gap.
        later = (*where, Statement(way * on, ">", way * first))
        onward = step(goal, later, using, (weighted, *adding))
    line = (
        f"induction on {on}, {'down' if downward else 'up'} from the base {on} = {text_of(first)}, "
        f"with the step from {(weighted if times else hypothesis).statement}: {goal}"
    )
    return derived(goal, where, [opening, onward], field.obligations, line)


def telescope(
    total: Expr,
    partial: object,
    scope: Iterable[object],
    using: Iterable[Fact] = (),
    adding: Iterable[Fact] = (),
    relation: str = "==",
) -> Fact:
    """If each term equals (or is <=, or >=) a difference of `partial`, so is the whole sum."""
    term, index, low, high = _parts(total)
    where, running = scope_of(scope), expression_of(partial)
    using, adding = facts_of(using, "using"), facts_of(adding, "adding")
    _require_index(index, low, [*using, *adding])
    if relation not in ("==", "<=", ">=") or index in symbols_in(where):
        raise Stuck(f"the relation must be ==, <= or >=, and the scope must not mention {index}")
    require_language(running)
    field = Algebra().assuming(where)
    field.require([Statement(high, ">=", low - 1)], "for the sum to run forwards")

    def up_to(end: Expr) -> Expr:
        return substituted(running, {index: end})

    def divisors(*ends: Expr) -> list[Divisor]:
        return [each.at({index: end}) for end in ends for each in divisors_of(running)]

    inside = (*where, Statement(low, "<=", index), Statement(index, "<=", high))
    with during(f"a term of {text_of(total)}"):
        change = Statement(term, relation, running - up_to(index - 1))
        each = step(change, inside, using, adding, divisors(index, index - 1))
    field.require_divisors(divisors(high))  # An empty sum has no term to vouch for them.
    whole = Statement(total, relation, up_to(high) - up_to(low - 1))
    return derived(whole, where, [each], field.obligations, f"telescoping: {whole}")


def peel(total: Expr, first: bool = False) -> Fact:
    """A sum that is not empty is its last, or first, term plus the rest."""
    term, index, low, high = _parts(total)
    rest = (index, low + 1, high) if first else (index, low, high - 1)
    end = substituted(term, {index: low if first else high})
    statement = Statement(total, "==", end + sympy.Sum(term, rest))
    return unexamined(statement, (Statement(low, "<=", high),))


def cases(statement: object, scope: Iterable[object], facts: Iterable[Fact]) -> Fact:
    """Each fact shows the statement in a scope of its own, and together they cover this one."""
    goal, where, parts = statement_of(statement), scope_of(scope), facts_of(facts, "the cases")
    require_one_per_name((goal, *where, *(each for fact in parts for each in fact.scope)))
    require_language(goal.left, goal.right)
    field = Algebra().assuming(where)
    for fact in parts:
        if fact.statement != goal:
            raise Stuck(f"a case shows {fact.statement}, which is not {goal}")
    field.require_one_of([fact.scope for fact in parts])
    for fact in parts:
        field.assuming(fact.scope).require_divisors(fact.divisors)
    return derived(goal, where, parts, field.obligations, f"by {len(parts)} cases: {goal}")


def _require_index(index: Expr, start: Expr, facts: Sequence[Fact]) -> None:
    if not (index.is_Symbol and index.is_integer and is_whole_number(start)) or start.has(index):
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
