"""Split contracts in equilibrium: our derivation for the game of Cebrian et al.

The holder receives the investment, each agent on the path bears a unit cost, and each hands a share
up. ρ_i is the largest share at which the question still travels i more levels. An agent that asks
ρ_i of its recruits expects A_i = Σ_j λ_j ρ_i … ρ_{i-j+1} of the investment.

In that game an agent takes an answer's chance of being selected to be the same at every depth. In
qincheck's model that is so only where no node has two children; with rivals, a share need not be a
best reply.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import accumulate
from operator import mul
from typing import Any

import qincheck

# The shares' fractions double in length with each level, even on a chain.
_EXACT_BITS = 2000


def split_equilibrium(
    setting: qincheck.Setting, investment: Any = Fraction(100)
) -> Callable[[int, int], Any]:
    """Each share is a best reply for an agent that ignores its rivals in other branches."""
    if investment <= 1:
        raise qincheck.OutOfScope(
            f"an investment of {investment} does not cover the holder's unit cost; use more than 1"
        )
    # Rewards are exact while they are short, and else rounded at 20 digits.
    kept, passed = _exact(setting, investment) or _rounded(setting, investment)
    return lambda level, hops: kept[level - 1] * passed[level + hops - 1]


class _Shares:
    """ρ_1, ρ_2, …, in fractions or in balls."""

    def __init__(self, investment: Any, first_answer: Callable[[int], Any]) -> None:
        self._first_answer = first_answer
        self._returns = [investment]
        self._handed: list[Any] = []
        self._expected: Any = 0

    def extra_return(self, reach: int) -> Any:
        """What the last level of this reach brings in, for each unit of cost that it adds."""
        while len(self._returns) <= reach:
            level = len(self._returns)
            share = self.share(level)
            self._handed = [share * part for part in (1, *self._handed)]
            expected = sum(self._first_answer(j) * part for j, part in enumerate(self._handed, 1))
            extra = (expected - self._expected) / self._first_answer(level)
            self._returns.append(self._returns[0] * extra)
            self._expected = expected
        return self._returns[reach]

    def share(self, levels: int) -> Any:
        return 1 - 1 / self.extra_return(levels - 1)

    def margins(self, reach: int) -> tuple[Any, Any]:
        """Both are positive just when A rises and 0 < ρ_{reach+1} < ρ_reach."""
        extra = self.extra_return(reach)
        return extra - 1, self.extra_return(reach - 1) - extra

    def factors(self, depth: int) -> tuple[list[Any], list[Any]]:
        """Two lists by level: a reward is the agent's entry times the holder's."""
        reaches = range(depth - 1, -1, -1)
        passed = list(accumulate((self.share(reach + 1) for reach in reaches), mul))
        kept = [self._returns[0] / self.extra_return(reach) for reach in reaches]
        return [part / above for part, above in zip(kept, passed, strict=True)], passed


def _exact(setting: qincheck.Setting, investment: Any) -> tuple[list[Any], list[Any]] | None:
    shares = _Shares(Fraction(investment), cache(setting.first_answer))
    for reach in setting.levels[:-1]:
        if not (_is_short(setting.first_answer(reach)) and _is_short(shares.share(reach))):
            return None
        if min(shares.margins(reach)) <= 0:
            raise _no_equilibrium(investment, reach)
    return shares.factors(len(setting.levels))


def _is_short(value: object) -> bool:
    return isinstance(value, Fraction) and value.denominator.bit_length() <= _EXACT_BITS


def _rounded(setting: qincheck.Setting, investment: Any) -> tuple[list[Any], list[Any]]:
    """The true equilibrium's factors, each rounded once, so that no error builds up."""

    @cache
    def shares(chances: qincheck.Chances) -> _Shares:
        return _Shares(chances.number(investment), chances.first_answer)

    @cache
    def factors(chances: qincheck.Chances) -> tuple[list[Any], list[Any]]:
        return shares(chances).factors(len(setting.levels))

    def margin(reach: int, which: int) -> Fraction:
        return setting.round_up(lambda chances: shares(chances).margins(reach)[which], digits=1)

    def factor(which: int, level: int) -> Fraction:
        return setting.round_up(lambda chances: factors(chances)[which][level - 1])

    for reach in qincheck.track(setting.levels[:-1], "split-equilibrium"):
        if margin(reach, 0) <= 0 or margin(reach, 1) <= 0:
            raise _no_equilibrium(investment, reach)
    kept, passed = ([factor(which, level) for level in setting.levels] for which in (0, 1))
    return kept, passed


def _no_equilibrium(investment: Any, reach: int) -> qincheck.OutOfScope:
    return qincheck.OutOfScope(
        f"with an investment of {investment} this equilibrium exists only down to level {reach}; "
        f"use --depth {reach} or another investment"
    )


MECHANISM = qincheck.Mechanism(
    "split-equilibrium", split_equilibrium, ranges={"investment": "2..10000"}
)
