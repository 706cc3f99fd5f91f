"""Every payoff without withholding: in expectation, and when the outcome is known."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from qincheck.errors import InputError, OutOfScope
from qincheck.model.adversary import EVERYONE, Adversary
from qincheck.model.evaluation import LARGEST_EXACT
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.model.table import RewardTable
from qincheck.numeric.approximate import enclosing
from qincheck.numeric.arithmetic import Arithmetic, Exact, Number, TooLarge, to_fraction
from qincheck.numeric.quantity import Quantity, is_sharp
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.products import all_payoffs
from qincheck.paths.earnings.scaled import ScaledRows
from qincheck.progress import track

MOST_KNOWN_OUTCOMES = 600_000
# From this depth matrix products are quicker than one sum for each relay.
_DEEP = 30
# Payoffs this short carry their exact value, so that ties among them can be compared.
_SHORT_EXACT = Exact(4096)

Cell = tuple[int, int, bool, Number]


class Payoff(NamedTuple):
    level: int
    fakes: int
    holder: bool
    payoff: Quantity


class KnownPayoff(NamedTuple):
    """T: what an agent and its fakes collect when the answer lies `hops` below the last of them."""

    level: int
    fakes: int
    hops: int
    payoff: Fraction


class Payoffs(Shown, tuple[Payoff, ...]):
    """Expected payoffs. Without an offspring and a rarity there is only `ex_post`."""

    _wording = "payoffs:payoffs"

    table: RewardTable
    setting: Setting
    adversary: Adversary
    exact: bool
    notes: tuple[str, ...]

    @cached_property
    def ex_post(self) -> tuple[KnownPayoff, ...]:
        """What is collected in each outcome. Their number is cubic in the depth."""
        if self.ex_post_count > MOST_KNOWN_OUTCOMES:
            raise InputError(
                f"there are {self.ex_post_count:,} ex-post values, and the limit is "
                f"{MOST_KNOWN_OUTCOMES:,}; choose a --level or --holder, or use a smaller depth"
            )
        return tuple(_known_payoffs(self.table, self.adversary))

    @property
    def ex_post_count(self) -> int:
        holders, relays = self.adversary.holders, self.adversary.relays
        rooms = (self.table.depth - level for level in self.adversary.levels(self.table.depth))
        return sum(holders * (room + 1) + relays * room * (room + 1) // 2 for room in rooms)

    def _brief(self) -> str:
        return f"{len(self):,} in expectation and {self.ex_post_count:,} ex post"


def list_payoffs(
    table: RewardTable,
    setting: Setting,
    exact: bool,
    adversary: Adversary = EVERYONE,
    notes: tuple[str, ...] = (),
) -> Payoffs:
    """Without a rarity there are only the ex-post values."""
    adversary.require_within(table.depth)
    table_only = setting.rarity is None
    payoffs = Payoffs(() if table_only else _expected(table, setting, adversary, exact))
    payoffs.table, payoffs.setting, payoffs.adversary = table, setting, adversary
    payoffs.exact, payoffs.notes = exact, notes
    return payoffs


def _expected(
    table: RewardTable, setting: Setting, adversary: Adversary, exact: bool
) -> list[Payoff]:
    depth = table.depth
    if exact:
        try:
            cells = _cells(table, setting, adversary, LARGEST_EXACT)
        except TooLarge:
            raise InputError(
                f"exact payoffs at depth {depth} would have over 300,000 digits each; "
                "leave out --exact or use a smaller depth"
            ) from None
        return [Payoff(*cell[:3], to_fraction(cell[3])) for cell in cells]
    for balls in setting.evaluator.balls():
        cells = _cells(table, setting, adversary, balls)
        if all(is_sharp(cell[3]) for cell in cells):
            break
    else:
        raise OutOfScope("the payoffs cannot be certified to 20 digits; use a smaller depth")
    known: list[Fraction | None] = [None] * len(cells)
    if depth < _DEEP and table.largest_bits < _SHORT_EXACT.max_bits:
        with suppress(TooLarge):
            known = [
                to_fraction(cell[3]) for cell in _cells(table, setting, adversary, _SHORT_EXACT)
            ]
    zero = Fraction(0)
    return [
        Payoff(level, fakes, holder, zero if ball == 0 else enclosing(ball, exact=value))
        for (level, fakes, holder, ball), value in zip(cells, known, strict=True)
    ]


def _cells(
    table: RewardTable, setting: Setting, adversary: Adversary, arithmetic: Arithmetic
) -> list[Cell]:
    depth, cells = table.depth, []
    with arithmetic.active():
        game = Game(
            Paths(table.rows), setting.evaluator.chances(arithmetic), str(setting.selection)
        )
        game.chances.admit(depth)
        is_cubic = adversary.relays and adversary.level is None
        at_once = is_cubic and depth >= _DEEP and not isinstance(arithmetic, Exact)
        if at_once:
            all_relays, all_holders = all_payoffs(game)
        for level in track(adversary.levels(depth), "levels"):
            room, factor = depth - level, game.contest.factor(level)
            if at_once:  # Taken out, so that a million balls are not held twice.
                relays, holders = all_relays.pop(0), all_holders.pop(0)
            else:
                relays = [game.relay(level, k) for k in range(room if adversary.relays else 0)]
                holders = [game.holder(level, k) for k in range(room + 1)]
            for holder, payoffs in ((False, relays), (True, holders)):
                if adversary.includes(level, holder):
                    cells += [(level, k, holder, factor * each) for k, each in enumerate(payoffs)]
    return cells


def _known_payoffs(table: RewardTable, adversary: Adversary) -> Iterator[KnownPayoff]:
    scaled, first = ScaledRows(table), 0 if adversary.holders else 1
    for level in track(adversary.levels(table.depth), "outcomes"):
        room = table.depth - level
        for fakes in range(room + 1):
            span = slice(first, room - fakes + 1 if adversary.relays else 1)
            for hops, pay in enumerate(scaled.collected(level, fakes, span), start=first):
                yield KnownPayoff(level, fakes, hops, scaled.unscaled(pay))
