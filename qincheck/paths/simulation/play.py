"""Reporting, selecting and paying on sampled trees, and the estimate that results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.paths.simulation.forest import NOBODY, Forest, Ints, first_of_each, grow
from qincheck.progress import track

_Z_95 = 1.959964
_NODES_PER_BATCH = 1_000_000
_MAX_TOTAL_NODES = 2_000_000_000
_LARGEST_REWARD = 10**100
_STEPS = 50


@dataclass(frozen=True)
class Sample:
    mean: float
    low: float
    high: float
    paid_trials: int


def play(
    table: RewardTable,
    setting: Setting,
    attack: Attack | None,
    trials: int,
    seed: Sequence[int],
    preference: Sequence[tuple[int, int]] = (),
) -> Sample:
    """An attack's payoff, or with no attack the root's cost, with a 95% confidence interval.

    An agent that picks reports by `preference`: (fakes above the answer, hops below them).
    """
    rng, by_path = np.random.default_rng(seed), _rewards_by_path(table)
    weights, pays, batch = [], [], 4
    for step in track(range(_STEPS), "simulating"):
        left = (step + 1) * trials // _STEPS - step * trials // _STEPS
        while left:
            forest = grow(setting, attack, min(batch, left), rng)
            if attack and attack.picks_best:
                _keep_the_best(forest, attack.level, preference, rng)
            length, host = _select(forest, setting.selection == "sp", rng)
            # The root pays the whole path; the agent collects from its level to its last identity.
            first, last = (attack.level, attack.level + host) if attack else (1, length)
            weights.append(forest.weights)
            pays.append(_paid(by_path, length, first, last))
            left -= len(length)
            size = sum(len(level.tree) for level in forest.levels) / len(length)
            batch = max(1, min(4 * batch, int(_NODES_PER_BATCH / size)))
            if len(length) > 4 and size * trials > _MAX_TOTAL_NODES:
                raise InputError(f"each tree has about {size:,.0f} nodes; use fewer --trials")
    return _estimate(np.concatenate(weights), np.concatenate(pays))


def _rewards_by_path(table: RewardTable) -> NDArray[np.float64]:
    by_path = np.zeros((table.depth + 1, table.depth + 1))
    for level, hops, reward in table.cells():
        if reward > _LARGEST_REWARD:
            raise InputError("rewards above 1e100 cannot be simulated; use a smaller depth")
        by_path[level + hops, level] = reward
    return by_path


def _keep_the_best(
    forest: Forest, agent: int, preference: Sequence[tuple[int, int]], rng: np.random.Generator
) -> None:
    ranks = np.full((len(forest.levels),) * 2, float(len(preference)))
    for rank, (fakes, hops) in enumerate(preference):
        ranks[fakes, hops] = rank
    best, keyed = np.full(len(forest.weights), np.inf), []
    for offset, level in enumerate(forest.levels[agent:]):
        own = np.flatnonzero(level.reports & (level.host != NOBODY))
        keys = ranks[level.host[own], offset - level.host[own]] + rng.random(len(own))
        np.minimum.at(best, level.tree[own], keys)
        keyed.append((level, own, keys))
    for level, own, keys in keyed:
        level.reports[own] = keys == best[level.tree[own]]


def _select(forest: Forest, shortest: bool, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """For each tree, the selected answer's level (0 for none) and its host."""
    parent = length = host = np.zeros(0, dtype=np.int64)
    for depth, level in reversed(list(enumerate(forest.levels))):
        chosen = first_of_each(parent, rng.random(len(parent)) + shortest * length)
        lengths, hosts = (
            np.where(level.reports, depth, 0),
            np.where(level.reports, level.host, NOBODY),
        )
        lengths[parent[chosen]], hosts[parent[chosen]] = length[chosen], host[chosen]
        heard = lengths > 0
        parent, length, host = level.parent[heard], lengths[heard], hosts[heard]
    return lengths, hosts


def _paid(
    by_path: NDArray[np.float64], length: Ints, first: int, last: Ints
) -> NDArray[np.float64]:
    total = np.zeros(len(length))
    for level in range(first, int(last.max()) + 1):
        total += np.where(level <= last, by_path[length, level], 0)
    return total


def _estimate(weights: NDArray[np.float64], pays: NDArray[np.float64]) -> Sample:
    """A ratio of two means, with the delta method's standard error."""
    if not weights.any():
        raise InputError("the query never reached that level; use more --trials or a lower level")
    mean = float(weights @ pays / weights.sum())
    error = float(np.linalg.norm(weights * (pays - mean)) / weights.sum())
    return Sample(mean, mean - _Z_95 * error, mean + _Z_95 * error, int(np.count_nonzero(pays)))
