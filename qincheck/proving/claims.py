"""Named claims, and what became of the attempt to prove each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import islice, product

import sympy
from sympy.core.function import AppliedUndef

from qincheck.errors import InputError, PluginError
from qincheck.model.shown import Shown
from qincheck.proving.algebra import Algebra, Stuck
from qincheck.proving.kernel import Fact, algebra, checked_witness, counterexample, require
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import Expr, Scope, Statement, scope_of, scope_text, statement_of

_WHOLE_WITNESSES = (0, 1, 2, 3, -1, 5, 10, 100)
_REAL_WITNESSES = (sympy.Rational(1, 2), sympy.Rational(1, 10), 2, 1, 0, -1, sympy.Rational(9, 10))
_MOST_WITNESSES = 3000
_DECIDED = "SymPy decided the relation, perhaps with floats; build it with evaluate=False"


@dataclass(frozen=True)
class Claim:
    """`proof(statement, scope)` returns the kernel's fact: the statement, or a counterexample."""

    name: str
    statement: object
    scope: Sequence[object] = ()
    proof: Callable[[Statement, Scope], Fact] = algebra
    _: KW_ONLY
    expect: str = "proved"
    remark: str = ""
    """What the statement means, and any limit that its scope does not show."""

    @cached_property
    def fact(self) -> Fact:
        """For use in later proofs, which then cite this claim by name."""
        return self._attempt.cited_as(self.name)

    def at(self, values: Mapping[Expr, object]) -> Fact:
        return self.fact.at(values)

    @cached_property
    def _attempt(self) -> Fact:
        return self.proof(statement_of(self.statement), scope_of(self.scope))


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


def attempt(claim: Claim) -> Proof:
    statement, scope = statement_of(claim.statement), scope_of(claim.scope)
    givens: tuple[str, ...] = ()
    try:
        if claim.statement is sympy.true or claim.statement is sympy.false:
            raise Stuck(_DECIDED)
        fact = _attempted(claim, statement, scope)
        status, steps, givens = _status(fact, statement, scope), fact.steps, fact.givens
    except Stuck as stuck:
        status, steps = "unknown", (f"stuck: {stuck}",)
    where = _scope_in_words(statement, scope)
    return Proof(
        claim.name, str(statement), status, where, steps, givens, claim.expect, claim.remark
    )


def _attempted(claim: Claim, statement: Statement, scope: Scope) -> Fact:
    try:
        fact = claim._attempt
    except Stuck:
        if (found := _small_witness(statement, scope)) is None:
            raise
        return found
    except InputError:
        raise
    except Exception as error:
        raise PluginError(f"the proof of {claim.name} crashed: {error!r}") from error
    if not isinstance(fact, Fact):
        raise Stuck("the proof returned something other than a fact from the kernel")
    return fact


def _status(fact: Fact, statement: Statement, scope: Scope) -> str:
    """A proof's own word counts for nothing: its fact has to be about this very claim."""
    if fact.statement == statement:
        field = Algebra(scope, {})
        require(field, fact.scope, "by the proof")
        if not fact.steps:  # Straight from `peel` or `given`, which do not look at divisors.
            field.require_defined(statement)
        if field.shows(sympy.Dummy(), ">"):  # Only a contradiction tells an unknown's sign.
            raise Stuck("the scope is empty")
        return "proved"
    witness = {c.left: c.right for c in fact.scope if c.relation == "==" and c.left.is_Symbol}
    if fact.statement == statement.negated() and len(witness) == len(fact.scope):
        checked_witness(statement, (*scope, *fact.assumed), witness)
        return "refuted"
    raise Stuck(f"the proof shows {fact.statement}, which is another statement")


def _small_witness(statement: Statement, scope: Scope) -> Fact | None:
    if any(side.has(AppliedUndef) for c in (statement, *scope) for side in (c.left, c.right)):
        return None
    symbols = sorted(_symbols(statement, scope), key=str)
    grid = product(*(_WHOLE_WITNESSES if s.is_integer else _REAL_WITNESSES for s in symbols))
    for point in islice(grid, _MOST_WITNESSES):
        with suppress(Stuck, ArithmeticError, ValueError):  # From numbers that SymPy rejects.
            return counterexample(statement, scope, dict(zip(symbols, point, strict=True)))
    return None


def _symbols(statement: Statement, scope: Iterable[Statement]) -> frozenset[Expr]:
    return statement.symbols.union(*(each.symbols for each in scope))


def _scope_in_words(statement: Statement, scope: Scope) -> str:
    whole = ", ".join(sorted(str(s) for s in _symbols(statement, scope) if s.is_integer))
    return f"all whole {whole}; {scope_text(scope)}" if whole else scope_text(scope)
