"""Running one claim of a spec."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

from qincheck.commands.verdicts import check
from qincheck.errors import Incomplete
from qincheck.files.offspring import read_offspring
from qincheck.model.mechanism import Mechanism
from qincheck.model.offspring import names_a_file
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.numeric.ranges import is_range
from qincheck.registry.sources import Source, find_mechanism
from qincheck.render.commands import search_command
from qincheck.render.data import setting_data, values_data
from qincheck.testing.assertions import complaint
from qincheck.testing.spec_files import SpecClaim

EXAMPLES = 200


class Memory(Protocol):
    """Where counterexamples are kept between runs: pytest's cache."""

    def get(self, key: str, default: Any) -> Any: ...
    def set(self, key: str, value: object) -> None: ...


@dataclass(frozen=True)
class Effort:
    examples: int | None
    seed: int


@dataclass(frozen=True)
class Judged:
    evidence: str
    """`certified`, `proved` or `searched`."""
    complaint: str | None


def run_claim(claim: SpecClaim, effort: Effort, memory: Memory | None) -> Judged:
    if claim.proof:
        return _run_proof(claim)
    source = find_mechanism(claim.mechanism)
    offspring = claim.offspring
    if claim.drop_last_generation or (isinstance(offspring, str) and names_a_file(offspring)):
        offspring = read_offspring(str(offspring), claim.drop_last_generation)
    given = {"offspring": offspring, "rarity": claim.rarity, "depth": claim.depth}
    result, command = None, ""
    if not any(map(is_range, (*given.values(), *claim.params.values()))):
        with suppress(Incomplete):  # A part that is needed and missing is searched.
            setting = Setting(**given, selection=claim.selection)
            result = check(
                source, setting, claim.property, params=claim.params, options=claim.options
            )
    if result is None:
        result, command = _search(claim, source, given, effort, memory)
    if claim.expect == "refuted":
        text = complaint(result, Verdict.REFUTED)
    else:
        text = complaint(result, Verdict.HOLDS, Verdict.NOT_REFUTED)
    if text and result.setting is None:
        text += f"\n\nReproduce: {command}"
    return Judged("searched" if result.verdict == Verdict.NOT_REFUTED else "certified", text)


def _search(
    claim: SpecClaim,
    source: Source,
    given: Mapping[str, Any],
    effort: Effort,
    memory: Memory | None,
) -> tuple[Result, str]:
    from qincheck.commands.searches import search

    key = _replay_key(claim, source.mechanism, given)
    stored = memory.get(key, None) if memory else None
    examples = effort.examples or claim.max_examples or EXAMPLES
    result = search(
        source,
        claim.property,
        **given,
        selection=claim.selection,
        params=claim.params,
        options=claim.options,
        max_examples=examples,
        seed=effort.seed,
        replay=[(Setting(**stored["setting"]), stored["params"])] if stored else [],
    )
    if memory and result.counterexample:
        found = {"setting": setting_data(result.setting), "params": values_data(result.params)}
        memory.set(key, found)
    flags = {**given, "selection": claim.selection, "max-examples": examples, "seed": effort.seed}
    return result, search_command(result, flags)


def _replay_key(claim: SpecClaim, mechanism: Mechanism, given: Mapping[str, Any]) -> str:
    """A counterexample is only valid for the space that it was drawn from."""
    declared = (mechanism.spans, [*mechanism.parameters], mechanism.meant_for, mechanism.depth)
    space = (claim, given, declared, mechanism.selection)
    return "qincheck/" + hashlib.sha256(ascii(space).encode()).hexdigest()[:24]


def _run_proof(claim: SpecClaim) -> Judged:
    from qincheck.commands.proving import prove

    (proof,) = prove(claim.proof)
    lines = [f"expected {claim.expect}, but got {proof.status}", proof.statement, *proof.steps]
    text = "\n".join([*lines, f"Reproduce: qincheck prove {claim.proof}"])
    evidence = "proved" if proof.status == "proved" else "certified"
    return Judged(evidence, None if proof.status == claim.expect else text)
