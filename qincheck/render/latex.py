"""Tables and verdicts as LaTeX that needs no package and stays within the margin."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import Quantity, plain_text, short_text

_SPECIAL = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # After \\ they would be read as its options.
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "-": "-{}",  # Two in a row would become a dash.
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
    "λ": r"$\lambda$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
}
# The letters that LaTeX's default font can compose.
_PRINTABLE = re.compile(r"[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")
_LONG_WORD = re.compile(r"(\S{16})(?=\S{8})")
_BREAK = "\0"
_CHARACTERS_IN_A_LINE = 64
_ROWS_ON_A_PAGE = 40


def escaped(text: str) -> str:
    """Text that stays text. A long word may break, and a letter that has no glyph is named."""
    broken = _LONG_WORD.sub(rf"\1{_BREAK}", " ".join(text.replace(_BREAK, " ").split()))
    return "".join(map(_character, broken))


def prose(paragraphs: Iterable[str]) -> str:
    """Paragraphs that are LaTeX already, ragged so that no line runs over."""
    body = "\n\n".join(filter(None, paragraphs))
    return f"\\begin{{flushleft}}\n{body}\n\\end{{flushleft}}" if body else ""


def tabular(rows: Sequence[Sequence[str]], align: str) -> str:
    """Cells that are LaTeX already. The first row is the header, and repeats on each page."""
    header, *body = (" & ".join(row) + r" \\" for row in rows)
    return "\n".join(
        "\n".join(
            [
                rf"\begin{{center}}\begin{{tabular}}{{{align}}}",
                rf"\hline {header} \hline",
                *body[start : start + _ROWS_ON_A_PAGE],
                r"\hline \end{tabular}\end{center}",
            ]
        )
        for start in range(0, len(body), _ROWS_ON_A_PAGE)
    )


def number(value: Quantity) -> str:
    mantissa, _, exponent = short_text(value).partition("e")
    return rf"${mantissa}\cdot 10^{{{exponent}}}$" if exponent else f"${mantissa}$"


def table_latex(table: RewardTable) -> str:
    """Levels down and hops across, in as many blocks as the width takes."""
    blocks = []
    for hops in _blocks_of_hops(table):
        header = [r"level $\backslash$ hops", *map(str, hops)]
        rows = [
            [str(level), *map(number, row[hops.start : hops.stop])]
            for level, row in enumerate(table.rows[: table.depth - hops.start], start=1)
        ]
        blocks.append(tabular([header, *rows], "r" * len(header)))
    if any(short_text(reward) != plain_text(reward) for _, _, reward in table.cells()):
        blocks.append(prose(["Rewards are rounded here, and rounding can undo a verdict."]))
    return "\n".join(blocks)


def _blocks_of_hops(table: RewardTable) -> Iterator[range]:
    start, used = 0, 0
    for hops in range(table.depth):
        texts = [str(hops), *(short_text(row[hops]) for row in table.rows[: table.depth - hops])]
        width = 3 + max(len(text) + 3 * ("e" in text) for text in texts)
        if hops > start and used + width > _CHARACTERS_IN_A_LINE - len("level \\ hops"):
            yield range(start, hops)
            start, used = hops, 0
        used += width
    yield range(start, table.depth)


def _character(character: str) -> str:
    if character == _BREAK:
        return r"\allowbreak{}"
    if character in _SPECIAL:
        return _SPECIAL[character]
    return character if _PRINTABLE.match(character) else f"{{[}}U+{ord(character):04X}{{]}}"
