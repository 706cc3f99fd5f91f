"""Results about plans as plain text."""

from __future__ import annotations

from collections.abc import Sequence

from qincheck.model.result import Verdict
from qincheck.numeric.quantity import short_text
from qincheck.plans.results import PlanAttack, PlanResult
from qincheck.plans.verdicts import PlanAudit
from qincheck.render import latex
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.plan_commands import alternatives_command, reproduce_command, value_text
from qincheck.render.plan_payouts import table_html
from qincheck.render.plan_story import (
    name,
    story_blocks,
    story_latex,
    summary,
    text_above,
    text_below,
)
from qincheck.render.plan_tried import tried_text

_SHOWN = 10
_AUDIT_HEADER = ["property", "verdict", "why"]
_HINT = "`check --property NAME` tells a story in full, and says what was and was not tried."


def headline(result: PlanResult) -> str:
    plan, property = result.plan, result.property
    fails = "does not meet" if property.startswith("pays") else "is not"
    return (
        f"{result.verdict}: "
        + {
            Verdict.HOLDS: f"{plan} is {property} on this tree",
            Verdict.REFUTED: f"{plan} {fails} {property}",
            Verdict.UNDECIDED: f"{property} could not be settled for {plan}",
            Verdict.NOT_REFUTED: f"no counterexample to {property} was found for {plan}; "
            "this is not a proof",
        }[result.verdict]
    )


def result_text(result: PlanResult) -> str:
    found, heading = result.counterexample, [headline(result)]
    if setting := _setting(result):
        heading.append(f"  {setting}")
    blocks = [heading, *(story_blocks(found) if found else ())]
    blocks += [_total(result), _exposed_lines(result), wrapped(break_even_text(result))]
    if result.undecided:
        blocks.append(["Undecided:", *_first(result.undecided)])
    blocks += [wrapped(tried_text(result)), list(note_lines(result.notes))]
    if found:
        commands = {
            "Reproduce:": reproduce_command(result),
            "Replace:  ": alternatives_command(result),
        }
        blocks.append([f"{label} {command}" for label, command in commands.items() if command])
    return paragraphs(blocks)


def break_even_text(result: PlanResult) -> str:
    """What a fake must cost, where the story does not say so already."""
    if result.break_even is None or (result.counterexample and result.terms.member is not None):
        return ""
    member, gain = result.break_even
    return (
        f"A fake must cost at least {text_above(gain)} to deter every attack tried: "
        f"that is what member {name(member)} gains for each."
    )


def result_latex(result: PlanResult) -> str:
    verdict, _, rest = headline(result).partition(": ")
    where = f" ({setting})" if (setting := _setting(result)) else ""
    open_ends = [f"Undecided: {each}." for each in result.undecided[:_SHOWN]]
    texts = (" ".join([*_total(result), break_even_text(result), *open_ends]), tried_text(result))
    opening = rf"\textbf{{{verdict.capitalize()}:}} {latex.escaped(rest + where)}."
    story = [story_latex(result.counterexample)] if result.counterexample else []
    closing = latex.prose(map(latex.escaped, (*texts, *result.notes)))
    return "\n".join(filter(None, [latex.prose([opening]), *story, closing]))


def audit_text(audit: PlanAudit) -> str:
    return paragraphs([columns(_audit_rows(audit)), [_HINT], list(note_lines(_audit_notes(audit)))])


def audit_html(audit: PlanAudit) -> str:
    return table_html([_AUDIT_HEADER, *_audit_rows(audit)], [_HINT, *_audit_notes(audit)])


def audit_latex(audit: PlanAudit) -> str:
    rows = [list(map(latex.escaped, row)) for row in [_AUDIT_HEADER, *_audit_rows(audit)]]
    cells = [[*row[:2], rf"{{\raggedright {row[2]}\par}}"] for row in rows]
    notes = latex.prose(map(latex.escaped, _audit_notes(audit)))
    return "\n".join([latex.tabular(cells, r"llp{0.35\linewidth}"), notes])


def _audit_rows(audit: PlanAudit) -> list[list[str]]:
    rows = [[each.property, str(each.verdict), _remark(each)] for each in audit]
    return rows + [[each, "not checked", f"needs {flags}"] for each, flags in audit.skipped.items()]


def _audit_notes(audit: PlanAudit) -> list[str]:
    return list(dict.fromkeys(note for each in audit for note in each.notes))


def _setting(result: PlanResult) -> str:
    tree = (
        []
        if result.search or (result.tree or "rows:").startswith("rows:")
        else [f"tree {result.tree}"]
    )
    given = result.terms.given()
    flags = [
        f"{key.replace('_', ' ')} {value_text(given[key])}"
        for key in ("fake_cost", "budget")
        if key in given
    ]
    params = [f"{key}={value_text(value)}" for key, value in result.params.items()]
    return ", ".join([*tree, *params, *flags])


def _exposed_lines(result: PlanResult) -> list[str]:
    if result.terms.member is not None or not isinstance(result.counterexample, PlanAttack):
        return []
    assert result.tried is not None
    rows = [[name(member), text_below(gain)] for member, gain in result.exposed[:_SHOWN]]
    more = len(result.exposed) - len(rows)
    return [
        f"Found a gain for {len(result.exposed):,} of {counted(result.tried.members, 'member')}, "
        "each acting alone:",
        *(f"  {line}" for line in columns([["member", "gains at least"], *rows])),
        *[f"  and {more:,} more, which --json lists"] * (more > 0),
    ]


def _total(result: PlanResult) -> list[str]:
    if result.counterexample or result.total is None:
        return []
    return [f"The rewards add up to {short_text(result.total)}."]


def _first(lines: Sequence[str]) -> list[str]:
    more = len(lines) - _SHOWN
    return [*(f"  {name(line)}" for line in lines[:_SHOWN]), *[f"  and {more:,} more"] * (more > 0)]


def _remark(result: PlanResult) -> str:
    if result.counterexample:
        return summary(result.counterexample)
    if result.undecided:
        return name(result.undecided[0])
    if result.tried is None:
        return "".join(_total(result))
    reached = f"{result.tried.screened:,} of {counted(result.tried.members, 'member')}"
    return f"{counted(result.tried.changes, 'try', 'tries')}, for {reached}; this is not a proof."
