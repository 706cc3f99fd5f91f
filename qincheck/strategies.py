"""Hypothesis strategies for your own tests. `search` draws from the same ones."""

from qincheck.paths.strategies import attacks, depths, offspring, rarities, settings, tables
from qincheck.plans.strategies import plan_attacks, trees
from qincheck.searching.draws import numbers

__all__ = [
    "attacks",
    "depths",
    "numbers",
    "offspring",
    "plan_attacks",
    "rarities",
    "settings",
    "tables",
    "trees",
]
