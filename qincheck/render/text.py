"""Results as plain text."""

from __future__ import annotations

from collections.abc import Sequence

from qincheck.model.result import Counterexample, Result, SearchCounts, Verdict
from qincheck.model.setting import describe
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import exact_text, short_text
from qincheck.paths.earnings.listing import Payoff, Rewards
from qincheck.render.commands import repair_command, reproduce_command
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.story import drawing, sentences

_WIDEST_GRID = 12
_CELLS_SHOWN = 20
_COSTS = {
    "chance of an answer": "success_probability",
    "expected cost": "expected_cost",
    "worst-case cost": "worst_cost",
}


def headline(result: Result) -> str:
    name, property = result.mechanism, result.property
    return (
        f"{result.verdict}: "
        + {
            Verdict.HOLDS: f"{name} is {property} in this setting",
            Verdict.REFUTED: f"{name} is not {property}",
            Verdict.UNDECIDED: f"whether {name} is {property} could not be settled",
            Verdict.NOT_REFUTED: f"no counterexample to {property} was found for {name}; "
            "this is not a proof",
        }[result.verdict]
    )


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


def search_text(counts: SearchCounts) -> str:
    text = f"Checked {counted(counts.checked, 'setting')}, of which {counts.undecided} undecided"
    if counts.general_attacks:
        text += f", and {counted(counts.general_attacks, 'general attack')}"
    if counts.skipped:
        text += f"; skipped {counts.skipped} for which the mechanism has no table"
    return f"{text} (seed {counts.seed})."


def rewards_text(rewards: Rewards) -> str:
    return paragraphs([table_lines(rewards.table), cost_lines(rewards)])


def table_lines(table: RewardTable) -> list[str]:
    if table.depth > _WIDEST_GRID:
        cells = ([str(level), str(hops), short_text(r, 9)] for level, hops, r in table.cells())
        return columns([["level", "hops", "reward"], *cells], ">")
    header = ["level \\ hops", *map(str, range(table.depth))]
    rows = ([str(level), *map(short_text, row)] for level, row in enumerate(table.rows, start=1))
    return columns([header, *rows], ">")


def cost_lines(rewards: Rewards, before: Rewards | None = None) -> list[str]:
    rows = []
    for label, name in _COSTS.items():
        value, old = getattr(rewards, name), getattr(before, name, None)
        text = "needs --offspring and --rarity" if value is None else short_text(value)
        rows.append([label, text if old in (None, value) else f"{text} (was {short_text(old)})"])
    return columns(rows)


def payoffs_text(payoffs: Sequence[Payoff], exact: bool) -> str:
    cells: dict[tuple[int, int], list[str]] = {}
    for each in payoffs:
        text = exact_text(each.payoff) if exact else short_text(each.payoff, 9)
        cells.setdefault((each.level, each.fakes), ["", "-"])[not each.holder] = text
    rows = ([str(level), str(fakes), *pair] for (level, fakes), pair in cells.items())
    if exact:  # Thousands of digits do not line up.
        return "\n".join("  ".join(row) for row in [["level", "fakes", "holder", "relay"], *rows])
    return "\n".join(columns([["level", "fakes", "holder", "relay"], *rows], ">"))
