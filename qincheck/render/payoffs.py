"""Listings of payoffs, in words and as JSON values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, zip_longest
from operator import attrgetter
from typing import Any

from qincheck.model.adversary import EVERYONE
from qincheck.numeric.quantity import Quantity, exact_text, short_text
from qincheck.paths.earnings.payoffs import MOST_KNOWN_OUTCOMES, KnownPayoff, Payoffs
from qincheck.progress import track
from qincheck.render.data import setting_data
from qincheck.render.layout import columns, note_lines, paragraphs

# Beside the expected payoffs, which are far fewer, unless the attacker has been chosen.
_UNASKED_OUTCOMES = 50_000
_WIDEST_GRID = 12
_LONGEST_DRAWN = 2000
_EX_POST = "Ex post: what the agent and its fakes collect, by the answer's hops below the last."

Number = Callable[[Quantity], str]


def payoffs_text(payoffs: Payoffs) -> str:
    number: Number = exact_text if payoffs.exact else partial(short_text, digits=9)
    known, notes = _ex_post(payoffs)
    blocks = [_lines(list(_expected_rows(payoffs, number)), payoffs.exact)] if payoffs else []
    if known:
        rows = _known_rows(known, number, payoffs.table.depth <= _WIDEST_GRID)
        blocks.append([_EX_POST, *_lines(rows, payoffs.exact)])
    return paragraphs([*blocks, list(note_lines(notes))])


def payoffs_html(payoffs: Payoffs) -> str:
    """A notebook draws this unasked, so a long listing is left to `print`."""
    from html import escape

    is_long = max(len(payoffs), payoffs.ex_post_count) > _LONGEST_DRAWN
    return f"<pre>{escape(repr(payoffs) if is_long else str(payoffs))}</pre>"


def payoffs_data(payoffs: Payoffs) -> dict[str, Any]:
    known, notes = _ex_post(payoffs)
    return {
        "setting": setting_data(payoffs.setting),
        "payoffs": [
            {"level": level, "fakes": fakes, "holder": holder, "payoff": exact_text(payoff)}
            for level, fakes, holder, payoff in track(payoffs, "writing")
        ],
        "ex_post": known
        and [
            {"level": level, "fakes": fakes, "hops": hops, "payoff": exact_text(payoff)}
            for level, fakes, hops, payoff in known
        ],
        "notes": notes,
    }


def _ex_post(payoffs: Payoffs) -> tuple[tuple[KnownPayoff, ...] | None, tuple[str, ...]]:
    if not payoffs:
        return payoffs.ex_post, (*payoffs.notes, "Expected payoffs need --offspring and --rarity.")
    most = _UNASKED_OUTCOMES if payoffs.adversary == EVERYONE else MOST_KNOWN_OUTCOMES
    if payoffs.ex_post_count <= most:
        return payoffs.ex_post, payoffs.notes
    left_out = (
        f"The {payoffs.ex_post_count:,} ex-post values are left out; "
        "choose a --level or --holder to list fewer."
    )
    return None, (*payoffs.notes, left_out)


def _expected_rows(payoffs: Payoffs, number: Number) -> Iterator[list[str]]:
    asked = {True: payoffs.adversary.holders, False: payoffs.adversary.relays}
    roles = [holder for holder, is_asked in asked.items() if is_asked]
    yield ["level", "fakes", *("holder" if holder else "relay" for holder in roles)]
    for level, group in groupby(track(payoffs, "writing"), attrgetter("level")):
        texts: dict[bool, list[str]] = {holder: [] for holder in roles}
        for each in group:
            texts[each.holder].append(number(each.payoff))
        for fakes, pair in enumerate(zip_longest(*texts.values(), fillvalue="-")):
            yield [str(level), str(fakes), *pair]


def _known_rows(known: tuple[KnownPayoff, ...], number: Number, as_grid: bool) -> list[list[str]]:
    if not as_grid:
        rows = ([*map(str, each[:3]), number(each.payoff)] for each in known)
        return [["level", "fakes", "hops", "payoff"], *rows]
    by_hops = (
        [*map(str, agent), *(number(each.payoff) for each in group)]
        for agent, group in groupby(known, attrgetter("level", "fakes"))
    )
    hops = sorted({each.hops for each in known})
    return [["level", "fakes \\ hops", *map(str, hops)], *by_hops]


def _lines(rows: list[list[str]], exact: bool) -> list[str]:
    # Thousands of digits do not line up.
    return ["  ".join(row) for row in rows] if exact else columns(rows, ">")
