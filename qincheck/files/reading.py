"""What a user can say about a file whose headers do not say it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from qincheck.errors import InputError, quoted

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
    if not isinstance(given, str):
        return tuple((role, str(column)) for role, column in (given or {}).items())
    pairs = [part.partition("=") for part in given.split(",")]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"columns {quoted(given)} is malformed; write member=ID,referrer=BY")
    return tuple((role.strip(), column.strip()) for role, _, column in pairs)


def _words(given: Words) -> tuple[str, ...]:
    if isinstance(given, str | int):
        return (str(given),)
    return tuple(map(str, given or ()))
