"""The rule that refutes: a witness has to lie in the scope and obey all that was given."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from sympy.core.function import AppliedUndef

from qincheck.proving.algebra import Algebra
from qincheck.proving.facts import Assumption, Fact, derived, facts_of, specialised, unexamined
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import (
    Expr,
    Scope,
    Statement,
    Stuck,
    require_one_per_name,
    scope_of,
    statement_of,
    symbols_in,
    text_of,
    values_of,
)
from qincheck.proving.steps import during, require_usable, step_at


def counterexample(
    statement: object,
    scope: Iterable[object],
    witness: Mapping[Expr, object],
    using: Iterable[Fact] = (),
) -> Fact:
    """The statement's negation, at values that lie in its scope."""
    goal, where, values = statement_of(statement), scope_of(scope), values_of(witness)
    facts = facts_of(using, "using")
    obligations = checked_witness(goal, where, values, facts)
    # Fixed symbols may be set here, because they are set alike in every fact.
    there = [specialised(fact, values) for fact in facts]
    shown = step_at(values, goal.negated(), (), there, insist=False)
    place = tuple(Statement(symbol, "==", value) for symbol, value in values.items())
    return derived(goal.negated(), place, [shown], obligations, witness_text(values))


def witness_text(values: Mapping[Expr, Expr]) -> str:
    point = ", ".join(f"{symbol} = {text_of(at)}" for symbol, at in values.items())
    return f"witness: {point or 'none is needed, as the claim has no symbols'}"


def checked_witness(
    goal: Statement, scope: Scope, values: Mapping[Expr, Expr], facts: Sequence[Fact]
) -> list[Obligation]:
    assumptions = dict.fromkeys(each for fact in facts for each in fact.assumptions)
    hypotheses = [each for each in assumptions if not each.is_definition]
    require_one_per_name((goal, *scope), [*values, *(x for f in facts for x in f.fixed)])
    if symbols_in((goal, *scope)) - values.keys() or not all(
        value.is_Rational for value in values.values()
    ):
        raise Stuck("a witness needs a number for every symbol")
    with during("the scope, at the witness"):
        checks = [step_at(values, condition) for condition in scope]
    for each in hypotheses:
        with during(f"the given {each.text}, at the witness"):
            checks.append(_obeyed(each, values))
    _require_no_contradiction(assumptions, values, facts)
    return [obligation for check in checks for obligation in check.obligations]


def _require_no_contradiction(
    assumptions: Iterable[Assumption], values: Mapping[Expr, Expr], facts: Sequence[Fact]
) -> None:
    """Among the facts, the definitions, and their instances for the terms that those name."""
    there = [specialised(fact, values) for fact in facts]
    definitions = []
    for each in (each for each in assumptions if each.is_definition):
        fixed = {symbol: values[symbol] for symbol in each.fixed & values.keys()}
        definitions.append(specialised(unexamined(each.statement, each.scope), fixed))
        if any(x.condition and x.base == 0 and not x.within for x in definitions[-1].divisors):
            raise Stuck(f"the given {each.text} divides by 0 at the witness")
    sides = (side for f in (*there, *definitions) for side in (f.statement.left, f.statement.right))
    named = {call for side in sides for call in side.atoms(AppliedUndef) if not call.free_symbols}
    instances = [
        specialised(fact, match)
        for call in sorted(named, key=text_of)
        for fact in definitions
        if (match := _matched(fact.statement.left, call))
    ]
    if with_all_usable(Algebra(), [*there, *definitions, *instances]).is_empty():
        raise Stuck("the givens contradict each other at the witness")


def _matched(pattern: Expr, call: Expr) -> dict[Expr, Expr]:
    """Values that turn f(n + 1) into f(3). Any are sound, as they only seek a contradiction."""
    if pattern.func != call.func or len(pattern.args) != len(call.args):
        return {}
    shifts = ((*part.as_coeff_Add(), at) for part, at in zip(pattern.args, call.args, strict=True))
    return {x: at - shift for shift, x, at in shifts if x.is_Symbol and (at - shift).is_Integer}


def with_all_usable(field: Algebra, facts: Iterable[Fact]) -> Algebra:
    """Equations count as conditions here, so that two values for one term contradict."""
    for fact in facts:
        with suppress(Stuck):
            require_usable(field, fact, "")
            field = field.assuming([fact.statement])
    return field


def _obeyed(assumption: Assumption, values: Mapping[Expr, Expr]) -> Fact:
    """For every value of its own symbols, whatever the witness gives their namesakes."""
    fixed = {symbol: values[symbol] for symbol in assumption.fixed & values.keys()}
    scope = assumption.scope
    Algebra().assuming(scope)  # Else the substitution could hide a division by 0.
    return step_at(fixed, assumption.statement, tuple(each.at(fixed) for each in scope))
