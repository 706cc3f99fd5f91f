"""How hard a claim is tried, and what became of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from qincheck.model.result import Result, Verdict
from qincheck.testing.assertions import complaint
from qincheck.testing.spec_files import SpecClaim

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult
    from qincheck.proving.claims import Proof

_EXAMPLES = 200


@dataclass(frozen=True)
class Effort:
    examples: int | None
    seed: int

    def examples_for(self, claim: SpecClaim) -> int:
        return self.examples or claim.max_examples or _EXAMPLES


@dataclass(frozen=True)
class Judged:
    evidence: str
    """`certified`, `proved` or `searched`."""
    complaint: str | None

    @property
    def passes(self) -> bool:
        return self.complaint is None


def judged(claim: SpecClaim, result: Result | PlanResult) -> Judged:
    wanted = [Verdict(claim.expect)]
    if claim.expect != "refuted":
        wanted += [Verdict.HOLDS, Verdict.NOT_REFUTED]
    evidence = "searched" if result.verdict == Verdict.NOT_REFUTED else "certified"
    return Judged(evidence, complaint(result, *wanted))


def judged_proof(claim: SpecClaim, proof: Proof | None) -> Judged:
    if proof is None:
        return Judged("searched", "expected a proof, but none is tried for this range of offspring")
    wanted = "refuted" if claim.expect == "refuted" else "proved"
    evidence = "proved" if proof.status == "proved" else "certified"
    failure = f"expected {wanted}, but got {proof.status}\n\n{proof}"
    return Judged(evidence, None if proof.status == wanted else failure)
