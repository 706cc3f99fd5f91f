"""Plain text in columns, notes and paragraphs."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def columns(rows: Iterable[Sequence[str]], align: str = "<") -> list[str]:
    table = list(rows)
    widths = [max(len(row[at]) for row in table if at < len(row)) for at in range(len(table[0]))]
    return [
        "  ".join(
            f"{cell:{align}{width}}" for cell, width in zip(row, widths, strict=False)
        ).rstrip()
        for row in table
    ]


def note_lines(notes: Iterable[str]) -> Iterator[str]:
    for note in notes:
        yield from wrapped(f"Note: {note}")


def paragraphs(blocks: Iterable[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(block) for block in blocks if block)


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, 100, break_long_words=False, break_on_hyphens=False)


def in_unit(number: str, unit: str) -> str:
    """A sign goes before the number, and a code or a percent sign after it."""
    if unit in ("", "%", "¢"):
        return number + unit
    return f"{number} {unit}" if unit[-1].isalpha() else unit + number
