"""Propagating the query through many random trees at once, one level at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.setting import Setting

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAX_NODES = 20_000_000
NOBODY = -1


@dataclass
class Level:
    """One entry for each node of this level that the query reached, in any tree."""

    tree: Ints
    parent: Ints
    holds: Flags
    identity: Ints
    """Which of the agent's identities it is, or NOBODY."""
    host: Ints
    """How far below the agent its nearest identity at or above this node stands, or NOBODY."""
    reports: Flags


@dataclass(frozen=True)
class Forest:
    levels: list[Level]
    """From the roots down."""
    weights: NDArray[np.float64]
    """How many nodes of each tree could have been the agent. One of them is."""


def grow(setting: Setting, attack: Attack | None, trees: int, rng: np.random.Generator) -> Forest:
    nobody, nothing = np.full(trees, NOBODY), np.zeros(trees, dtype=bool)
    levels = [Level(np.arange(trees), nobody, nothing, nobody, nobody, nothing)]
    weights = np.ones(trees) if attack is None else np.zeros(trees)
    settled, nodes = nothing.copy(), 0
    for depth in setting.levels:
        level = _recruit(setting, attack, levels[-1], settled, MAX_NODES - nodes, rng)
        nodes += len(level.tree)
        if attack and depth == attack.level:
            weights = _choose_agents(level, trees, rng)
        if attack and depth >= attack.level:
            _behave(attack, level, depth - attack.level)
        levels.append(level)
        # Nothing deeper can be selected, unless the agent might rather report it.
        if setting.selection == "sp" and (
            not attack or (depth >= attack.level and not attack.picks_best)
        ):
            settled[level.tree[level.reports]] = True
    return Forest(levels, weights)


def _recruit(
    setting: Setting,
    attack: Attack | None,
    above: Level,
    settled: Flags,
    room: int,
    rng: np.random.Generator,
) -> Level:
    sizes, chances = zip(*setting.tree.terms, strict=True)
    children = rng.choice(sizes, size=len(above.tree), p=list(map(float, chances)))
    asks = ~above.holds & ~settled[above.tree]
    parents, identities = [], []
    if attack:
        for identity in set(range(attack.fakes + 1)) - {attack.children}:
            children[above.identity == identity] = attack.hosts.count(identity)
        for fake, under in enumerate(attack.parents, start=1):
            parents.append(np.flatnonzero(asks & (above.identity == under)))
            identities.append(np.full(len(parents[-1]), fake))
    if (children * asks).sum() > room:
        raise InputError(
            f"the sampled trees pass {MAX_NODES:,} nodes; use a smaller depth or rarity"
        )
    real = np.repeat(np.arange(len(children)), children * asks)
    parent = np.concatenate([real, *parents])
    holds = rng.random(len(parent)) < float(setting.p)
    identity_of = np.concatenate([np.full(len(real), NOBODY), *identities])
    return Level(above.tree[parent], parent, holds, identity_of, above.host[parent], holds.copy())


def _choose_agents(level: Level, trees: int, rng: np.random.Generator) -> NDArray[np.float64]:
    level.identity[first_of_each(level.tree, rng.random(len(level.tree)))] = 0
    return np.bincount(level.tree, minlength=trees).astype(np.float64)


def _behave(attack: Attack, level: Level, offset: int) -> None:
    own = level.identity != NOBODY
    level.host[own] = offset
    level.holds[own] = np.isin(level.identity[own], sorted(attack.carriers))
    kept_back = (level.host != NOBODY) & np.isin(offset - level.host, sorted(attack.withheld))
    level.reports = level.holds & ~kept_back


def first_of_each(groups: Ints, keys: NDArray[np.float64]) -> Ints:
    """The index of the smallest key in each group."""
    order = np.lexsort((keys, groups))
    _, firsts = np.unique(groups[order], return_index=True)
    return order[firsts]
