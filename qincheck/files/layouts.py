"""Which column has which role, if a given row is the header."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from qincheck.files.grid import INVISIBLE
from qincheck.files.vocabulary import columns_for, is_exact, other_names, squashed

NO_COLUMN = "none"


@dataclass(frozen=True)
class Layout:
    roles: tuple[str, ...]
    optional: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    """Roles that `--columns` may name, so that one flag serves several commands."""

    def given(self, columns: Sequence[tuple[str, str]]) -> dict[str, str]:
        """The part of `--columns` that concerns this layout."""
        named = dict(columns)
        if "tier" in self.roles and "level" in named and not named.keys() & {"tier", "hops"}:
            named["tier"] = named["level"]
        mine = (*self.roles, *self.optional, *self.unread)
        return {role: named[role] for role in mine if role in named}


@dataclass(frozen=True)
class Match:
    layout: Layout
    given: Mapping[str, str]
    candidates: Mapping[str, Sequence[int]]
    """For each role, the columns that could have it."""
    exact: bool
    """Whether the header has the layout's own words, such as `referrer,referee`."""
    other_names: Sequence[int] = ()

    @property
    def places(self) -> dict[str, int]:
        return {
            role: places[0]
            for role, places in self.candidates.items()
            if role not in self.layout.unread
        }


def match_header(row: Sequence[str], layout: Layout, given: Mapping[str, str]) -> Match | None:
    names = _names(tuple(row))
    candidates = {role: named_columns(row, column) for role, column in given.items()}
    for role in (*layout.optional, *layout.unread):
        if given.get(role) == NO_COLUMN and not candidates[role]:
            del candidates[role]
    if not all(candidates.values()):
        return None
    own = {role: [at for at in names if is_exact(role, names[at])] for role in layout.roles}
    agreed = (own[role] and set(candidates.get(role, ())) <= set(own[role]) for role in own)
    exact = len(own) > 1 and all(agreed)
    for role in (*layout.roles, *layout.optional):
        if role not in given:
            places = own[role] if exact and role in own else columns_for(role, names)
            taken = [others[0] for others in candidates.values() if len(others) == 1]
            if free := [place for place in places if place not in taken]:
                candidates[role] = free
            elif role in layout.roles:
                return None
    if exact or "referrer" not in candidates or "member" in given:
        return Match(layout, given, candidates, exact)
    others = set(other_names(candidates["member"][0], names))
    others -= {places[0] for places in candidates.values()}
    return Match(layout, given, candidates, exact, sorted(others))


@lru_cache(maxsize=4)
def _names(row: tuple[str, ...]) -> Mapping[int, str]:
    """By place. Every known header is a word, and most rows that are tried hold data."""
    return {at: name for at, cell in enumerate(row) if (name := squashed(cell)).isalpha()}


def named_columns(row: Sequence[str], column: str) -> list[int]:
    """The columns with this number from 1, or else with this header, spelt as nearly as can be."""
    if is_number(column) and int(column) <= len(row):
        return [int(column) - 1]
    for spelling in (str, str.casefold, squashed):
        wanted = spelling(column)
        places = [at for at, cell in enumerate(row) if spelling(cell.strip(INVISIBLE)) == wanted]
        # Squashing drops brackets and foreign letters, which may be all that tells two apart.
        if wanted and places and (spelling is not squashed or _is_plain(column)):
            return places
    return []


def _is_plain(column: str) -> bool:
    return column.isascii() and not set(column) & set("([")


def is_number(column: str) -> bool:
    return column.isascii() and column.isdigit() and len(column) < 6 and int(column) > 0
