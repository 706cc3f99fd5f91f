"""A report's conclusion, in one sentence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from qincheck.model.result import Counterexample, Result, Verdict
from qincheck.numeric.quantity import distinct_texts
from qincheck.plans.results import PlanAttack, PlanResult
from qincheck.render.layout import in_unit, paragraphs, wrapped

if TYPE_CHECKING:
    from qincheck.commands.reporting.report import Report

_ABOUT_FAKES = {
    Verdict.REFUTED: "cheating pays under {}",
    Verdict.HOLDS: "fakes gain nothing under {}",
    Verdict.NOT_REFUTED: "no attack was found on {}, which is not a proof",
    Verdict.UNDECIDED: "the question is not settled for {}",
}
_KNOWING = {
    "sybil-proof": "",
    "sybil-proof-informed": ", for members who know how many recruits they have",
    "sybil-proof-spread": ", for members who spread their recruits over their fakes",
    "sybil-proof-ex-post": ", with the outcome known in advance",
    "sybil-proof-with-purchases": ", with accounts that may buy more stake",
}
_ABOUT_OTHERS = {
    Verdict.REFUTED: "{property} fails for {}",
    Verdict.HOLDS: "{property} holds for {}",
    Verdict.NOT_REFUTED: "{property} was not refuted for {}, which is not a proof",
    Verdict.UNDECIDED: "{property} is not settled for {}",
}


def conclusion(named: Sequence[tuple[str, Result | PlanResult]], where: str, unit: str = "") -> str:
    """From each rule's result on the page's first question."""
    property, found = named[0][1].property, named[0][1].counterexample
    about_fakes, clauses = property in _KNOWING, []
    for verdict, words in (_ABOUT_FAKES if about_fakes else _ABOUT_OTHERS).items():
        if names := [name for name, result in named if result.verdict == verdict]:
            clauses.append(words.format(_joined(names), property=property))
    figures = ""
    if len(named) == 1 and isinstance(found, Counterexample | PlanAttack):
        honest, deviating = (
            in_unit(n, unit) for n in distinct_texts(found.honest, found.deviating)
        )
        figures = f": an attacker earns {deviating} instead of {honest}"
    when = _KNOWING.get(property, "")
    return f"{where[0].upper()}{where[1:]}{when}, {'; '.join(clauses)}{figures}."


def report_text(made: Report) -> str:
    return paragraphs([[f"Wrote {made.output}."], wrapped(made.conclusion)])


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
