"""Every attack of one member, where there are few enough."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, product
from math import comb, prod

from qincheck.model.tree import Split
from qincheck.plans.attacker import ACCOUNT_WORK, Attacker
from qincheck.plans.results import Coverage
from qincheck.progress import track

_MOST_ACCOUNTS = 10
_GRID_FAKES = 3
_GRIDS = (12, 6, 4, 2)
_UNITS_BOUGHT = 2

Shape = tuple[int | None, ...]


def try_every(attacker: Attacker, work: int, grid_work: int) -> Coverage:
    """All attacks with as many fakes as `work` pays for, or failing that, all on a coarse grid."""
    terms, twins = attacker.terms, _twins(attacker)
    options: list[tuple[int, int | None, int]] = []
    if terms.unit or not attacker.stake:
        most = min(terms.max_fakes, _MOST_ACCOUNTS - 1)
        # A list that cannot be finished leaves most of the work to the patterns.
        options += [(most, None, work)] if most == terms.max_fakes else []
        options += [(fakes, None, min(work, 4 * grid_work)) for fakes in range(most, 0, -1)]
    else:
        whole = [int(attacker.stake)] if attacker.stake in range(3, 31) else []
        grids = sorted({*whole, *_GRIDS}, key=lambda parts: (parts not in whole, -parts))
        most = min(terms.max_fakes, _GRID_FAKES)
        options += [(fakes, parts, grid_work) for fakes in range(most, 0, -1) for parts in grids]
    for fakes, parts, allowed in options:
        counts = _counts(attacker, twins, fakes, parts, allowed)
        if counts is not None:
            for split in track(_splits(attacker, twins, fakes, parts), "attacks", counts):
                attacker.attempt(split)
            is_all = parts is None and fakes == terms.max_fakes and not terms.purchases()
            return Coverage(fakes, parts, is_all)
    return Coverage()


def _counts(
    attacker: Attacker, twins: list[list[int]], fakes: int, parts: int | None, allowed: int
) -> int | None:
    """How many attacks there are at most, or `None` if they take more work than is allowed."""
    unit, total = attacker.terms.unit, 0
    if fakes and len(twins) > allowed.bit_length():
        return None
    for size in range(1, fakes + 2):
        pieces = [int(each // unit) if unit else parts or 0 for each in _totals(attacker)]
        count = sum(comb(each + size - 1, size - 1) for each in pieces)
        count *= size if unit and attacker.stake % unit else 1
        count *= prod(comb(len(group) + size - 1, size - 1) for group in twins) * len(shapes(size))
        total += count
        allowed -= count * (attacker.overhead + ACCOUNT_WORK * (size - 1))
        if allowed < 0:
            return None
    return total


def _splits(
    attacker: Attacker, twins: list[list[int]], fakes: int, parts: int | None
) -> Iterator[Split]:
    for size in range(1, fakes + 2):
        divisions = [
            stakes
            for total in _totals(attacker)
            for stakes in _divisions(attacker, total, size, parts)
            if attacker.allows(Split((None,) * size, stakes, ()))
        ]
        placings = list(_placings(twins, size))
        for shape, stakes, hosts in product(shapes(size), divisions, placings):
            if size > 1 or stakes != attacker.honesty.stakes:
                yield Split(shape, stakes, hosts)


def _totals(attacker: Attacker) -> list[Fraction]:
    unit = attacker.terms.unit
    if unit is None or not attacker.terms.purchases():
        return [attacker.stake]
    return [attacker.stake + unit * bought for bought in range(_UNITS_BOUGHT + 1)]


def _divisions(
    attacker: Attacker, total: Fraction, size: int, parts: int | None
) -> Iterator[tuple[Fraction, ...]]:
    unit, least, odd = attacker.terms.unit, Fraction(0), Fraction(0)
    if size == 1:
        yield (total,)
        return
    if unit:
        step, (pieces, odd) = unit, divmod(total, unit)
    else:
        least, pieces = attacker.terms.min_stake, parts or 0
        step = (total - size * least) / (pieces or 1)
    for bars in combinations(range(pieces + size - 1), size - 1):
        edges = pairwise((-1, *bars, pieces + size - 1))
        stakes = tuple(least + step * (high - low - 1) for low, high in edges)
        for holder in range(size if odd else 1):
            yield (*stakes[:holder], stakes[holder] + odd, *stakes[holder + 1 :])


def _twins(attacker: Attacker) -> list[list[int]]:
    """The recruits in groups that can stand in for each other: those alike and without a team."""
    layout, groups = attacker.bench.layout, dict[object, list[int]]()
    for turn, seat in enumerate(attacker.recruits):
        key = ("team", seat) if layout.recruits(seat) else layout.volume(seat, seat + 1)
        groups.setdefault(key, []).append(turn)
    return list(groups.values())


def _placings(twins: list[list[int]], size: int) -> Iterator[tuple[int, ...]]:
    hosts = [0] * sum(map(len, twins))
    choices = (combinations_with_replacement(range(size), len(group)) for group in twins)
    for choice in product(*choices):
        for group, accounts in zip(twins, choice, strict=True):
            for turn, account in zip(group, accounts, strict=True):
                hosts[turn] = account
        yield tuple(hosts)


@cache
def shapes(size: int) -> tuple[Shape, ...]:
    """Every forest of that many accounts, once."""
    if size == 1:
        return ((None,),)
    grown = ((*shape, parent) for shape in shapes(size - 1) for parent in (*range(size - 1), None))
    unique: dict[str, Shape] = {}
    for shape in grown:
        unique.setdefault(_outline(shape, None), shape)
    return tuple(unique.values())


def _outline(shape: Shape, top: int | None) -> str:
    below = (_outline(shape, account) for account, parent in enumerate(shape) if parent == top)
    return f"({''.join(sorted(below))})"
