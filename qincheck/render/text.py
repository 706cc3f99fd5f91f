"""Results as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qincheck.model.parameters import parameter_text
from qincheck.model.result import Audit, Counterexample, Result, SearchCounts, Verdict, Violation
from qincheck.model.setting import describe
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import plain_text
from qincheck.render import latex
from qincheck.render.commands import repair_command, reproduce_command
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.story import drawing, sentences, summary

_CELLS_SHOWN = 20


def headline(result: Result) -> str:
    name, property, terms = result.mechanism, result.property, terms_text(result.options)
    where = "throughout this range" if result.setting and result.setting.span else "in this setting"
    return (
        f"{result.verdict}: "
        + {
            Verdict.HOLDS: f"{name} is {property} {where}{terms}",
            Verdict.REFUTED: f"{name} is not {property}{terms}",
            Verdict.UNDECIDED: f"whether {name} is {property}{terms} could not be settled",
            Verdict.NOT_REFUTED: f"no counterexample to {property} was found for {name}{terms}; "
            "this is not a proof",
        }[result.verdict]
    )


def terms_text(options: Mapping[str, object]) -> str:
    """What narrows the question, since a verdict must never be read without it."""
    roles = [role for role in ("holder", "relay") if options.get(role)]
    who = roles[0] if len(roles) == 1 else "agent"
    terms = ""
    if (level := options.get("level")) is not None:
        terms += f" for {'an' if who == 'agent' else 'a'} {who} at level {parameter_text(level)}"
    elif len(roles) == 1:
        terms += f" for {who}s"
    if cost := options.get("fake_cost"):
        terms += f" when a fake costs {plain_text(parse_number(cost, 'fake cost'))}"
    return terms


def result_text(result: Result) -> str:
    heading = [headline(result)]
    if result.setting:
        heading.append(f"  {describe(result.setting, result.params)}")
    blocks = [heading]
    if found := result.counterexample:
        blocks.append([line for sentence in sentences(found) for line in wrapped(sentence)])
        if isinstance(found, Counterexample):
            blocks.append([f"  {line}" for line in drawing(found)])
    if result.undecided:
        shown = [f"  {cell}" for cell in result.undecided[:_CELLS_SHOWN]]
        more = len(result.undecided) - len(shown)
        blocks.append(["Undecided:", *shown, *([f"  and {more} more"] if more else [])])
    if result.search:
        blocks.append(wrapped(search_text(result.search)))
    blocks.append(list(note_lines(result.notes)))
    if found:
        commands = {"Reproduce:": reproduce_command(result), "Repair:   ": repair_command(result)}
        blocks.append([f"{label} {command}" for label, command in commands.items() if command])
    return paragraphs(blocks)


def result_latex(result: Result) -> str:
    verdict, _, rest = headline(result).partition(": ")
    where = f" ({describe(result.setting, result.params)})" if result.setting else ""
    story = sentences(result.counterexample) if result.counterexample else []
    open_cells = [f"Undecided: {cell}." for cell in result.undecided[:_CELLS_SHOWN]]
    counts = [search_text(result.search)] if result.search else []
    texts = (" ".join([*story, *open_cells, *counts]), *result.notes)
    opening = rf"\textbf{{{verdict.capitalize()}:}} {latex.escaped(rest + where)}."
    return latex.prose([opening, *map(latex.escaped, texts)])


def audit_text(audit: Audit) -> str:
    return paragraphs(
        [_audited(audit), columns(_audit_rows(audit)), list(note_lines(_audit_notes(audit)))]
    )


def audit_latex(audit: Audit) -> str:
    rows = [["property", "verdict", "why"], *_audit_rows(audit)]
    cells = [[*map(latex.escaped, row[:2]), _ragged(latex.escaped(row[2]))] for row in rows]
    return "\n".join(
        [
            latex.prose(map(latex.escaped, _audited(audit))),
            latex.tabular(cells, r"llp{0.45\linewidth}"),
            latex.prose(map(latex.escaped, _audit_notes(audit))),
        ]
    )


def _ragged(cell: str) -> str:
    return rf"{{\raggedright {cell}\par}}" if cell else ""


def _audited(audit: Audit) -> list[str]:
    return [f"{r.mechanism}: {describe(r.setting, r.params)}" for r in audit[:1] if r.setting]


def _audit_rows(audit: Audit) -> list[list[str]]:
    rows = [[result.property, result.verdict, _detail(result)] for result in audit]
    return rows + [[name, "skipped", f"needs {needs}"] for name, needs in audit.skipped.items()]


def _audit_notes(audit: Audit) -> Iterable[str]:
    return dict.fromkeys(note for result in audit for note in result.notes)


def _detail(result: Result) -> str:
    if result.counterexample:
        return summary(result.counterexample)
    if result.verdict == Verdict.UNDECIDED:
        return "; ".join(result.undecided[:2])
    return terms_text(result.options).strip()


def search_text(counts: SearchCounts) -> str:
    text = f"Checked {counted(counts.checked, 'setting')}, of which {counts.undecided} undecided"
    if counts.general_attacks:
        text += f", and {counted(counts.general_attacks, 'general attack')}"
    if counts.skipped:
        text += f"; skipped {counts.skipped} for which the mechanism has no table"
    return f"{text} (seed {counts.seed})."


def found_text(found: Counterexample | Violation) -> str:
    return " ".join(sentences(found))
