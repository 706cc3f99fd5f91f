"""Hypothesis strategies for settings, tables and attacks. `search` draws from the same ones.

Fractions are built from small whole numbers, because those shrink to the simplest value.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from hypothesis import strategies as st

from qincheck.errors import InputError, quoted
from qincheck.model.attack import Attack
from qincheck.model.offspring import Offspring, parse_offspring
from qincheck.model.setting import Setting, parse_depth, parse_rarity
from qincheck.model.table import RewardTable
from qincheck.numeric.ranges import Range, parse_range

__all__ = ["attacks", "depths", "numbers", "offspring", "rarities", "settings", "tables"]

DEPTHS = "1..12"


def offspring(max_degree: int = 20) -> st.SearchStrategy[Offspring]:
    """Chains, small trees, and near-critical, subcritical, leafless and heavy-tailed ones."""
    weights = st.lists(st.integers(0, 6), min_size=0, max_size=min(max_degree, 4) - 1)
    small = st.builds(
        lambda leaves, rest, last: _weighted([leaves, *rest, last]),
        st.integers(0, 6),
        weights,
        st.integers(1, 6),
    )
    subcritical = small.map(lambda base: _weighted([base[0] + base.mean, *base[1:]]))
    kinds = [st.just(parse_offspring("chain")), small, subcritical]
    if max_degree >= 2:
        near_critical = st.builds(
            lambda scale, lean, singles: _weighted([10**scale, singles, 10**scale + lean]),
            st.integers(1, 6),
            st.integers(-1, 1),
            st.integers(0, 20),
        )
        no_leaves = st.builds(
            lambda rest, last: _weighted([0, *rest, last]), weights, st.integers(1, 6)
        )
        heavy_tail = st.builds(
            lambda leaves, power, most: _weighted(
                [leaves, *(Fraction(1, size**power) for size in range(1, most + 1))]
            ),
            st.integers(0, 3),
            st.integers(1, 3),
            st.integers(2, max_degree),
        )
        kinds += [near_critical, no_leaves, heavy_tail]
    return st.one_of(kinds)


def rarities(span: object = None) -> st.SearchStrategy[Fraction]:
    """From just above 1 to 1e12, or within a range such as `"2..1000"`."""
    if span is not None:
        within = parse_range(span, "rarity")
        parse_rarity(within.high)
        if within.low != 1:
            parse_rarity(within.low)
        return numbers(within).filter(lambda rarity: rarity > 1)
    return st.one_of(
        st.integers(2, 30).map(Fraction),
        st.builds(
            lambda lead, zeros: Fraction(lead * 10**zeros), st.integers(1, 10), st.integers(1, 11)
        ),
        st.builds(
            lambda lead, zeros: 1 + Fraction(lead, 10**zeros), st.integers(1, 9), st.integers(1, 9)
        ),
    )


def depths(span: object = DEPTHS) -> st.SearchStrategy[int]:
    within = parse_range(span, "depth")
    return st.integers(parse_depth(within.low), parse_depth(within.high) - within.open_high)


def numbers(span: object, whole: bool = False) -> st.SearchStrategy[Fraction]:
    """Simple fractions in a range such as `"0..<1"`, on every scale that it spans."""
    within = parse_range(span, "range")
    low, high = within.low, within.high
    first, last = math.ceil(low), math.floor(high)
    last -= Fraction(last) not in within
    kinds = [st.integers(first, last).map(Fraction)] if first <= last else []
    if whole and not kinds:
        raise InputError(f"the range {quoted(span)} holds no whole number; widen it")
    if not whole:
        kinds.append(_between(within))
    if low > 0 and high > 100 * low:
        powers = st.integers(0, len(bin(high // low)) - 3).map(lambda bits: low * 2**bits)
        kinds.append(powers.map(lambda x: Fraction(math.ceil(x))).filter(within.__contains__))
    return st.one_of(kinds)


_OFFSPRING, _RARITIES, _DEPTHS = offspring(), rarities(), depths()
_OWN_SELECTION = st.none()


def settings(
    *,
    offspring: st.SearchStrategy[object] = _OFFSPRING,
    rarity: st.SearchStrategy[object] = _RARITIES,
    depth: st.SearchStrategy[object] = _DEPTHS,
    selection: st.SearchStrategy[str | None] = _OWN_SELECTION,
) -> st.SearchStrategy[Setting]:
    """Whole settings. Pass a strategy for any part to narrow it."""
    return st.builds(Setting, offspring, rarity, depth, selection)


@st.composite
def tables(draw: st.DrawFn, depth: int) -> RewardTable:
    """Tables of small fractions, zeros and ties included."""
    reward = st.builds(Fraction, st.integers(0, 12), st.integers(1, 3))
    rows = (draw(st.lists(reward, min_size=size, max_size=size)) for size in range(depth, 0, -1))
    return RewardTable(tuple(map(tuple, rows)))


@st.composite
def attacks(
    draw: st.DrawFn,
    depth: int,
    *,
    max_fakes: int = 4,
    family_sizes: Sequence[int] = (),
    spread: bool = False,
) -> Attack:
    """Any tree of fakes. With `family_sizes` a relay knows its children, and may `spread` them."""
    level = draw(st.integers(1, max(depth - 1, 1)))
    fakes = draw(st.integers(0, max_fakes))
    # Counted back from the newest identity, so that trees shrink towards chains.
    parents = tuple(newest - draw(st.integers(0, newest)) for newest in range(fakes))
    identity = st.integers(0, fakes).map(lambda back: fakes - back)
    holder = draw(st.booleans())
    children: int | tuple[int, ...] | None = draw(identity)
    if holder and not draw(st.booleans()):
        children = None
    elif family_sizes and not holder:
        size = draw(st.sampled_from(family_sizes))
        children = (
            tuple(draw(identity) for _ in range(size)) if spread else (draw(identity),) * size
        )
    return Attack(
        level,
        holder=holder,
        parents=parents,
        carriers=_members(draw(st.integers(0, 2 ** (fakes + 1) - 1)) if holder else 0, 0),
        children=children,
        withheld=_members(draw(st.integers(0, 2 ** (depth - level) - 1) | st.just(0)), 1),
        picks_best=draw(st.booleans()),
    )


def _members(bits: int, first: int) -> frozenset[int]:
    return frozenset(first + place for place in range(bits.bit_length()) if bits >> place & 1)


def _between(within: Range) -> st.SearchStrategy[Fraction]:
    def point(below: int, above: int, scale: int) -> Fraction:
        share = below / (below + above * Fraction(10) ** scale)
        return within.low + (within.high - within.low) * share

    inside = st.builds(point, st.integers(1, 12), st.integers(1, 12), st.integers(-3, 3))
    ends = [end for end in (within.low, within.high) if end in within]
    return inside | st.sampled_from(ends)


def _weighted(weights: Sequence[int | Fraction]) -> Offspring:
    total = sum(weights)
    return parse_offspring([Fraction(weight) / total for weight in weights])
