"""The exact table of rewards. Every verdict is about one of these."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from qincheck.errors import InputError, OutOfScope, quoted
from qincheck.model.shown import Shown
from qincheck.numeric.parsing import MAX_BITS, MAX_DIGITS, parse_number, size_in_bits
from qincheck.numeric.quantity import exact_text
from qincheck.progress import track

_MAX_TABLE_BITS = 2**33
_ALWAYS_FITS = math.isqrt(_MAX_TABLE_BITS // MAX_BITS)


class _CheckedRow(tuple[Fraction, ...]):
    """Rewards that are known to be exact, not negative and not too long."""

    __slots__ = ()


class Cell(NamedTuple):
    level: int
    hops: int
    reward: Fraction


@dataclass(frozen=True, repr=False)
class RewardTable(Shown):
    """`table[level, hops]` is paid at that level when the answer lies that many hops below.

    `rows` holds one row for each level from 1, with the rewards for 0, 1, 2, ... hops.
    """

    _wording = "tables:table"

    rows: tuple[tuple[Fraction, ...], ...] = field(repr=False)
    from_floats: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if not self.rows or [len(row) for row in self.rows] != list(range(self.depth, 0, -1)):
            raise InputError("a table needs one row per level, each one shorter than the last")
        if type(self.rows) is not tuple or not all(type(row) is _CheckedRow for row in self.rows):
            rows = tuple(_checked_row(level, row) for level, row in enumerate(self.rows, start=1))
            object.__setattr__(self, "rows", rows)

    @property
    def depth(self) -> int:
        return len(self.rows)

    def __getitem__(self, cell: tuple[int, int]) -> Fraction:
        level, hops = cell
        if level < 1 or hops < 0:
            raise IndexError(f"no cell at level {level}, hops {hops}")
        return self.rows[level - 1][hops]

    def cells(self) -> Iterator[Cell]:
        """(level, hops, reward) for every cell. `pandas.DataFrame(table.cells())` names them."""
        for level, row in enumerate(self.rows, start=1):
            for hops, reward in enumerate(row):
                yield Cell(level, hops, reward)

    def _brief(self) -> str:
        return f"of depth {self.depth}"

    @cached_property
    def largest_bits(self) -> int:
        return max(size_in_bits(reward) for row in self.rows for reward in runs(row))


def runs(row: Iterable[Fraction]) -> Iterator[Fraction]:
    """The row without immediate repeats of one object. Most rows of most tables are one run."""
    previous: object = row  # Nothing that it could hold.
    for reward in row:
        if reward is not previous:
            yield reward
            previous = reward


def tabulate(reward: Callable[[int, int], object], depth: int) -> RewardTable:
    _require_level_and_hops(reward)
    rows: list[tuple[Fraction, ...]] = []
    bits = 0
    from_floats = False
    for level in track(range(1, depth + 1), "rewards"):
        values: list[Any] = [reward(level, hops) for hops in range(depth - level + 1)]
        distinct = list(runs(values))
        if all(map(_is_payable, distinct)):  # The usual row needs no second look at each cell.
            rows.append(_CheckedRow(values))
        else:
            from_floats = from_floats or any(isinstance(value, float) for value in distinct)
            rows.append(_checked_row(level, values))
            distinct = list(runs(rows[-1]))
        bits += sum(map(size_in_bits, distinct)) if depth > _ALWAYS_FITS else 0
        if bits > _MAX_TABLE_BITS:
            raise OutOfScope("the table would take over a gigabyte; use a smaller depth")
    return RewardTable(tuple(rows), from_floats)


def _require_level_and_hops(reward: Callable[..., object]) -> None:
    try:
        inspect.signature(reward, follow_wrapped=False).bind(1, 0)
    except ValueError:  # A built-in that does not say.
        pass
    except TypeError:
        raise InputError(
            "the function that it returns must take (level, hops); "
            "if it takes a member it is a plan, so add --tree FILE"
        ) from None


def _is_payable(value: object) -> bool:
    return type(value) is Fraction and value.numerator >= 0 and size_in_bits(value) <= MAX_BITS


def _checked_row(level: int, values: list[object] | tuple[object, ...]) -> tuple[Fraction, ...]:
    row: list[Fraction] = []
    previous: object = row  # Nothing that a caller could pass.
    for hops, value in enumerate(values):
        if value is not previous:
            previous, reward = value, _checked(level, hops, value)
        row.append(reward)
    return _CheckedRow(row)


def _checked(level: int, hops: int, value: object) -> Fraction:
    if isinstance(value, int) and not isinstance(value, bool):
        value = Fraction(value)
    if type(value) is not Fraction:
        value = parse_number(value, f"the reward at level {level}, hops {hops}:")
    if size_in_bits(value) > MAX_BITS:
        raise OutOfScope(
            f"the reward at level {level}, hops {hops} has over {MAX_DIGITS:,} digits; "
            "use a smaller depth or shorter numbers"
        )
    if value.numerator < 0:
        raise InputError(
            f"the reward at level {level}, hops {hops} is negative "
            f"({quoted(exact_text(value))}); rewards must be 0 or more"
        )
    return value
