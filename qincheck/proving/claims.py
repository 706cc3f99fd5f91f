"""Named claims, and what became of the attempt to prove each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import sympy

from qincheck.errors import InputError, PluginError
from qincheck.model.shown import Shown
from qincheck.proving.algebra import Algebra
from qincheck.proving.divisors import divisors_in, require_language
from qincheck.proving.facts import Assumption, Fact, assumptions_in_play, derived, unexamined
from qincheck.proving.kernel import algebra
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import (
    Expr,
    Scope,
    Statement,
    Stuck,
    require_one_per_name,
    scope_of,
    scope_text,
    statement_of,
    symbols_in,
    values_of,
)
from qincheck.proving.steps import require_usable
from qincheck.proving.terms import unknowns_in
from qincheck.proving.witnesses import checked_witness, with_all_usable, witness_text

Search = Callable[[Statement, Scope, Sequence[Fact]], Fact | None]

_DECIDED = "SymPy decided the relation, perhaps with floats; build it with evaluate=False"
_SOLVABLE = "the equations that define sequences have a solution at the witness"


class _StuckInLemma(Stuck):
    """It names the claim that is stuck, and not all those that wait for it."""


@dataclass(frozen=True)
class Claim:
    """`proof(statement, scope)` returns the kernel's fact: the statement, or a counterexample."""

    name: str
    statement: object
    scope: Iterable[object] = ()
    proof: Callable[[Statement, Scope], Fact] = algebra
    _: KW_ONLY
    expect: str = "proved"
    remark: str = ""
    """What the statement means, and any limit that its scope does not show."""

    def __post_init__(self) -> None:
        if isinstance(self.scope, Iterable):  # Anything else is refused when it is attempted.
            object.__setattr__(self, "scope", tuple(self.scope))

    @cached_property
    def fact(self) -> Fact:
        """For use in later proofs, which then cite this claim by name."""
        try:
            return self._attempt.cited_as(self.name)
        except _StuckInLemma:
            raise
        except Stuck as stuck:
            raise _StuckInLemma(f"in the claim {self.name}: {stuck}") from None

    def at(self, values: Mapping[Expr, object]) -> Fact:
        return self.fact.at(values)

    @cached_property
    def _attempt(self) -> Fact:
        fact = self.proof(statement_of(self.statement), scope_of(self.scope))
        if type(fact) is not Fact:
            raise Stuck("the proof returned something other than a fact from the kernel")
        return fact


@dataclass(frozen=True, repr=False)
class Proof(Shown):
    """It is true only if the claim is proved."""

    _wording = "proofs:proof"

    name: str
    statement: str
    status: str
    """`proved`, `refuted` (with a witness among the steps) or `unknown`."""
    scope: str
    steps: tuple[str, ...]
    givens: tuple[str, ...]
    """The definitions and assumptions that it rests on."""
    expected: str
    remark: str
    obligations: tuple[Obligation, ...] = ()
    """What Z3 confirmed, for anyone to replay."""

    def __bool__(self) -> bool:
        return self.status == "proved"

    def _brief(self) -> str:
        return f"{self.status}: {self.name}"


def attempt(claim: Claim, search: Search | None = None, *, whole: bool = False) -> Proof:
    """If the proof is stuck, `search` may find a counterexample, which is checked like any other.

    With `whole`, the steps take in those of every claim that is cited.
    """
    goal, scope = statement_of(claim.statement), scope_of(claim.scope)
    require_one_per_name((goal, *scope))
    givens: tuple[str, ...] = ()
    obligations: tuple[Obligation, ...] = ()
    fixed: frozenset[Expr] = frozenset()
    try:
        if claim.statement is sympy.true or claim.statement is sympy.false:
            raise Stuck(_DECIDED)
        if _is_empty(scope):
            raise Stuck("the scope is empty")
        status, fact = _judged(_attempted(claim, goal, scope, search), goal, scope)
        if status == "refuted" and any(each is sympy.true for each in claim.scope):
            raise Stuck(f"in the scope: {_DECIDED}")
        steps = fact.argument if whole else fact.steps
        givens, obligations, fixed = fact.givens, fact.obligations, fact.fixed
        if status == "refuted" and any(x.is_definition and x.fixed for x in fact.assumptions):
            givens += (_SOLVABLE,)
    except Stuck as stuck:
        status, steps = "unknown", (f"stuck: {stuck}",)
    where = _scope_in_words(goal, scope, fixed)
    return Proof(
        claim.name, str(goal), status, where, steps, givens, claim.expect, claim.remark, obligations
    )


