"""The tree that a plan sees.

A tree is a view of a `Layout`, perhaps with one member replaced by several accounts. Members are
made when a plan first looks at them, so a plan costs what it reads and not what the tree holds.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeVar, cast, overload

from qincheck.model.member import Changed, members_of
from qincheck.model.member import Member as Member
from qincheck.model.plan_layout import Layout, bounded

Value = TypeVar("Value")


class Split(NamedTuple):
    """The accounts that take one member's place."""

    parents: tuple[int | None, ...]
    """An earlier account, or `None` for the member's own referrer."""
    stakes: tuple[Fraction, ...]
    hosts: tuple[int, ...]
    """The account under which each real recruit hangs, in the order of the file."""

    @property
    def fakes(self) -> int:
        return len(self.parents) - 1


class Tree:
    """A forest of members, as a plan sees it."""

    def __init__(self, layout: Layout, seat: int = -1, split: Split | None = None) -> None:
        self._layout, self._seat = layout, seat
        self._accounts: list[Changed] = []
        self._top: list[Changed | range] = [layout.roots]
        self._climbed = seat
        self._roots: tuple[Member, ...] = ()
        self._listed: list[Member] | None = None
        if split is not None:
            self._open_accounts(split)

    def __repr__(self) -> str:
        return f"<Tree of {len(self.members)} members>"

    @property
    def members(self) -> Sequence[Member]:
        """Everyone, in the order of the file, except that nobody comes before their referrer."""
        return _Members(self)

    @property
    def stake(self) -> Fraction:
        """The stake of all members."""
        layout = self._layout
        if not self._accounts:
            return layout.stake
        added = sum(each.ticks for each in self._accounts) - layout.ticks(layout.stakes[self._seat])
        return layout.stake + layout.amount(added) if added else layout.stake

    def fold(self, step: Callable[..., Value], *arguments: Hashable) -> Callable[[Member], Value]:
        """A value for each member, computed from the leaves up and without recursion.

        `step(stake, below, *arguments)` gets a member's stake and the list of its recruits'
        values. Define it outside the plan and let it read nothing else: then teams that an attack
        leaves alone are not computed again. A fraction of over 600 digits becomes `Approximate`.
        """
        layout = self._layout
        untouched = layout.folded(step, arguments)
        key = object()

        def value(member: Member) -> Value:
            if not isinstance(member, Changed):
                return untouched[member._seat]
            pending = [] if key in member.folds else [member]
            for each in pending:  # The list grows as we go.
                pending += [p for p in each.parts if isinstance(p, Changed) and key not in p.folds]
            for each in reversed(pending):
                below: list[object] = []
                for part in each.parts:
                    if isinstance(part, range):
                        below += untouched[part.start : part.stop]
                    else:
                        below.append(part.folds[key])
                layout.work += len(below)
                each.folds[key] = bounded(step(each.stake, below, *arguments))
            return cast(Value, member.folds[key])

        return value

    def _open_accounts(self, split: Split) -> None:
        layout, accounts = self._layout, self._accounts
        self._top, level = [], layout.levels[self._seat]
        for parent, stake in zip(split.parents, split.stakes, strict=True):
            depth = level if parent is None else accounts[parent].level + 1
            accounts.append(account := Changed(layout, -1, depth, stake))
            (self._top if parent is None else accounts[parent].parts).append(account)
        start = layout.recruits(self._seat).start
        for host, run in groupby(split.hosts):
            stop = start + len(list(run))
            accounts[host].parts.append(range(start, stop))
            start = stop
            layout.work += 1
        for account in reversed(accounts):
            account.add_up()

    def _climb(self, until: int = -1) -> None:
        """Remake the members above the accounts, up to the seat `until` or to the top."""
        layout = self._layout
        while (seat := self._climbed) != until:
            self._climbed = parent = layout.parents[seat]
            row = layout.roots if parent < 0 else layout.recruits(parent)
            around = (range(row.start, seat), *self._top, range(seat + 1, row.stop))
            self._top = [part for part in around if part]
            layout.work += 2
            if parent >= 0:
                above = Changed(layout, parent, layout.levels[parent], layout.stakes[parent])
                above.parts, self._top = self._top, [above]
                above.add_up()

    def _first_level(self) -> tuple[Member, ...]:
        if not self._roots:
            self._climb()
            self._roots = members_of(self._layout, self._top, 1)
        return self._roots

    def _everyone(self) -> list[Member]:
        layout = self._layout
        if self._listed is None:
            found = list(self._first_level())
            for member in found:  # The list grows as we go.
                found += member.recruits
            by_seat = {member._seat: member for member in found}
            self._listed = []
            for seat in layout.order:
                self._listed += self._accounts if seat == self._seat else (by_seat[seat],)
        return self._listed


class _Members(Sequence[Member]):
    """A plan that only counts the members never pays for listing them."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree

    def __len__(self) -> int:
        return self._tree._layout.size + max(len(self._tree._accounts) - 1, 0)

    def __iter__(self) -> Iterator[Member]:
        self._tree._layout.work += len(self)
        return iter(self._tree._everyone())

    @overload
    def __getitem__(self, index: int) -> Member: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Member]: ...
    def __getitem__(self, index: int | slice) -> Member | Sequence[Member]:
        return self._tree._everyone()[index]


def accounts_of(tree: Tree) -> Sequence[Member]:
    return tree._accounts


def member_above(tree: Tree, seat: int) -> Member:
    """The member in a seat above the accounts. Ask before a plan runs on the tree."""
    tree._climb(seat)
    (member,) = members_of(tree._layout, tree._top, 0)
    return member


def members_at(tree: Tree, seats: Iterable[int]) -> Iterator[Member]:
    """The very members that a plan finds in these seats of a tree without new accounts."""
    layout, known = tree._layout, dict(enumerate(tree._first_level()))
    for seat in seats:
        path = [seat]
        while path[-1] not in known:
            path.append(layout.parents[path[-1]])
        for above in reversed(path[1:]):
            known.update(zip(layout.recruits(above), known[above].recruits, strict=True))
        yield known[seat]
