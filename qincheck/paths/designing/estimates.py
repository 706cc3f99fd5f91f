"""Payoffs in doubles, for all the settings of a grid at once.

They only choose the few attacks that are worth valuing in balls. Nothing in a payoff cancels, so
each is within a share `ERROR` of the truth, or else within `SPECK`. Relays under a random walk
are not covered.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from qincheck.model.table import RewardTable
from qincheck.numeric.arithmetic import Number

if TYPE_CHECKING:
    from qincheck.paths.designing.grid import Point

Doubles = NDArray[np.float64]

ERROR = 1e-11
SPECK = 1e-200
_HUGE = 10**100
_FEW_GAPS = 10


class Pay:
    """What chains of fakes collect, built from the deepest level up."""

    def __init__(self, like: RewardTable) -> None:
        self.unit = max(reward for _, _, reward in like.cells()) or Fraction(1)
        self._below = np.zeros((0, 0))

    def double(self, amount: Fraction) -> float:
        """Only zero becomes zero."""
        if not amount:
            return 0.0
        top = amount.numerator * self.unit.denominator
        bottom = amount.denominator * self.unit.numerator
        return max(top / bottom, 1e-300) if top < bottom * _HUGE else np.inf

    def of(self, row: Sequence[Fraction]) -> Doubles:
        """[fakes, hops below the last], for a level with this row above those that are kept."""
        collected = _shifted(np.array([self.double(reward) for reward in row]))
        collected[1:, :-1] += self._below
        return collected

    def keep(self, row: Sequence[Fraction]) -> Doubles:
        self._below = self.of(row)
        return self._below


class Estimates:
    """A holder's payoffs are in units of `win(level, 0)`, and a relay's of `win(level, 1)`."""

    def __init__(self, points: Sequence[Point]) -> None:
        self._points = points
        depth = points[0].contest.depth
        most = max(len(point.sizes) for point in points)
        # Settings with fewer family sizes repeat their last.
        sizes = [[*point.sizes, *point.sizes[-1:] * (most - len(point.sizes))] for point in points]
        self.sizes = np.array(sizes)
        self.first = np.array(
            [
                [_doubles(point.contest.first_hops(depth, size)) for size in own]
                for point, own in zip(points, sizes, strict=True)
            ]
        )
        """[setting, family size, hops - 1]: the chance that the first answer lies there."""
        self.races = np.array([point.contest.races for point in points])
        """By setting. Where no node has two children, a relay never has answers to pick from."""
        self._p = _doubles(point.setting.p for point in points)
        self._counts = sorted({n for p in points for n, _ in p.setting.tree.terms if n})
        terms = [dict(point.setting.tree.terms) for point in points]
        self._chances = np.array([_doubles(own.get(n, 0) for n in self._counts) for own in terms])
        self._wins: dict[tuple[int, int], Doubles] = {}

    def wins(self, level: int, least: int) -> Doubles:
        """[setting, hops - least]: the chance of being selected, against that at `least` hops."""
        if (level, least) not in self._wins:
            rows = (point.contest.wins(level)[least:] for point in self._points)
            self._wins[level, least] = np.array([_doubles(w / row[0] for w in row) for row in rows])
        return self._wins[level, least]

    def fakes(self, level: int, least: int, cost: Number) -> Doubles:
        """[setting, fakes]: what the fakes cost a holder (`least` is 0) or a relay (1)."""
        counts = np.arange(self._points[0].contest.depth - level + 1 - least)
        if cost == 0:
            return np.zeros((len(self._points), len(counts)))
        contests = (point.contest for point in self._points)
        each = _doubles(cost / (c.factor(level) * c.win(level, least)) for c in contests)
        return np.outer(np.minimum(each, float(_HUGE)), counts.astype(float))

    def holders(self, level: int, pay: Doubles) -> Doubles:
        """[setting, fakes]."""
        return self.wins(level, 0) * pay[:, 0]

    def values(self, level: int, pay: Doubles) -> Doubles:
        """[setting, fakes, hops - 1]: what an answer from there is worth to a relay."""
        return _shifted(self.wins(level, 1)) * pay[:-1, 1:]

    def relays(self, values: Doubles) -> Doubles:
        """[setting, family size, fakes], for a relay that reports everything."""
        return _product("pzs,pks->pzk", self.first[:, :, : values.shape[2]], values)

    def best_relays(self, values: Doubles, enough: Doubles) -> Doubles:
        """`relays` with the best withholding, wherever fakes may then earn over `enough`."""
        payoffs = self.relays(values)
        if self._counts == [1]:
            return payoffs
        # The best answer heard is worth at most the best from the first one heard downwards.
        ceilings = self.relays(np.maximum.accumulate(values[..., ::-1], axis=2)[..., ::-1])
        matters = (ceilings > enough) & (ceilings > payoffs * (1 + ERROR / 2))
        matters[..., 0] = False  # Without fakes, the order of the values alone decides.
        points, fakes = np.nonzero(matters.any(axis=1))
        if len(points):
            payoffs[points, :, fakes] = self._expected_best(points, values[points, fakes])
        return payoffs

    def _expected_best(self, points: NDArray[np.intp], values: Doubles) -> Doubles:
        """[case, family size]. It carries the chance of an answer, which keeps its digits."""
        values = values[:, : np.flatnonzero(values.any(axis=0))[-1] + 1]
        order = np.argsort(-values, axis=1)
        ranks, counts = np.argsort(order, axis=1), np.arange(values.shape[1])
        p, chances = self._p[points, None], self._chances[points]
        # [case, n]: the chance that a child, or any child, has one of the n + 1 best answers.
        child = family = np.zeros(values.shape)
        for hops in counts[::-1]:
            child = p * (ranks[:, hops, None] <= counts) + (1 - p) * family
            family = self._any_child(chances, child)
        heard = family[:, None]
        if self.sizes.any():
            heard = _any_of(self.sizes[points, :, None], child[:, None])
        drops = -np.diff(np.take_along_axis(values, order, axis=1), axis=1, append=0)
        return _product("czn,cn->cz", heard, drops)

    def _any_child(self, chances: Doubles, child: Doubles) -> Doubles:
        """From the chance that one child has an answer to that for a family of unknown size."""
        if self._counts[-1] > len(self._counts) + _FEW_GAPS:
            each = _any_of(np.array(self._counts)[:, None], child[:, None])
            return _product("cj,cjn->cn", chances, each)
        dense = np.zeros((self._counts[-1] + 1, len(child), 1))
        dense[self._counts] = chances.T[..., None]
        # By Horner's rule: child j is the first to have one, if there are j or more.
        silent, family = 1 - child, np.zeros(child.shape)
        for at_least in np.cumsum(dense[:0:-1], axis=0):
            family *= silent
            family += at_least
        return family * child


def _any_of(count: np.ndarray, chance: Doubles) -> Doubles:
    return np.asarray(-np.expm1(count * np.log1p(-chance.clip(max=1))))


def _product(axes: str, one: Doubles, other: Doubles) -> Doubles:
    return np.asarray(np.einsum(axes, one, other))


def _doubles(numbers: Iterable[Number]) -> Doubles:
    return np.array([float(number) for number in numbers])


def _shifted(rows: Doubles) -> Doubles:
    """[..., k, s] is `rows[..., k + s]`, and 0 past the end."""
    places = np.arange(rows.shape[-1])
    return np.concatenate((rows, np.zeros(rows.shape)), axis=-1)[..., places[:, None] + places]
