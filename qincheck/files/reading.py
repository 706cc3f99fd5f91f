"""What a user can say about a file whose headers do not say it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from qincheck.errors import InputError, quoted, unknown

ROLES = ("member", "referrer", "stake", "children", "count", "tier", "level", "hops", "reward")

File = TypeVar("File")
Content = TypeVar("Content")
Columns = str | Mapping[str, str | int] | None
Words = str | int | Iterable[str | int] | None


@dataclass(frozen=True)
class Reading:
    """One value serves every file of a command; each file takes the parts that concern it."""

    columns: tuple[tuple[str, str], ...] = ()
    """Each role with its column's header, or its number from 1."""
    roots: tuple[str, ...] = ()
    cut_bad_links: bool = False
    sheets: tuple[str, ...] = ()

    @property
    def flags(self) -> tuple[str, ...]:
        """The same for a command line."""
        columns = ",".join(f"{role}={column}" for role, column in self.columns)
        return (
            *([f"--columns={columns}"] if columns else []),
            *(f"--root={mark}" for mark in self.roots),
            *(["--cut-bad-links"] if self.cut_bad_links else []),
            *(f"--sheet={title}" for title in self.sheets),
        )


AS_IT_COMES = Reading()


def parse_reading(
    columns: Columns = None, root: Words = None, cut_bad_links: bool = False, sheet: Words = None
) -> Reading:
    return Reading(_columns(columns), _words(root), bool(cut_bad_links), _words(sheet))


def _columns(given: Columns) -> tuple[tuple[str, str], ...]:
    columns: dict[str, str] = {}
    for word, column in _pairs(given):
        role = word.strip().lower().replace("referee", "member")
        if role not in ROLES:
            raise unknown("role in --columns", word.strip(), ROLES)
        if role in columns:
            raise InputError(f"--columns gives the {role} twice; keep one")
        if column.strip() in ("", "0"):
            raise InputError(
                f"--columns gives no column for the {role}; give a header, or a number from 1"
            )
        columns[role] = column.strip()
    return tuple(columns.items())


def _pairs(given: Columns) -> list[tuple[str, str]]:
    if given is None or isinstance(given, Mapping):
        return [(str(role), str(column)) for role, column in (given or {}).items()]
    # A header may hold a comma, so only one before `role=` separates.
    parts = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", str(given))]
    if not isinstance(given, str) or not all(equals for _, equals, _ in parts):
        raise InputError(f"columns {quoted(given)} is malformed; write member=ID,referrer=BY")
    return [(role, column) for role, _, column in parts]


def _words(given: Words) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(map(str, given))
    return () if given is None else (str(given),)


@dataclass
class _Ledger:
    wanted: dict[str, str] = field(default_factory=dict)
    """Each flag, with what to say if no file takes it."""
    taken: set[str] = field(default_factory=set)


_ledger: ContextVar[_Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def all_heeded(reading: Reading, last: bool = False) -> Iterator[None]:
    """Read a command's files inside this. It ends in an error if a flag concerned none of them.

    One inside another leaves the verdict to the outer, which may read more files, unless
    `last` says that none follow.
    """
    outer = _ledger.get()
    ledger = outer or _Ledger()
    for flag, needs in _needs(reading):
        ledger.wanted.setdefault(flag, f"{flag} concerns no file here, as it is for {needs}")
    token = _ledger.set(ledger)
    try:
        yield
    finally:
        _ledger.reset(token)
    for flag, problem in ledger.wanted.items():
        if (last or outer is None) and flag not in ledger.taken:
            raise InputError(problem)


def read_and_narrow(
    read: Callable[[File, Reading], Content], file: File, reading: Reading
) -> tuple[Content, Reading]:
    """What `read` gives, and the part of `reading` that the file took.

    A command that names this file but not the others must carry only that part.
    """
    outer = _ledger.get() or _Ledger()
    own = _Ledger(outer.wanted)
    token = _ledger.set(own)
    try:
        content = read(file, reading)
    finally:
        _ledger.reset(token)
    outer.taken |= own.taken
    return content, Reading(
        tuple(pair for pair in reading.columns if f"--columns {pair[0]}" in own.taken),
        tuple(mark for mark in reading.roots if f"--root {mark!r}" in own.taken),
        "--cut-bad-links" in own.taken and reading.cut_bad_links,
        tuple(title for title in reading.sheets if f"--sheet {title!r}" in own.taken),
    )


def _needs(reading: Reading) -> Iterator[tuple[str, str]]:
    links = "a list of members and referrers; leave it out"
    for role, _ in reading.columns:
        yield f"--columns {role}", "another kind of file; leave it out"
    for mark in reading.roots:
        yield f"--root {mark!r}", links
    for title in reading.sheets:
        yield f"--sheet {title!r}", "a workbook; leave it out"
    if reading.cut_bad_links:
        yield "--cut-bad-links", links


def heed(flag: str) -> None:
    """Record that a file took this flag."""
    if ledger := _ledger.get():
        ledger.taken.add(flag)


def pass_over(flag: str, problem: str) -> None:
    """Record why a file could not take this flag, in case no other does."""
    if (ledger := _ledger.get()) and flag in ledger.wanted:
        ledger.wanted[flag] = problem
