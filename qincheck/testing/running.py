"""Running one claim of a spec."""

from __future__ import annotations

from qincheck.commands.flags import CheckFlags, Request, request_of
from qincheck.commands.models import is_about_a_plan, plan_keywords
from qincheck.commands.verdicts import check
from qincheck.errors import InputError
from qincheck.registry.plans import find_plan
from qincheck.testing.judged import Effort, Judged, judged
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
    plan = find_plan(claim.mechanism, request.reading)
    given = {"params": claim.params, "options": claim.options, **claim.flags}
    if request.tree is not None:
        return judged(claim, check(plan, None, claim.property, **given))
    for key in request.for_plans.keys() & {"member", "attack"}:
        raise InputError(f"the key {key} needs a tree; add one, or remove it")
    examples = effort.examples_for(claim)
    return judged(
        claim, search(plan, claim.property, max_examples=examples, seed=effort.seed, **given)
    )


def _run_proof(claim: SpecClaim) -> Judged:
    from qincheck.commands.proving import prove

    (proof,) = prove(claim.proof)
    lines = [f"expected {claim.expect}, but got {proof.status}", proof.statement, *proof.steps]
    text = "\n".join([*lines, f"Reproduce: qincheck prove {claim.proof}"])
    evidence = "proved" if proof.status == "proved" else "certified"
    return Judged(evidence, None if proof.status == claim.expect else text)
