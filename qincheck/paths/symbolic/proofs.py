"""`prove` for a mechanism: from its traced code, or else by a theorem that it brings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any

from qincheck.errors import InputError, PluginError, quoted
from qincheck.model.adversary import Adversary
from qincheck.model.property import Property
from qincheck.model.result import Counterexample, Result, Violation
from qincheck.model.setting import MAX_DEPTH
from qincheck.paths.checking.caveats import (
    NO_RECRUITER_IS_PAID,
    OUTSIDE_THE_MODEL,
    caveats,
    is_about_fakes,
)
from qincheck.paths.checking.verdicts import Question, Values, find_question
from qincheck.paths.symbolic import refuting
from qincheck.paths.symbolic.arguments import Argument, from_the_code
from qincheck.paths.symbolic.questions import built_in_name, require_valid_options
from qincheck.paths.symbolic.scope import Scope, scope_of
from qincheck.paths.theory.theorem import Theorem
from qincheck.proving.claims import Proof
from qincheck.registry.sources import MechanismLike, Source, find_mechanism


@dataclass(frozen=True, repr=False, kw_only=True)
class MechanismProof(Proof):
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()
    refutation: Result | None = None
    """If it is refuted: the verdict of `check` that says so."""

    @property
    def counterexample(self) -> Counterexample | Violation | None:
        return None if self.refutation is None else self.refutation.counterexample


def prove_mechanism(
    mechanism: MechanismLike | Source,
    property: str | Property = "sybil-proof",
    *,
    params: Values = None,
    selection: str | None = None,
    offspring: object = None,
    options: Values = None,
    refute: bool = True,
) -> MechanismProof:
    """For every depth and rarity, and every offspring unless one is given.

    A parameter is a value or a range; one left out takes its declared range, or else its default.
    Without `refute` no counterexample is looked for, which makes `unknown` quick.
    """
    source, question = find_mechanism(mechanism), find_question(property, options)
    scope = scope_of(source, params or {}, selection, offspring)
    level = Adversary.of(question.options).level if built_in_name(question) else None
    require_valid_options(source, question, scope.setting.depth or min(MAX_DEPTH, (level or 0) + 2))
    # A theorem of its own is compared with the code where the code looks suspect.
    locate, counted = refute or bool(source.mechanism.theorems), scope.in_whole_numbers()
    argument = from_the_code(scope, question, locate and not counted.counts)
    if not argument.proved and counted.counts:
        scope, argument = counted, from_the_code(counted, question, locate)
    if not argument.proved:
        trials = [refuting.near(scope, question, point) for point in argument.witnesses]
        if refute:
            found = refuting.refutation(
                scope, question, chain(*trials, refuting.usual(scope, question))
            )
            if found is not None:
                steps = (*argument.steps[-1:] * bool(trials), "`check` finds the counterexample")
                return _proof(scope, question, Argument(steps=steps), found)
        argument = _by_its_own(scope, question, argument)
    return _proof(scope, question, argument)


def _by_its_own(scope: Scope, question: Question, failed: Argument) -> Argument:
    name, trees = built_in_name(question), "chain" if scope.on_chains else "any"
    for theorem in _theorems(scope.source) if name else ():
        if not theorem.covers(str(name), str(scope.setting.selection), trees, scope.values):
            continue
        if objection := _objection(theorem, scope, question, failed):
            step = f"stuck: its theorem {theorem.name} is not about this code: {objection}"
            return replace(failed, steps=(*failed.steps, step))
        proof = theorem.attempt()
        return Argument(proof.status == "proved", remark=proof.remark).citing(proof)
    return failed


def _theorems(source: Source) -> Sequence[Theorem]:
    try:
        theorems = list(source.mechanism.theorems() if source.mechanism.theorems else ())
    except InputError:
        raise
    except Exception as error:
        raise PluginError(f"the theorems of {source.text} crashed: {error!r}") from error
    for each in theorems:
        if type(each) is not Theorem:
            raise PluginError(f"{source.text} offers {quoted(each)}, not a qincheck.proofs.Theorem")
    return theorems


def _objection(theorem: Theorem, scope: Scope, question: Question, failed: Argument) -> str | None:
    near = (islice(refuting.near(scope, question, point), 2) for point in failed.witnesses)
    mechanism = scope.source.mechanism
    tried = refuting.instances(scope, chain(refuting.few(scope), *near))
    samples = (
        (each.table, each.setting, {**mechanism.parameters, **each.params}) for each in tried
    )
    return theorem.objection(mechanism, samples)


def _caveats(scope: Scope, question: Question) -> Iterator[str]:
    for name in scope.counts:
        yield (
            f"{name} has an int default, so it is taken to be a count. It is not proved between "
            "whole values; to ask about those, give it a Fraction default."
        )
    if not is_about_fakes(question.property.name):
        return
    source, depth = scope.source, scope.setting.depth
    if (depth or source.tiers) and (
        one := next(refuting.instances(scope, refuting.few(scope)), None)
    ):
        said = list(caveats(source, one.params, one.table))
        yield from (note for note in said[:-1] if depth or note == NO_RECRUITER_IS_PAID)
        yield from Adversary.of(question.options).caveats(one.table) if depth else ()
    yield OUTSIDE_THE_MODEL


def _proof(
    scope: Scope, question: Question, argument: Argument, refutation: Result | None = None
) -> MechanismProof:
    name, property = scope.source.text, question.property.name
    status = "proved" if argument.proved else "unknown" if refutation is None else "refuted"
    return MechanismProof(
        name=name,
        statement=f"{name} is {property}",
        status=status,
        scope="; ".join([str(scope), *argument.exceptions]),
        steps=argument.steps,
        givens=argument.givens,
        expected="proved",
        remark=argument.remark,
        obligations=argument.obligations,
        options=question.options,
        notes=(*scope.source.notes, *(_caveats(scope, question) if argument.proved else ())),
        refutation=refutation,
    )