def _is_empty(conditions: Iterable[Statement]) -> bool:
    return with_all_usable(Algebra(), [unexamined(each, ()) for each in conditions]).is_empty()


def _attempted(claim: Claim, goal: Statement, scope: Scope, search: Search | None) -> Fact:
    try:
        with assumptions_in_play() as in_play:
            return claim._attempt
    except Stuck:
        # The claim was meant under the givens that its proof reached for, if they bear on it.
        bearing = any(each.fixed & symbols_in((goal, *scope)) for each in in_play)
        # Equations can pin a symbol in ways that no check of a witness sees.
        if bearing and any(each.is_definition and each.fixed for each in in_play):
            raise
        givens = [unexamined(x.statement, x.scope, x) for x in in_play if bearing]
        if search is None or (found := search(goal, scope, givens)) is None:
            raise
        return found
    except InputError:
        raise
    except Exception as error:
        raise PluginError(f"the proof of {claim.name} crashed: {error!r}") from error


def _judged(fact: Fact, goal: Statement, scope: Scope) -> tuple[str, Fact]:
    """A proof's own word counts for nothing: its fact has to be about this very claim."""
    require_one_per_name((goal, *scope, fact.statement, *fact.scope), fact.fixed)
    require_language(goal.left, goal.right)
    if fact.statement == goal:
        field = Algebra().assuming(scope)
        require_usable(field, fact, "by the proof")
        shown = derived(goal, scope, [fact], field.obligations)
        if with_all_usable(field, _telling(fact.assumptions)).is_empty():
            raise Stuck("the scope is empty, as nothing in it obeys the givens")
        return "proved", shown
    witness = {c.left: c.right for c in fact.scope if c.relation == "==" and c.left.is_Symbol}
    if fact.statement == goal.negated() and len(witness) == len(fact.scope):
        obligations = checked_witness(goal, scope, values_of(witness), [fact])
        field = Algebra().assuming(fact.scope)
        field.require_divisors(fact.divisors)
        obligations += field.obligations
        line = witness_text(witness)
        return "refuted", derived(goal.negated(), fact.scope, [fact], obligations, line)
    raise Stuck(f"the proof shows {fact.statement}, which is another statement")


def _telling(assumptions: Iterable[Assumption]) -> Iterator[Fact]:
    """Those that can rule out a scope at a glance. One that is plainly false is refused."""
    for each in assumptions:
        statements = (each.statement, *each.scope)
        is_arithmetic = all(x.is_Symbol for x in unknowns_in(*statements))
        if is_arithmetic and not each.fixed and _has_exception(each):
            raise Stuck(f"the given {each.text} is false; a condition on a symbol is no for_all")
        if is_arithmetic or not each.for_all:
            yield unexamined(each.statement, each.scope)


def _has_exception(assumption: Assumption) -> bool:
    if any(not x.exponent.is_Integer for x in divisors_in(assumption.statement, *assumption.scope)):
        return False  # Z3 is free to give a power any value.
    with suppress(Stuck):
        return Algebra().assuming(assumption.scope).exception_to(assumption.statement) is not None
    return False


def _scope_in_words(goal: Statement, scope: Scope, fixed: frozenset[Expr]) -> str:
    whole = ", ".join(sorted(str(s) for s in symbols_in((goal, *scope)) | fixed if s.is_integer))
    return f"all whole {whole}; {scope_text(scope)}" if whole else scope_text(scope)
