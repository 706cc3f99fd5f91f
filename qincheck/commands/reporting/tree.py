"""An attack drawn as a tree, beside the honest one."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import Any

from matplotlib.figure import Figure

from qincheck.commands.reporting.charts import drawn_amount, image
from qincheck.model.attack import Attack
from qincheck.model.result import Counterexample
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import distinct_texts, short_text
from qincheck.render.story import attack_of

_FILLS = {"agent": "#cfe6f5", "fake": "#fbd9c0", "other": "#f0f0f0"}
_MOST_IN_A_ROW = 4


@dataclass
class _Node:
    label: str
    kind: str = "other"
    below: list[_Node] = field(default_factory=list)

    @property
    def height(self) -> int:
        return 1 + max((node.height for node in self.below), default=0)


def attack_picture(found: Counterexample, table: RewardTable, unit: str) -> str:
    attack = attack_of(found)
    trees = [_whole_tree(each, found, table, unit) for each in (attack.honest(), attack)]
    height = max(tree.height for tree in trees)
    figure = Figure(figsize=(4.6, 0.5 + 0.52 * height), layout="constrained")
    verb = "expects" if found.hops is None else "earns"
    titles = zip(
        ("honesty", "the attack"), distinct_texts(found.honest, found.deviating), strict=True
    )
    for axes, tree, (name, payoff) in zip(figure.subplots(1, 2), trees, titles, strict=True):
        axes.set(xlim=(-1, 1), ylim=(height - 0.5, -0.5))
        axes.set_title(
            f"{name} {verb} {drawn_amount(payoff, unit)}" if len(payoff) < 10 else name, fontsize=10
        )
        axes.axis("off")
        _draw(axes, tree, 0.2, 0)
    return image(figure)


def _whole_tree(attack: Attack, found: Counterexample, table: RewardTable, unit: str) -> _Node:
    """The attacks that `check` finds are rows of fakes. A long row is shortened."""
    hops = 0 if found.holder else found.hops
    row = []
    for offset in range(attack.fakes + 1):
        label = "fake" if offset else "agent"
        if hops is not None:
            reward = table[attack.level + offset, attack.fakes - offset + hops]
            label += f" gets {drawn_amount(short_text(reward, 4), unit)}"
        row.append(_Node(label, "fake" if offset else "agent"))
        if offset in attack.hosts and offset < attack.fakes:
            row[-1].below.append(_Node("recruit"))
    last = "answer" if found.holder else f"answer, {hops} down" if hops else "recruits"
    if len(row) > _MOST_IN_A_ROW + 1:
        hidden = row[2:-2]
        beside = [node for each in hidden for node in each.below][:1]
        row[2:-2] = [_Node(f"{len(hidden)} more fakes", "fake", beside)]
    above = [_Node("root")]
    if attack.level > 1:
        above.append(_Node("relay" if attack.level == 2 else f"{attack.level - 1} relays"))
    path = [*above, *row, _Node(last + "\n(only the best)" * attack.picks_best)]
    for upper, lower in itertools.pairwise(path):
        upper.below.insert(0, lower)
    return path[0]


def _draw(axes: Any, node: _Node, x: float, y: int) -> None:
    for place, child in enumerate(node.below):
        across = x - 0.9 * place
        axes.plot([x, across], [y, y + 1], color="#777777", linewidth=1, zorder=1)
        _draw(axes, child, across, y + 1)
    box = {"boxstyle": "round,pad=0.35", "facecolor": _FILLS[node.kind], "edgecolor": "#777777"}
    axes.text(x, y, node.label, ha="center", va="center", fontsize=9, bbox=box, zorder=2)
