"""A hard look at one member: every attack if that is affordable, else the likely ones, improved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from qincheck.model.tree import Split
from qincheck.plans.attacker import Attacker
from qincheck.plans.listing import try_every
from qincheck.plans.moves import improve, trim
from qincheck.plans.patterns import HOSTS, SHAPES, STAKES, Recipe, common_recipes, padding_recipes
from qincheck.plans.results import Coverage
from qincheck.plans.thresholds import thresholds

_ALWAYS_TRIED = 3
_FAVOURITES = 4
_EVERY_FAN = 13


class Effort(NamedTuple):
    """Amounts of work, in members looked at."""

    listing: int
    guessing: int


FULL = Effort(2_500_000, 400_000)


def look(attacker: Attacker, effort: Effort, hints: Iterable[Recipe] = ()) -> Coverage:
    coverage = try_every(attacker, effort.listing, effort.guessing // 6)
    if coverage.complete:
        return coverage
    layout, size = attacker.bench.layout, attacker.terms.max_fakes + 1
    kitchen = _Kitchen(attacker)
    common = common_recipes(attacker.terms, size)
    kitchen.follow([*hints, *(common if effort == FULL else common[:_ALWAYS_TRIED])], None)
    start = layout.work

    def until(percent: int) -> int:
        return start + effort.guessing * percent // 100

    kitchen.follow(common, until(10))
    marks = attacker.marks = tuple(thresholds(attacker, until(25)))
    named = tuple(each for each in attacker.bench.cutoffs if each not in marks)
    kitchen.follow(_purchases(attacker, marks + named), until(35))
    kitchen.follow(_at_thresholds(attacker, marks), until(45))
    kitchen.follow(_paddings(attacker, marks + named), until(52))
    marks += named
    kitchen.follow(_survey(size), until(64))
    kitchen.follow(_resized(kitchen.favourites(), size), until(75))
    if thrifty := attacker.thriftiest():
        improve(attacker, thrifty.split, marks, max(until(82), layout.work), resize=False)
    if leader := attacker.leader():
        improve(attacker, leader.split, marks, until(100), resize=True)
    if (leader := attacker.leader()) and leader.score > 0:
        trim(attacker, leader.split, leader.score, layout.work + effort.guessing // 10)
    return coverage


class _Kitchen:
    """Many recipes come to the same for a member with no stake or no recruits."""

    def __init__(self, attacker: Attacker) -> None:
        self._attacker = attacker
        self._seen: set[Split] = {attacker.honesty}

    def follow(self, recipes: Iterable[Recipe], until: int | None) -> None:
        attacker = self._attacker
        for recipe in recipes:
            if until is not None and attacker.bench.layout.work >= until:
                return
            attacker.bench.layout.work += (recipe.size + len(attacker.recruits) // 8) // 2
            split = attacker.cook(recipe)
            if split is not None and split not in self._seen:
                self._seen.add(split)
                attacker.attempt(split, recipe)

    def favourites(self) -> list[Recipe]:
        """The kinds that did best at some size, by gain and by gain per fake."""
        scores = {
            recipe: score for recipe, score in self._attacker.recipes.items() if recipe.size > 1
        }
        by_gain = sorted(scores, key=scores.__getitem__, reverse=True)
        by_rate = sorted(scores, key=lambda each: scores[each] / (each.size - 1), reverse=True)
        mixed = (
            each._replace(size=0) for pair in zip(by_gain, by_rate, strict=True) for each in pair
        )
        return list(dict.fromkeys(mixed))[:_FAVOURITES]


def _survey(most: int) -> Iterator[Recipe]:
    """Every kind when small, and when large those that treat stake and recruits alike."""
    for size in dict.fromkeys(min(size, most) for size in (2, 3)):
        yield from (
            Recipe(shape, size, *rules) for shape in SHAPES for rules in product(STAKES, HOSTS)
        )
    pairs = [*zip(STAKES, HOSTS, strict=False), ("all", "first"), ("all", "last")]
    pairs += [("leaves", "first"), ("leaves", "balanced")]
    for size in dict.fromkeys(min(size, most) for size in (most, 7, 4, 15)):
        yield from (Recipe(shape, size, *rules) for rules in pairs for shape in SHAPES)
    for size in dict.fromkeys(min(size, most) for size in (4, 5, 7, most)):
        yield from (
            Recipe(shape, size, *rules) for shape in SHAPES for rules in product(STAKES, HOSTS)
        )


def _resized(recipes: Sequence[Recipe], most: int) -> Iterator[Recipe]:
    for recipe in recipes:
        yield from (recipe._replace(size=size) for size in range(2, min(most, 8) + 1))
    for recipe in recipes:
        yield from (recipe._replace(size=size) for size in range(9, most + 1))


def _at_thresholds(attacker: Attacker, marks: Sequence[Fraction]) -> Iterator[Recipe]:
    ladders = [tuple(marks[start:]) for start in range(len(marks))] + [(mark,) for mark in marks]
    for shape, hosts, ladder in product(SHAPES, ("first", "last"), dict.fromkeys(ladders)):
        left, filled = attacker.stake, 0
        for mark in ladder:
            filled, left = filled + left // mark, left % mark
        for size in (filled, filled + 1, 2):
            size = min(size, attacker.terms.max_fakes + 1)
            if size > 1:
                yield from (Recipe(shape, size, end, hosts, ladder) for end in ("first", "last"))


def _paddings(attacker: Attacker, marks: Sequence[Fraction]) -> Iterator[Recipe]:
    """A target may ask for any number of recruits, and for a stake from each."""
    for size in range(2, attacker.terms.max_fakes + 2):
        affordable = [mark for mark in marks if mark * (size - 1) <= attacker.stake]
        yield from padding_recipes(affordable, [size])
        if attacker.terms.purchases():
            yield from (Recipe("fan", size, "all", "first", each=mark) for mark in marks)
        if size <= _EVERY_FAN:
            yield from (Recipe("fan", size, stakes, "first") for stakes in ("leaves", "all"))


def _purchases(attacker: Attacker, marks: Sequence[Fraction]) -> Iterator[Recipe]:
    terms = attacker.terms
    if not terms.purchases():
        return
    step, stake = terms.unit or Fraction(1), attacker.stake
    extras = [step, -stake % step, stake, step / 2, stake / 10, stake / 1000, 10 * step, 10 * stake]
    extras += [100 * step, attacker.bench.most_bought]
    alone = Recipe("chain", 1, "last", "last")
    yield from (alone._replace(extra=extra) for extra in extras)
    yield from (alone._replace(each=mark) for mark in marks)
    most = terms.max_fakes + 1
    for size in dict.fromkeys(min(size, most) for size in (2, 3, most)):
        for shape, hosts in product(("chain", "siblings", "fan"), ("last", "first")):
            yield from (Recipe(shape, size, "all", hosts, each=x) for x in (*marks, step, stake))
            yield from (Recipe(shape, size, "last", hosts, extra=x) for x in extras[:3])
