"""A table of rewards and its costs, for a terminal, a notebook and a paper."""

from __future__ import annotations

from html import escape

from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import short_text
from qincheck.paths.earnings.listing import Rewards
from qincheck.render import latex
from qincheck.render.layout import columns, in_unit, note_lines, paragraphs

_WIDEST_GRID = 12
_WIDEST_HTML = 30
_COSTS = {
    "chance of an answer": "success_probability",
    "expected cost": "expected_cost",
    "worst-case cost": "worst_cost",
}


def table_text(table: RewardTable) -> str:
    return "\n".join(table_lines(table))


def table_lines(table: RewardTable) -> list[str]:
    if table.depth > _WIDEST_GRID:
        cells = ([str(level), str(hops), short_text(r, 9)] for level, hops, r in table.cells())
        return columns([["level", "hops", "reward"], *cells], ">")
    return columns(grid(table, _WIDEST_GRID), ">")


def grid(table: RewardTable, most: int, unit: str = "") -> list[list[str]]:
    """A header, then the first `most` levels with the first `most` hops of each."""
    rows = (
        [str(level), *(in_unit(short_text(reward), unit) for reward in row[:most])]
        for level, row in enumerate(table.rows[:most], start=1)
    )
    return [["level \\ hops", *map(str, range(min(table.depth, most)))], *rows]


def table_html(table: RewardTable) -> str:
    header, *rows = grid(table, _WIDEST_HTML)
    lines = ["".join(f"<th>{cell}</th>" for cell in header)]
    lines += [f"<th>{level}</th>" + "".join(f"<td>{c}</td>" for c in row) for level, *row in rows]
    cut = f"<caption>The first {_WIDEST_HTML} of {table.depth} levels and hops</caption>"
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table>{cut * (table.depth > _WIDEST_HTML)}{body}</table>"


def rewards_text(rewards: Rewards) -> str:
    return paragraphs([table_lines(rewards.table), cost_lines(rewards), _notes(rewards)])


def rewards_html(rewards: Rewards) -> str:
    rest = paragraphs([cost_lines(rewards), _notes(rewards)])
    return f"{table_html(rewards.table)}<pre>{escape(rest)}</pre>"


def rewards_latex(rewards: Rewards) -> str:
    costs = [
        f"The {label} is {latex.number(value)}."
        for label, name in _COSTS.items()
        if (value := getattr(rewards, name)) is not None
    ]
    notes = map(latex.escaped, rewards.notes)
    return "\n".join([latex.table_latex(rewards.table), latex.prose([" ".join(costs), *notes])])


def cost_lines(rewards: Rewards, before: Rewards | None = None) -> list[str]:
    rows = []
    for label, name in _COSTS.items():
        value, old = getattr(rewards, name), getattr(before, name, None)
        text = "needs --offspring and --rarity" if value is None else short_text(value)
        rows.append([label, text if old in (None, value) else f"{text} (was {short_text(old)})"])
    return columns(rows)


def _notes(rewards: Rewards) -> list[str]:
    return list(note_lines(rewards.notes))
