"""Hypothesis strategies for settings, tables and attacks. `search` draws from the same ones.

Fractions are built from small whole numbers, because those shrink to the simplest value.
Each part of a setting takes a fixed number of draws: with a varying number, the optimiser behind
`target()` can circle for a minute on an example that it fails to extend.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.offspring import Offspring, parse_offspring
from qincheck.model.setting import Setting, parse_depth, parse_rarity
from qincheck.model.table import RewardTable
from qincheck.numeric.ranges import parse_range
from qincheck.searching.draws import numbers

DEPTHS = "1..12"
_MOST_RUNS = 20
_KINDS = ("chain", "small", "subcritical", "near-critical", "no leaves", "heavy tail")


def offspring(max_degree: int = 20) -> st.SearchStrategy[Offspring]:
    """Chains, small trees, and near-critical, subcritical, leafless and heavy-tailed ones."""
    if max_degree < 1:
        raise InputError(f"max_degree {max_degree} leaves no children; use 1 or more")
    kinds = st.integers(0, len(_KINDS) - 1 if max_degree > 1 else 2)
    weight, size = st.integers(0, 6), st.integers(0, 18)
    return st.tuples(kinds, weight, weight, weight, size).map(
        lambda drawn: _offspring(_KINDS[drawn[0]], *drawn[1:], max_degree)
    )


def _offspring(kind: str, x: int, y: int, z: int, size: int, max_degree: int) -> Offspring:
    degree, last = min(1 + size % 4, max_degree), 1 + size // 4
    small = [*[x, y, z, y][:degree], last]
    weights: Sequence[int | Fraction] = {
        "chain": [0, 1],
        "small": small,
        "subcritical": [x + degree * sum(small), *small[1:]],
        "near-critical": [10 ** (1 + x), size, 10 ** (1 + x) + y - 3],
        "no leaves": [0, *[x, y, z][: max(degree - 1, 1)], last],
        "heavy tail": [x, *(Fraction(1, n ** (1 + y % 3)) for n in range(1, size + 3))],
    }[kind][: max_degree + 1]
    total = sum(weights)
    return parse_offspring([Fraction(weight) / total for weight in weights])


def rarities(span: object = None) -> st.SearchStrategy[Fraction]:
    """From just above 1 to 1e12, or within a range such as `"2..1000"`."""
    if span is not None:
        within = parse_range(span, "rarity")
        parse_rarity(within.high)
        if within.low == 1:  # A rarity of 1 is not allowed, so the range starts just above.
            within = replace(within, low=1 + (within.high - 1) / 10**9)
        parse_rarity(within.low)
        return numbers(within)

    def rarity(drawn: tuple[int, int, int]) -> Fraction:
        kind, lead, zeros = drawn
        small, large = Fraction(1 + lead + 10 * (zeros % 3)), Fraction(lead * 10**zeros * 10)
        return (small, large, 1 + Fraction(lead, 10 ** (1 + zeros)))[kind]

    return st.tuples(st.integers(0, 2), st.integers(1, 10), st.integers(0, 10)).map(rarity)


def depths(span: object = DEPTHS) -> st.SearchStrategy[int]:
    within = parse_range(span, "depth")
    return st.integers(parse_depth(within.low), parse_depth(within.high) - within.open_high)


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
        # A large family is placed in a few runs, since Hypothesis cannot draw one place for each.
        hosts = [draw(identity) for _ in range(min(size, _MOST_RUNS) if spread else 1)]
        children = tuple(hosts[child * len(hosts) // size] for child in range(size))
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
