"""The amounts with which a plan compares stakes, as in `recruit.stake >= 50`.

Bisection finds a threshold only where it changes a reward by itself. A bonus for five recruits who
each spend 50 shows no jump until all five are there, so we also watch the plan compare.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from qincheck.errors import InputError, PluginError
from qincheck.model.forest import Forest
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Tree, members_at
from qincheck.plans.running import Runner

_MOST = 6
_CENT = Fraction(1, 100)
_REFERRERS = (None, 0, *[1] * 30, 2, 32)
"""A wide team with a short chain below, so that conditions on counts let the next be reached."""


def cutoffs(runner: Runner, largest: Fraction) -> tuple[Fraction, ...]:
    """Those that stakes of up to `largest` can reach, smallest first. They are only hints."""
    seen = Counter[Fraction]()
    runner, kind = Runner(runner.source, runner.params), _noting(seen)
    # Sevenths tell what the plan computes from these stakes from the round sums that it names.
    for stake in (largest + Fraction(1, 7), _CENT / 7):
        size = len(_REFERRERS)
        tree = Tree(Layout(Forest(("",) * size, _REFERRERS, (stake,) * size)).with_numbers(kind))
        # This is not the user's tree, so the plan owes it no answer.
        with suppress(InputError, PluginError):
            reward = runner.prepare(tree)
            for member in members_at(tree, range(3)):
                runner.pay(reward, member)
    usable = (each for each, _ in seen.most_common() if 0 < each <= largest)
    return tuple(sorted(list(usable)[:_MOST]))


def _noting(seen: Counter[Fraction]) -> type[Fraction]:
    def noted(compare: Callable[[Any, Any], bool], must_pass: bool) -> Callable[..., bool]:
        def method(self: Fraction, other: object) -> bool:
            amount = other
            if isinstance(other, float) and math.isfinite(other):
                amount = Fraction(str(other))
            if isinstance(amount, int | Fraction) and not amount % _CENT:
                seen.update([Fraction(amount), amount + _CENT][: 1 + must_pass])
            return compare(self, other)

        return method

    class Noting(Fraction):
        __slots__ = ()
        __ge__, __lt__ = noted(Fraction.__ge__, False), noted(Fraction.__lt__, False)
        __gt__, __le__ = noted(Fraction.__gt__, True), noted(Fraction.__le__, True)

    return Noting
