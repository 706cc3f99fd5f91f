"""How hard a claim is tried, and what became of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from qincheck.model.result import Result, Verdict
from qincheck.testing.assertions import complaint
from qincheck.testing.spec_files import SpecClaim

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult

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


def judged(claim: SpecClaim, result: Result | PlanResult) -> Judged:
    wanted = (
        [Verdict.REFUTED] if claim.expect == "refuted" else [Verdict.HOLDS, Verdict.NOT_REFUTED]
    )
    evidence = "searched" if result.verdict == Verdict.NOT_REFUTED else "certified"
    return Judged(evidence, complaint(result, *wanted))
