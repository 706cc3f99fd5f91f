"""What a reassuring verdict leaves out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from qincheck.errors import InputError, PluginError
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.progress import progress_shown
from qincheck.registry.sources import Source

OUTSIDE_THE_MODEL = (
    "Siblings and divided stakes are outside this model; to cover them, check a plan with --tree."
)
NO_RECRUITER_IS_PAID = (
    "No recruiter is paid anything. A list of tiers starts with tier 0, the holder or buyer; "
    "if yours starts with the recruiter, put a 0 before it."
)

_DEEPEST_LOOK = 60
_LEVELS_AHEAD = 10


def is_about_fakes(property: str) -> bool:
    return property.startswith("sybil-proof")


def unpaid_tiers(name: str, depth: int, tiers: int) -> str:
    return (
        f"At depth {depth} no path is long enough to pay tier {depth} or above; "
        f"use a depth of {tiers} or more to cover all of {name}."
    )


def caveats(source: Source, params: Mapping[str, object], table: RewardTable) -> Iterator[str]:
    """For a table that resists fakes: the ways in which that may mean less than it seems."""
    depth, deeper = table.depth, _deeper(source, params, table)
    tiers = source.tiers or _tiers_paid(deeper)
    if depth == 1:
        yield "At depth 1 no fake fits below anyone, so no attack was possible; raise --depth."
    if tiers <= 1 < deeper.depth:
        yield NO_RECRUITER_IS_PAID
    elif source.tiers or source.mechanism.depth:
        pass  # A schedule has its note whatever the verdict, and a table has no other depth.
    elif tiers == deeper.depth:
        yield (
            f"At depth {depth} no path is long enough to pay anyone {depth} or more hops above "
            "an answer; `qincheck prove` covers every depth."
        )
    elif depth < tiers:
        yield unpaid_tiers(source.text, depth, tiers)
    yield OUTSIDE_THE_MODEL


def _deeper(source: Source, params: Mapping[str, object], table: RewardTable) -> RewardTable:
    """The same rule with more levels, where that is cheap: it is small, and needs no tree."""
    if table.depth <= _DEEPEST_LOOK and not source.mechanism.depth:
        with suppress(InputError, PluginError), progress_shown(False):
            return source.mechanism.table(Setting(depth=table.depth + _LEVELS_AHEAD), params)
    return table


def _tiers_paid(table: RewardTable) -> int:
    for hops in reversed(range(table.depth)):
        if any(row[hops] for row in table.rows[: table.depth - hops]):
            return hops + 1
    return 0
