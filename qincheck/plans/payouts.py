"""`rewards` for plans."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from qincheck.errors import InputError
from qincheck.model.shown import Shown
from qincheck.model.tree import Tree, members_at
from qincheck.numeric.approximate import Unsettled
from qincheck.numeric.quantity import Quantity
from qincheck.plans import floats
from qincheck.plans.running import Runner, total_of
from qincheck.plans.trees import TreeLike, TreeSource
from qincheck.plans.verdicts import Instance, Values, instantiate
from qincheck.progress import track
from qincheck.registry.plans import PlanLike, PlanSource


class MemberPaid(NamedTuple):
    member: str
    reward: Quantity


class LevelPaid(NamedTuple):
    level: int
    members: int
    paid: Quantity


@dataclass(frozen=True, kw_only=True, repr=False)
class Payouts(Shown):
    """What a plan pays on one tree."""

    _wording = "plan_payouts:payouts"

    plan: str
    params: Mapping[str, Any] = field(hash=False)
    rewards: Mapping[str, Quantity] = field(hash=False)
    """By member, in the order of the file."""
    total: Quantity
    stake: Fraction
    by_level: tuple[LevelPaid, ...]
    notes: tuple[str, ...] = ()

    @property
    def rows(self) -> list[MemberPaid]:
        """`pandas.DataFrame(payouts.rows)` names the columns."""
        return [MemberPaid(*pair) for pair in self.rewards.items()]

    def _brief(self) -> str:
        return str(self._renderer("brief")(self))


def rewards(
    plan: PlanLike | PlanSource,
    tree: TreeLike | TreeSource,
    *,
    params: Values = None,
) -> Payouts:
    """What the plan, with these `params`, pays each member of the tree, each level, and in all."""
    return payouts_of(instantiate(plan, tree, params))


def payouts_of(instance: Instance) -> Payouts:
    layout, runner = instance.layout, Runner(instance.source, instance.params)
    tree, seats = Tree(layout), range(layout.size)
    try:
        reward = runner.prepare(tree)
        members = track(members_at(tree, seats), "rewards", layout.size)
        paid = [runner.pay(reward, member) for member in members]
    except Unsettled as error:
        raise InputError(
            f"{instance.source.text} compares irrational numbers that are too close to tell apart "
            f"({error}); compare the fractions that they come from"
        ) from None
    if runner.floats:
        paid = list(map(floats.tidy, paid))
    levels = (
        (level, [paid[seat] for seat in run])
        for level, run in groupby(seats, layout.levels.__getitem__)
    )
    return Payouts(
        plan=instance.source.text,
        params=instance.params,
        rewards=dict(zip(layout.forest.ids, map(paid.__getitem__, layout.seats), strict=True)),
        total=total_of(paid),
        stake=layout.stake,
        by_level=tuple(LevelPaid(level, len(row), total_of(row)) for level, row in levels),
        notes=(*instance.notes, *(floats.NOTE,) * runner.floats),
    )
