"""A claim about a mechanism gets the strongest evidence there is: a check, a proof or a search."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

from qincheck.commands.flags import Request, offspring_of
from qincheck.errors import Incomplete, InputError
from qincheck.files.reading import all_heeded
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.numeric.ranges import is_range
from qincheck.paths.checking.verdicts import check, find_question
from qincheck.registry.sources import Source, find_mechanism
from qincheck.render.commands import search_command
from qincheck.render.data import setting_data, values_data
from qincheck.testing.judged import Effort, Judged, judged, judged_proof
from qincheck.testing.spec_files import SpecClaim

if TYPE_CHECKING:
    from qincheck.paths.symbolic.proofs import MechanismProof

_BESIDE_A_PROOF = 3


class Memory(Protocol):
    """Where counterexamples are kept between runs: pytest's cache."""

    def get(self, key: str, default: Any) -> Any: ...
    def set(self, key: str, value: object) -> None: ...


@dataclass(frozen=True)
class _Asked:
    claim: SpecClaim
    source: Source
    parts: Mapping[str, Any]
    """The offspring, rarity, depth and selection: each a value, a range or `None`."""
    options: Mapping[str, object]


def run_mechanism_claim(
    claim: SpecClaim, request: Request, effort: Effort, memory: Memory | None
) -> Judged:
    with all_heeded(request.reading):
        offspring = offspring_of(claim.offspring, request.reading, claim.drop_last_generation)
        source = find_mechanism(claim.mechanism, request.reading)
    parts = {"offspring": offspring, "rarity": claim.rarity, "depth": claim.depth}
    asked = _Asked(claim, source, parts | {"selection": claim.selection}, request.options)
    result = _checked(asked)
    if result is not None and not (claim.evidence and result):
        return judged(claim, result)
    if claim.expect == "refuted" and (searched := _searched(asked, effort, memory)).passes:
        return searched
    # A claim about one setting is about the default of a parameter that it leaves out.
    proof = _attempted(asked, at_defaults=result is not None and _is_one_point(asked))
    is_proved = proof is not None and proof.status == "proved"
    if claim.expect != "refuted" and result is None:
        searched = (_sampled if is_proved else _searched)(asked, effort, memory)
        if not searched.passes:
            return searched
    if proof is not None and proof.refutation is not None:
        return judged(claim, proof.refutation)
    return judged_proof(claim, proof) if is_proved or claim.evidence else searched


def _sampled(asked: _Asked, effort: Effort, memory: Memory | None) -> Judged:
    """A proof would pass a malformed range, or one in which the rule has no table."""
    try:
        return _searched(asked, replace(effort, examples=_BESIDE_A_PROOF), memory)
    except InputError:
        return _searched(asked, effort, memory)


def _is_one_point(asked: _Asked) -> bool:
    return not any(map(is_range, asked.parts.values()))


def _attempted(asked: _Asked, at_defaults: bool) -> MechanismProof | None:
    """A proof of at least what is claimed, or a counterexample to no more than that."""
    from qincheck.paths.symbolic.proofs import prove_mechanism

    claim, parts, mechanism = asked.claim, asked.parts, asked.source.mechanism
    is_family = is_range(parts["offspring"])
    if is_family and mechanism.meant_for != "any":
        return None  # The family may reach past what the proof is about.
    defaults = {name: mechanism.parameters[name] for name in mechanism.spans if at_defaults}
    try:
        return prove_mechanism(
            asked.source,
            claim.property,
            params={**defaults, **claim.params},
            selection=claim.selection,
            offspring=None if is_family else parts["offspring"],
            options=asked.options,
            refute=not is_family and claim.rarity is None and claim.depth is None,
        )
    except InputError:  # A search takes more, and names bad input itself.
        if claim.evidence:
            raise
        return None


def _checked(asked: _Asked) -> Result | None:
    """A certain verdict on all that the claim covers, if `check` has one."""
    claim, parts = asked.claim, asked.parts
    if any(map(is_range, (claim.depth, *claim.params.values()))):
        return None
    if _is_one_point(asked):
        with suppress(Incomplete):  # A part that is needed and missing is searched.
            setting = Setting(**parts)
            return check(
                asked.source, setting, claim.property, params=claim.params, options=asked.options
            )
        return None
    from qincheck.paths.ranges.checking import check_range

    question = find_question(claim.property, asked.options)
    # A search takes more ranges and rules than a certificate, and names bad input itself.
    with suppress(InputError):
        setting = Setting(**parts)
        result = (
            check_range(asked.source, setting, question, claim.params, TIME_LIMIT)
            if setting.span
            else check(
                asked.source, setting, claim.property, params=claim.params, options=asked.options
            )
        )
        # With a range the claim is also about every value of a parameter that it leaves out.
        is_all = asked.source.mechanism.spans.keys() <= claim.params.keys()
        if result.verdict == Verdict.REFUTED or (result.verdict == Verdict.HOLDS and is_all):
            return result
    return None


def _searched(asked: _Asked, effort: Effort, memory: Memory | None) -> Judged:
    from qincheck.commands.searches import SECONDS_PER_SETTING
    from qincheck.paths.searching.hunt import search

    claim, key = asked.claim, _replay_key(asked)
    stored = memory.get(key, None) if memory else None
    examples = effort.examples_for(claim)
    result = search(
        asked.source,
        find_question(claim.property, asked.options),
        asked.parts,
        claim.params,
        max_examples=examples,
        seed=effort.seed,
        time_limit=SECONDS_PER_SETTING,
        replay=[(Setting(**stored["setting"]), stored["params"])] if stored else [],
    )
    if memory and result.counterexample:
        found = {"setting": setting_data(result.setting), "params": values_data(result.params)}
        memory.set(key, found)
    outcome = judged(claim, result)
    if outcome.passes or result.setting is not None:
        return outcome
    command = search_command(result, {**asked.parts, "max-examples": examples, "seed": effort.seed})
    return replace(outcome, complaint=f"{outcome.complaint}\n\nReproduce: {command}")


def _replay_key(asked: _Asked) -> str:
    """A counterexample is only valid for the space that it was drawn from."""
    mechanism = asked.source.mechanism
    declared = (mechanism.spans, [*mechanism.parameters], mechanism.meant_for, mechanism.depth)
    parts = {name: getattr(part, "text", part) for name, part in asked.parts.items()}
    space = (asked.claim, parts, declared, mechanism.selection)
    return "qincheck/" + hashlib.sha256(ascii(space).encode()).hexdigest()[:24]
