"""Running one claim of a spec."""

from __future__ import annotations

from dataclasses import replace

from qincheck.commands.flags import CheckFlags, Request, request_of
from qincheck.commands.models import is_about_a_plan, plan_keywords
from qincheck.commands.verdicts import check
from qincheck.errors import InputError
from qincheck.files.reading import all_heeded
from qincheck.registry.plans import find_plan
from qincheck.registry.sources import FileFlags
from qincheck.testing.judged import Effort, Judged, judged, judged_proof
from qincheck.testing.mechanisms import Memory, run_mechanism_claim
from qincheck.testing.spec_files import SpecClaim


def run_claim(claim: SpecClaim, effort: Effort, memory: Memory | None) -> Judged:
    if claim.proof:
        return _run_proof(claim)
    request = request_of(claim.flags, CheckFlags, claim.options)
    if claim.is_plan or is_about_a_plan(claim.mechanism, request):
        return _run_plan(claim, request, effort)
    return run_mechanism_claim(claim, request, effort, memory)


def _run_plan(claim: SpecClaim, request: Request, effort: Effort) -> Judged:
    from qincheck.commands.searches import search

    if claim.evidence:
        raise InputError("a plan cannot be proved; remove the key evidence")
    parts = {key: getattr(claim, key) for key in ("offspring", "rarity", "depth", "selection")}
    plan_keywords(request, **parts, drop_last_generation=claim.drop_last_generation or None)
    given = {"params": claim.params, "options": claim.options, **claim.flags}
    with all_heeded(request.reading):  # The rest of the files are read by the command.
        plan = find_plan(claim.mechanism, request.reading)
        if request.tree is not None:
            return judged(claim, check(plan, None, claim.property, **given))
    for key in request.for_plans.keys() & {"member", "attack"}:
        raise InputError(f"the key {key} needs a tree; add one, or remove it")
    given = {key: value for key, value in given.items() if key not in FileFlags.__annotations__}
    examples = effort.examples_for(claim)
    return judged(
        claim, search(plan, claim.property, max_examples=examples, seed=effort.seed, **given)
    )


def _run_proof(claim: SpecClaim) -> Judged:
    from qincheck.commands.proving import prove

    (proof,) = prove(claim.proof)
    outcome = judged_proof(claim, proof)
    if outcome.passes:
        return outcome
    return replace(
        outcome, complaint=f"{outcome.complaint}\n\nReproduce: qincheck prove {claim.proof}"
    )
