"""Figures computed elsewhere; tests/data/README.md says where."""

import json
from fractions import Fraction
from pathlib import Path

from qincheck import RewardTable, Setting

_DATA = Path(__file__).parent.parent / "data"
STORM = json.loads((_DATA / "storm.json").read_text())
PROTOTYPE = json.loads((_DATA / "prototype.json").read_text())

TREE = "--offspring 1/4,1/4,1/2 --rarity 10"


def setting_of(case, selection=None):
    return Setting(case["offspring"], case["rarity"], case["depth"], selection)


def table_of(reward, depth):
    return RewardTable(
        tuple(
            tuple(Fraction(reward(level, hops)) for hops in range(depth - level + 1))
            for level in range(1, depth + 1)
        )
    )


def changed(table, cell, by):
    return table_of(lambda *at: table[at] + (by if at == cell else 0), table.depth)
