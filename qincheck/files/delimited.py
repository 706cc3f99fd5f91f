"""Text as rows, split at each separator that it might have."""

from __future__ import annotations

import csv
import io
import re
from functools import partial
from pathlib import Path

from qincheck.errors import InputError
from qincheck.files.grid import Grid, Rows

_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_GAP = re.compile(r"\s{2,}")


def delimited_grids(path: Path, text: str) -> list[Grid]:
    lines = io.StringIO(text, newline="").readlines()
    return [
        *(Grid(partial(_csv_rows, path, lines, mark), mark, lines) for mark in ",;\t|"),
        Grid(partial(_aligned_rows, lines), "  ", lines),
        Grid(partial(_spaced_rows, lines), " ", lines),
    ]


def _csv_rows(path: Path, lines: list[str], delimiter: str) -> Rows:
    parse = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    reader, done = parse(lines), 0
    try:
        for row in reader:
            first, last = done + 1, reader.line_num
            if last > first:  # A stray quote silently takes in the rows below it.
                next(parse(lines[done:last], strict=True))
            done = last
            yield first, row
    except csv.Error as error:
        raise InputError(f"{path}, line {done + 1}: {error}; check the quotes") from None


def _aligned_rows(lines: list[str]) -> Rows:
    """Two spaces or more separate, so that a cell may hold one."""
    for number, line in enumerate(lines, start=1):
        yield number, [cell.strip('"') for cell in _GAP.split(line.strip())]


def _spaced_rows(lines: list[str]) -> Rows:
    for number, line in enumerate(lines, start=1):
        if '"' in line:
            yield number, [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
        else:
            yield number, line.split()
