"""Bounds on what is paid: a floor for each reward and a ceiling for each path."""

from __future__ import annotations

from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.model.property import Case
from qincheck.model.result import Finding, Verdict, Violation
from qincheck.numeric.arithmetic import to_fraction
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import distinct_texts
from qincheck.paths.earnings.paths import Paths


def normalized(case: Case) -> Finding:
    """Every reward is at least 1."""
    level, hops, least = min(case.table.cells(), key=lambda cell: cell[2])
    if least >= 1:
        return Finding(Verdict.HOLDS)
    text, _ = distinct_texts(least, Fraction(1))
    story = f"The reward at level {level}, hops {hops} is {text}, which is less than 1."
    facts = {"level": level, "hops": hops, "reward": least}
    return Finding(Verdict.REFUTED, Violation(story, case.setting, facts))


def within_budget(case: Case, budget: object) -> Finding:
    """No path costs more than the budget."""
    limit = parse_number(budget, "budget")
    if limit < 0:
        raise InputError(f"budget {quoted(budget)} is negative; use 0 or more")
    paths = Paths(case.table.rows)
    length = max(range(1, paths.depth + 1), key=paths.total)
    cost = to_fraction(paths.total(length))
    if cost <= limit:
        return Finding(Verdict.HOLDS)
    cost_text, limit_text = distinct_texts(cost, limit)
    story = f"An answer at level {length} costs {cost_text}, against a budget of {limit_text}."
    facts = {"level": length, "cost": cost, "budget": limit}
    return Finding(Verdict.REFUTED, Violation(story, case.setting, facts))
