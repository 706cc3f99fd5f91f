"""A sweep's summary."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from qincheck.render.layout import counted, note_lines, paragraphs

if TYPE_CHECKING:
    from qincheck.paths.sweeping.sweep import Sweep

_NOTES_SHOWN = 6


def sweep_data(done: Sweep) -> dict[str, Any]:
    return {
        "output": done.output,
        "rows": len(done.rows),
        "resumed": done.resumed,
        "verdicts": _verdicts(done),
        "notes": done.notes,
    }


def sweep_text(done: Sweep) -> str:
    tally = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(_verdicts(done).items()))
    kept = f" ({done.resumed:,} were already there)" if done.resumed else ""
    lines = [f"Wrote {counted(len(done.rows), 'row')} to {done.output}{kept}: {tally}."]
    if error := next((row["error"] for row in done.rows if row["error"]), None):
        lines.append(f"The first error: {error}")
    notes = done.notes
    if len(notes) > _NOTES_SHOWN:
        notes = (*notes[: _NOTES_SHOWN - 2], notes[-1], "Each row has its own notes.")
    return paragraphs([lines, list(note_lines(notes))])


def _verdicts(done: Sweep) -> Counter[str]:
    return Counter(str(row["verdict"]) for row in done.rows)
