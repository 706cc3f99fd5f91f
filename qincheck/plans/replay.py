"""The only place that decides: the plan runs afresh on the whole changed tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from qincheck.errors import InputError, PluginError
from qincheck.model.forest import Forest
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Split, Tree, members_at
from qincheck.numeric.approximate import Unsettled, sign
from qincheck.numeric.quantity import Quantity
from qincheck.plans.floats import MARGIN, Watched, looks_rounded, tidy, watching
from qincheck.plans.running import Runner, total_of
from qincheck.plans.terms import Clock, OutOfTime
from qincheck.progress import track

_PROBES, _PROBES_OF_A_LARGE_TREE, _LARGE = 24, 5, 2000
_WOBBLE = Fraction(1, 50)
_MEMORY_MEMBERS, _MEMORY_WORK = 2000, 200_000


class Scene(NamedTuple):
    """A whole tree, and the places in it whose rewards are added up."""

    forest: Forest
    places: Sequence[int]


@dataclass(frozen=True)
class Paid:
    total: Quantity
    size: Quantity
    """The rewards without their signs, against which rounding is measured."""
    floats: bool = False
    converted: bool = False
    doubles: bool = False
    """A reward is a fraction that looks as if it had been made from a float."""


class Comparison(NamedTuple):
    before: Quantity
    after: Quantity
    sign: int | None
    """Of `after - before - hurdle`; `None` if rounding or the width of a ball leaves it open."""
    floats: bool
    shaky: bool = False
    """The difference is too large for rounding, and yet exact factors or nudged stakes undo it."""


def with_accounts(layout: Layout, seat: int, split: Split, paid: int | None = None) -> Scene:
    """The forest with the accounts in the member's place. They are paid, or the seat `paid` is.

    Nobody comes before their referrer, so a plan finds the order that the quick look showed it.
    """
    places: dict[int, int] = {}
    referrers: list[int | None] = []
    stakes: list[Fraction] = []
    hosts = dict(zip(layout.recruits(seat), split.hosts, strict=True))
    for each in layout.order:
        places[each] = place = len(stakes)
        parent = layout.parents[each]
        above = None if parent < 0 else places[parent] + hosts.get(each, 0)
        if each == seat:
            referrers += [above if own is None else place + own for own in split.parents]
            stakes += split.stakes
        else:
            referrers.append(above)
            stakes.append(layout.stakes[each])
    changed = Forest(("",) * len(stakes), tuple(referrers), tuple(stakes))
    accounts = range(places[seat], places[seat] + len(split.stakes))
    return Scene(changed, accounts if paid is None else [places[paid]])


class Referee:
    """Compares what a plan pays in two scenes, one of which is usually the user's own tree."""

    def __init__(self, runner: Runner, layout: Layout, clock: Clock | None = None) -> None:
        self._runner, self._layout, self._clock = runner, layout, clock or Clock()
        self._watched = layout.with_numbers(Watched)
        self.floats = False

    def compare(self, before: Scene | None, after: Scene, hurdle: Fraction) -> Comparison:
        """Whether `after` pays more than `before` plus the hurdle. May raise `Unsettled`."""
        (old, exact_old), (new, exact_new) = self._both_ways(before), self._both_ways(after)
        is_suspect = (old.doubles or new.doubles) and _clear_sign(old, new, Fraction(0)) is None
        if not is_suspect and not any(each.floats for each in (old, exact_old, new, exact_new)):
            return Comparison(old.total, new.total, sign(new.total - old.total - hurdle), False)
        self.floats = True
        signs = {_clear_sign(old, new, hurdle), _clear_sign(exact_old, exact_new, hurdle)}
        found = signs.pop() if len(signs) == 1 else None
        converted = exact_old.converted or exact_new.converted
        # In `ceil(100 * 0.07)` the last bit of a float is worth a whole unit.
        slip = abs(new.total - exact_new.total) + abs(old.total - exact_old.total)
        differs = sign(slip - MARGIN * (old.size + new.size + self._layout.stake)) == 1
        if not (converted or differs) and sign(exact_new.total - exact_old.total - hurdle) == 0:
            found = 0
        shaky = bool(found and converted and not self._is_steady(before, after, old, new, hurdle))
        shaky = shaky or (differs and found is None and _clear_sign(old, new, hurdle) == 1)
        totals = tidy(exact_old.total), tidy(exact_new.total)
        return Comparison(*totals, None if shaky else found, True, shaky)

    def _both_ways(self, scene: Scene | None) -> tuple[Paid, Paid]:
        """As the plan is written, and on stakes that keep floats exact."""
        if scene is None:
            return Paid(Fraction(0), Fraction(0)), Paid(Fraction(0), Fraction(0))
        is_own = scene.forest is self._layout.forest
        layout = self._layout if is_own else Layout(scene.forest)
        plain = self._paid(layout, scene.places)
        with watching() as use:
            try:
                watched = self._watched if is_own else layout.with_numbers(Watched)
                exact = self._paid(watched, scene.places)
            except (InputError, PluginError, Unsettled):
                # A library may refuse the stand-ins, or a float may have hidden an exact tie.
                exact = self._paid(layout, scene.places)
                use.converted = use.converted or use.mixed
        converted = use.converted or exact.floats
        exact = replace(exact, floats=use.mixed or converted, converted=converted)
        if not (plain.floats or exact.floats) and sign(plain.total - exact.total):
            raise two_answers(self._runner)
        return plain, exact

    def _paid(self, layout: Layout, places: Sequence[int]) -> Paid:
        runner, tree = Runner(self._runner.source, self._runner.params), Tree(layout)
        reward = runner.prepare(tree)
        members = members_at(tree, [layout.seats[place] for place in places])
        rewards = []
        for member in track(members, "rewards", len(places)):
            self._clock.check()
            rewards.append(runner.pay(reward, member))
        return Paid(
            total_of(rewards),
            total_of(map(abs, rewards)),
            runner.floats,
            doubles=any(map(looks_rounded, rewards)),
        )

    def _is_steady(
        self, before: Scene | None, after: Scene, old: Paid, new: Paid, hurdle: Fraction
    ) -> bool:
        """Rounding changes at random when all stakes are nudged alike, and a real gain does not.

        A gain at a threshold survives in one direction only, so either will do.
        """
        difference = new.total - old.total
        is_faint = _size(difference) < 1e-4 * _size(old.size + new.size)
        scale = Fraction(1, 10**9 if is_faint else 10**15)
        at_stake = difference if is_faint else min(difference, difference - hurdle, key=_size)
        probes = _PROBES if self._layout.size < _LARGE else _PROBES_OF_A_LARGE_TREE
        random = Random(0)

        def survives(direction: int) -> bool:
            factor = 1 + direction * scale * random.randrange(10**5, 10**6)
            moved = self._nudged(after, factor) - self._nudged(before, factor)
            return sign(abs(at_stake) * _WOBBLE - abs(moved - difference)) == 1

        return any(all(survives(direction) for _ in range(probes)) for direction in (1, -1))

    def _nudged(self, scene: Scene | None, factor: Fraction) -> Quantity:
        if scene is None:
            return Fraction(0)
        forest = replace(scene.forest, stakes=tuple(factor * each for each in scene.forest.stakes))
        return self._paid(Layout(forest), scene.places).total


def require_no_memory(runner: Runner, layout: Layout, clock: Clock) -> None:
    """A replay pays only the accounts, so it would miss a purse that empties as others are paid."""
    runner, paid = Runner(runner.source, runner.params), []
    tree, until = Tree(layout), layout.work + _MEMORY_WORK
    try:
        reward = runner.prepare(tree)
        for member in members_at(tree, range(min(layout.size, _MEMORY_MEMBERS))):
            clock.check()
            paid.append((member, runner.pay(reward, member)))
            if layout.work > until:
                break
        differs = any(sign(runner.pay(reward, member) - first) for member, first in paid)
    except (InputError, PluginError, OutOfTime):
        return  # The check itself reports these, if they concern its question.
    if differs:
        raise two_answers(runner)


def two_answers(runner: Runner) -> PluginError:
    return PluginError(
        f"{runner.source.text} gave two different rewards for one tree; "
        "a plan must not depend on chance or on earlier calls"
    )


def _size(value: Quantity) -> float:
    return abs(float(value))


def _clear_sign(old: Paid, new: Paid, hurdle: Fraction) -> int | None:
    difference = new.total - old.total - hurdle
    return sign(difference) if sign(abs(difference) - MARGIN * (old.size + new.size)) == 1 else None
