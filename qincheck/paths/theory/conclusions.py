"""From claims to a property: each of its goals has to be met, with no given but those allowed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qincheck.paths.theory import game
from qincheck.paths.theory.game import Criterion, Goal
from qincheck.proving.claims import Claim, Proof, attempt
from qincheck.proving.facts import Assumption, Fact
from qincheck.proving.statements import Stuck, statement_of


def conclude(
    name: str,
    statement: str,
    criterion: Criterion,
    claims: Sequence[Claim],
    assumed: Sequence[Fact],
) -> Proof:
    """Proved if each goal is, from nothing but the model and `assumed`."""
    if not criterion.goals:
        raise ValueError(f"{name} has no goal to meet")
    allowed = assumptions_of([*game.GIVENS, *assumed])
    parts = [attempt(_meeting(goal, claims, allowed), whole=True) for goal in criterion.goals]
    for part in parts:
        if part.status != "proved":
            return Proof(name, statement, "unknown", "every depth", part.steps, (), "proved", "")
    used = {text for part in parts for text in part.givens}
    givens = (*criterion.trusted, *(each.text for each in allowed if each.text in used))
    steps = tuple(dict.fromkeys(step for part in parts for step in part.steps))
    obligations = tuple(dict.fromkeys(each for part in parts for each in part.obligations))
    return Proof(name, statement, "proved", "every depth", steps, givens, "proved", "", obligations)


def _meeting(goal: Goal, claims: Sequence[Claim], allowed: Sequence[Assumption]) -> Claim:
    wanted = statement_of(goal.statement)

    def proof(*_: object) -> Fact:
        for claim in claims:
            if statement_of(claim.statement) == wanted:
                for each in claim.fact.assumptions:
                    if each not in allowed:
                        raise Stuck(
                            f"{claim.name} assumes {each.text}, which is not in the definition"
                        )
                return claim.fact
        raise Stuck(f"no claim shows {wanted}")

    return Claim(str(wanted), wanted, goal.scope, proof)


def assumptions_of(facts: Iterable[Fact]) -> list[Assumption]:
    return list(dict.fromkeys(each for fact in facts for each in fact.assumptions))
