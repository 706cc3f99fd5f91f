"""A tree from whatever the user gave: a file, rows, or rows written out on a command line."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from qincheck.errors import InputError, quoted
from qincheck.files.names import normal_name
from qincheck.files.reading import AS_IT_COMES, Reading, read_and_narrow
from qincheck.model.forest import Forest
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import exact_text
from qincheck.plans.results import Row

MOST_MEMBERS = 1_000_000
INLINE = "rows:"

_LONGEST_INLINE = 200

TreeLike = str | os.PathLike[str] | Forest | Iterable[Sequence[object]]


@dataclass(frozen=True)
class TreeSource:
    forest: Forest
    text: str | None
    """What names it on a command line, if anything can."""
    flags: tuple[str, ...] = ()


def find_tree(tree: TreeLike | TreeSource, reading: Reading = AS_IT_COMES) -> TreeSource:
    if isinstance(tree, TreeSource):
        return tree
    if isinstance(tree, str) and tree.startswith(INLINE):
        tree = [row.split(",") for row in tree.removeprefix(INLINE).split(";") if row.strip()]
    if isinstance(tree, str | os.PathLike):
        from qincheck.files.forests import read_forest

        forest, reading = read_and_narrow(read_forest, tree, reading)
        return TreeSource(_usable(forest), os.fspath(tree), reading.flags)
    forest = _usable(tree if isinstance(tree, Forest) else _from_rows(tree))
    return TreeSource(forest, _inline(forest))


def rows_of(forest: Forest) -> tuple[Row, ...]:
    names = (None if each is None else forest.ids[each] for each in forest.referrers)
    return tuple(map(Row, forest.ids, names, forest.stakes))


def place_of(forest: Forest, member: str) -> int:
    for name in (member, normal_name(member.strip())):
        if name in forest.ids:
            return forest.ids.index(name)
    examples = ", ".join(quoted(each, 30) for each in forest.ids[:3])
    raise InputError(f"the tree has no member {quoted(member)}; give an id such as {examples}")


def _usable(forest: Forest) -> Forest:
    if not 0 < len(forest.ids) <= MOST_MEMBERS:
        raise InputError(
            f"the tree has {len(forest.ids):,} members; give from 1 to {MOST_MEMBERS:,}"
        )
    for member, stake in zip(forest.ids, forest.stakes, strict=True):
        if stake.numerator < 0:
            raise InputError(f"member {quoted(member)} has a negative stake; use 0 or more")
    return forest


def _from_rows(given: Iterable[Sequence[object]]) -> Forest:
    rows = list(given) if isinstance(given, Iterable) else [given]
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) not in (2, 3):
            raise InputError(
                f"{quoted(row)} is not a row; give a file, or rows (member, referrer, stake)"
            )
    ids = tuple(str(row[0]).strip() for row in rows)
    places: dict[str, int] = {}
    for place, member in enumerate(ids):
        if not member or places.setdefault(member, place) != place:
            raise InputError(f"member {quoted(member)} is empty or listed twice; give each one id")
    names = ["" if row[1] is None else str(row[1]).strip() for row in rows]
    for name in names:
        if name and name not in places:
            raise InputError(f"referrer {quoted(name)} is not a member; add a row for it")
    stakes = (parse_number(row[2], "stake") if len(row) > 2 else Fraction(1) for row in rows)
    return Forest(ids, tuple(map(places.get, names)), tuple(stakes))


def _inline(forest: Forest) -> str | None:
    if len(forest.ids) > _LONGEST_INLINE or any({*",;"} & {*name} for name in forest.ids):
        return None
    rows = (f"{row.member},{row.referrer or ''},{exact_text(row.stake)}" for row in rows_of(forest))
    return INLINE + ";".join(rows)
