"""A member's accounts as boxes and lines. The template draws them, so ids stay text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from qincheck.numeric.quantity import short_text
from qincheck.plans.results import Account, PlanAttack
from qincheck.render.layout import counted
from qincheck.render.plan_story import name

_WIDTH, _GAP, _LINE, _DROP = 112, 10, 15, 18
_LONGEST_NAME = 16
_DEEPEST = 7


class Box(NamedTuple):
    x: float
    y: float
    width: int
    height: int
    kind: str
    lines: tuple[str, ...]
    hangs_from: tuple[float, float] | None


class Picture(NamedTuple):
    width: float
    height: float
    boxes: list[Box]


class _Node(NamedTuple):
    kind: str
    lines: tuple[str, ...]
    below: tuple[_Node, ...] = ()
    accounts: int = 1
    """How many it stands for, with those below it."""

    @property
    def leaves(self) -> int:
        return sum(node.leaves for node in self.below) or 1


def honest_picture(found: PlanAttack) -> Picture:
    recruits = tuple(each for account in found.accounts for each in account.recruits)
    return _picture(found, [Account(None, found.stake, recruits)])


def attack_picture(found: PlanAttack) -> Picture:
    return _picture(found, found.accounts)


def _picture(found: PlanAttack, accounts: Sequence[Account]) -> Picture:
    def below(parent: int | None, depth: int) -> tuple[_Node, ...]:
        """Equal branches are drawn once, with their number."""
        places = (at for at, account in enumerate(accounts) if account.parent == parent)
        nodes = Counter(node(at, depth) for at in places)
        return tuple(
            each._replace(
                lines=(f"{count} × {each.lines[0]}", *each.lines[1:]),
                accounts=count * each.accounts,
            )
            if count > 1
            else each
            for each, count in nodes.items()
        )

    def node(at: int, depth: int) -> _Node:
        account, under = accounts[at], below(at, depth + 1)
        hidden = sum(each.accounts for each in under)
        if depth == _DEEPEST and hidden > 1:
            under = (_Node("fake", (f"{hidden} more fakes",), accounts=hidden),)
        lines = ["fake" if at else _short(found.member), f"stake {short_text(account.stake, 4)}"]
        lines += [counted(len(account.recruits), "recruit")] * bool(account.recruits)
        return _Node("fake" if at else "member", tuple(lines), under, 1 + hidden)

    top = "no referrer" if found.referrer is None else _short(found.referrer)
    root = _Node("other", (top,), below(None, 1))
    boxes = _placed(root, 1, 1, None)
    return Picture(root.leaves * (_WIDTH + _GAP), max(b.y + b.height for b in boxes) + 2, boxes)


def _placed(node: _Node, left: float, y: float, parent: tuple[float, float] | None) -> list[Box]:
    x, height = left + (node.leaves * (_WIDTH + _GAP) - _GAP) / 2, 9 + _LINE * len(node.lines)
    boxes = [Box(x, y, _WIDTH, height, node.kind, node.lines, parent)]
    for each in node.below:
        boxes += _placed(each, left, y + height + _DROP, (x, y + height))
        left += each.leaves * (_WIDTH + _GAP)
    return boxes


def _short(member: str) -> str:
    text = name(member)
    if len(text) > _LONGEST_NAME:
        return f"{text[:7]}…{text[-6:]}"
    return f"member {text}" if len(text) <= 8 else text
