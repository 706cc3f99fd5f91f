"""Small tables from all over a theorem's scope, to compare with its definition."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import product

from qincheck.errors import InputError
from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.numeric.ranges import Range
from qincheck.progress import progress_shown

Sample = tuple[RewardTable, Setting, Mapping[str, Fraction]]

# Offspring, rarity and depth.
_CHAINS = (("chain", 7, 1), ("chain", "11/10", 4), ("chain", 1000, 3), ("chain", 10**9, 2))
_TREES = (("1/4,1/4,1/2", 1000, 4), ("0,1/2,0,1/2", "11/10", 3), ("1/2,0,0,0,0,1/2", 7, 2))


def samples(
    mechanism: Mechanism, selection: str, offspring: str, spans: Mapping[str, Range]
) -> Iterator[Sample]:
    """At both ends of the ranges. Where the mechanism refuses the setting there is none."""
    low = {name: span.low for name, span in spans.items()}
    high = {
        name: (s.low + 99 * s.high) / 100 if s.open_high else s.high for name, s in spans.items()
    }
    worlds = _CHAINS if offspring == "chain" else (*_CHAINS, *_TREES)
    for (tree, rarity, depth), params in product(worlds, [low] if low == high else [low, high]):
        table = None
        with suppress(InputError), progress_shown(False):
            setting = mechanism.complete(Setting(tree, rarity, mechanism.depth or depth, selection))
            table = mechanism.table(setting, mechanism.bind(params))
        if table is not None:
            yield table, setting, params
