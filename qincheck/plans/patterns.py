"""The attacks that people use: a shape, a way to share the stake, and a place for the recruits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from heapq import heapreplace
from itertools import product
from typing import NamedTuple

from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Split
from qincheck.plans.terms import Terms

NOTHING = Fraction(0)

SHAPES: dict[str, Callable[[int], int | None]] = {
    "chain": lambda account: account - 1,
    "siblings": lambda account: None,
    "fan": lambda account: 0,
    "binary": lambda account: (account - 1) // 2,
    "spine": lambda account: (account - 1) // 2 * 2,
}
STAKES = ("last", "first", "all", "leaves")
HOSTS = ("last", "first", "all", "leaves", "balanced")


class Recipe(NamedTuple):
    """An attack that fits any member."""

    shape: str
    size: int
    stakes: str
    """Which accounts share the stake, or with `marks` the end at which filling starts."""
    hosts: str
    marks: tuple[Fraction, ...] = ()
    """Thresholds, largest first. Each account in turn gets the largest that is still affordable."""
    extra: Fraction = NOTHING
    """Stake to buy."""
    each: Fraction = NOTHING
    """Buy what it takes for every account to hold this much."""


def common_recipes(terms: Terms, size: int) -> list[Recipe]:
    """A few that cover the usual faults, the most telling first."""
    recipes = [
        Recipe("chain", min(size, 4), "last", "last"),
        Recipe("siblings", 2, "all", "all"),
        Recipe("chain", 2, "last", "last"),
        Recipe("chain", 2, "all", "all"),
        Recipe("chain", 2, "first", "first"),
        Recipe("fan", min(size, 3), "leaves", "balanced"),
        Recipe("chain", min(size, 4), "all", "last"),
        Recipe("siblings", min(size, 4), "all", "all"),
        Recipe("fan", size, "first", "first"),
        Recipe("fan", size, "all", "first"),
    ]
    if terms.purchases():
        step = terms.unit or Fraction(1)
        recipes[:0] = [Recipe("chain", 1, "last", "last", extra=step)]
        recipes += [Recipe("chain", 1, "last", "last", extra=step * k) for k in (10, 100)]
    return [recipe for recipe in dict.fromkeys(recipes) if recipe.size <= size]


def threshold_recipes(terms: Terms, marks: tuple[Fraction, ...]) -> list[Recipe]:
    """A few for members other than the one on whom these thresholds were found."""
    size = min(terms.max_fakes + 1, 2)
    splitting = [Recipe(shape, size, "first", "last", marks) for shape in ("siblings", "chain")]
    buying = [Recipe("chain", 1, "last", "last", each=mark) for mark in marks]
    return splitting + buying * terms.purchases()


def padding_recipes(cutoffs: Sequence[Fraction], sizes: Iterable[int]) -> Iterator[Recipe]:
    """Recruiting one's own fakes, each with just enough stake to count."""
    for size, cutoff in product(sizes, cutoffs):
        yield Recipe("fan", size, "last", "first", (cutoff,))


def cook(recipe: Recipe, layout: Layout, seat: int, terms: Terms) -> Split | None:
    """The recipe for one member, if its stake is enough for that many accounts."""
    stake, size = layout.stakes[seat], recipe.size
    least = terms.up(terms.min_stake) if terms.min_stake and size > 1 else NOTHING
    if terms.purchases():
        stake += terms.up(max(recipe.extra, size * max(least, terms.up(recipe.each)) - stake))
    if (least and size * least > stake) or (recipe.marks and recipe.marks[-1] > stake):
        return None
    if recipe.marks:
        stakes = _at_marks(recipe, stake, least, terms)
    else:
        stakes = _shared(size, _chosen(recipe.shape, size, recipe.stakes), stake, least, terms)
    return Split(_parents(recipe.shape, size), stakes, _hosts(recipe, layout, seat))


@lru_cache(maxsize=1024)
def _parents(shape: str, size: int) -> tuple[int | None, ...]:
    return (None, *map(SHAPES[shape], range(1, size)))


@lru_cache(maxsize=4096)
def _chosen(shape: str, size: int, which: str) -> Sequence[int]:
    if which in ("first", "last"):
        return (0 if which == "first" else size - 1,)
    parents = set() if which == "all" else set(_parents(shape, size))
    return tuple(account for account in range(size) if account not in parents)


def _shared(
    size: int, takers: Sequence[int], stake: Fraction, least: Fraction, terms: Terms
) -> tuple[Fraction, ...]:
    stakes = [least] * size
    free = stake - size * least if least else stake
    if len(takers) == 1:
        stakes[takers[0]] = least + free if least else free
    elif terms.unit is None:
        share = least + free / len(takers)
        for taker in takers:
            stakes[taker] = share
    else:
        units, odd = divmod(free, terms.unit)
        each, spare = divmod(units, len(takers))
        for turn, taker in enumerate(reversed(takers)):
            stakes[taker] += (each + (turn < spare)) * terms.unit
        stakes[takers[0]] += odd
    return tuple(stakes)


def _at_marks(
    recipe: Recipe, stake: Fraction, least: Fraction, terms: Terms
) -> tuple[Fraction, ...]:
    free, stakes = stake - recipe.size * least, []
    steps = [terms.up(mark) - least for mark in recipe.marks]
    for _ in range(recipe.size - 1):
        step = next((step for step in steps if 0 <= step <= free), NOTHING)
        stakes.append(least + step)
        free -= step
    stakes.append(least + free)
    return tuple(stakes if recipe.stakes == "first" else reversed(stakes))


def _hosts(recipe: Recipe, layout: Layout, seat: int) -> tuple[int, ...]:
    recruits = layout.recruits(seat)
    if not recruits:
        return ()
    takers = _chosen(recipe.shape, recipe.size, recipe.hosts)
    if len(takers) == 1:
        return (takers[0],) * len(recruits)
    if recipe.hosts != "balanced":
        return tuple(takers[turn * len(takers) // len(recruits)] for turn in range(len(recruits)))
    volumes = [layout.volume(recruit, recruit + 1) for recruit in recruits]
    hosts, loads = [0] * len(recruits), [(0 * volumes[0], 0, taker) for taker in takers]
    for turn in sorted(range(len(recruits)), key=volumes.__getitem__, reverse=True):
        load, count, hosts[turn] = loads[0]
        heapreplace(loads, (load + volumes[turn], count + 1, hosts[turn]))
    return tuple(hosts)
