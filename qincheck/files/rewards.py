"""Tables of rewards and schedules of tiers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from qincheck.errors import InputError, quoted
from qincheck.files.figures import read_figures, whole_numbers
from qincheck.files.layouts import Layout
from qincheck.files.output import replacing
from qincheck.files.reading import AS_IT_COMES, Reading
from qincheck.files.sheet import Sheet, read_sheet
from qincheck.model.setting import MAX_DEPTH
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import plain_text

_TABLE = Layout(("level", "hops", "reward"))
_TIERS = Layout(("tier", "reward"))


@dataclass(frozen=True)
class Table:
    table: RewardTable
    notes: tuple[str, ...]
    unit: str = ""
    """`%`, a currency, or nothing if the file names none."""


@dataclass(frozen=True)
class Tiers:
    shares: tuple[Fraction, ...]
    notes: tuple[str, ...]
    unit: str = ""
    """`%`, a currency, or nothing if the file names none."""
    heading: str = ""
    """The header of the rewards."""


def read_rewards(path: Path, reading: Reading = AS_IT_COMES) -> Table | Tiers:
    sheet = read_sheet(path, (_TIERS, _TABLE), reading)
    figures = read_figures(sheet)
    notes, unit = (*sheet.described(), *figures.notes), figures.units["reward"]
    if "tier" not in figures.columns:
        return Table(_table(sheet, figures.columns), notes, unit)
    tiers = whole_numbers(sheet, "tier", figures.columns["tier"], 0, MAX_DEPTH)
    keys = [(tier,) for tier in tiers]
    shares = by_key(sheet, keys, "reward", figures.columns["reward"], "tier {}")
    if (0,) not in shares:
        shares[0,] = Fraction(0)
        notes += (
            f"{path} has no tier 0, so the buyer or holder gets nothing, "
            "and tier 1 is its recruiter.",
        )
    for tier in range(max(tiers)):
        if (tier,) not in shares:
            raise InputError(f"{path}: tier {tier} is missing; add it, with 0 if it gets nothing")
    ordered = tuple(shares[key] for key in sorted(shares))
    return Tiers(ordered, notes, unit, sheet.heading("reward"))


def _table(sheet: Sheet, figures: dict[str, list[Fraction]]) -> RewardTable:
    path = sheet.path
    levels = whole_numbers(sheet, "level", figures["level"], 1, MAX_DEPTH)
    hops = whole_numbers(sheet, "hops", figures["hops"], 0, MAX_DEPTH)
    cells = list(zip(levels, hops, strict=True))
    rewards = by_key(sheet, cells, "reward", figures["reward"], "the cell (level {}, hops {})")
    depth = max(map(sum, cells))
    if depth > MAX_DEPTH:
        raise InputError(f"{path} has depth {depth}; the limit is {MAX_DEPTH}")
    try:
        rows = tuple(
            tuple(rewards[level, hops] for hops in range(depth - level + 1))
            for level in range(1, depth + 1)
        )
    except KeyError as error:
        level, below = error.args[0]
        raise InputError(
            f"{path}: the cell (level {level}, hops {below}) is missing; "
            f"a table of depth {depth} needs every cell with level + hops <= {depth}"
        ) from None
    return RewardTable(rows)


def by_key(
    sheet: Sheet, keys: Sequence[tuple[int, ...]], name: str, values: Sequence[Fraction], label: str
) -> dict[tuple[int, ...], Fraction]:
    """The column `name` by key. No key may be doubled and no value negative."""
    rows: dict[tuple[int, ...], int] = {}
    for row, (key, value) in enumerate(zip(keys, values, strict=True)):
        if rows.setdefault(key, row) != row:
            raise sheet.error(
                row,
                f"{label.format(*key)} is given twice, first on {sheet.at(rows[key])}; keep one",
            )
        if value.numerator < 0:
            cell = quoted(sheet.columns[name][row])
            raise sheet.error(
                row, f"{name} {cell} for {label.format(*key)} is negative; use 0 or more"
            )
    return {key: values[row] for key, row in rows.items()}


def write_table(path: Path, cells: Iterable[tuple[int, int, Fraction]]) -> None:
    with replacing(path) as file:
        file.write(",".join(_TABLE.roles) + "\n")
        file.writelines(f"{level},{hops},{_unambiguous(reward)}\n" for level, hops, reward in cells)


def _unambiguous(reward: Fraction) -> str:
    """Three decimals could be taken for a group of thousands, so they get a fourth."""
    text = plain_text(reward)
    return text + "0" if text[-4:-3] == "." else text
