"""Hypothesis strategies for trees and for attacks on them. Both shrink towards the smallest."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from string import ascii_lowercase

from hypothesis import strategies as st

from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Split
from qincheck.numeric.parsing import parse_whole
from qincheck.plans.notation import accounts_from
from qincheck.plans.patterns import HOSTS, SHAPES, STAKES, Recipe, cook
from qincheck.plans.results import Account, Row
from qincheck.plans.terms import Terms, parse_terms
from qincheck.plans.trees import TreeLike, find_tree, place_of

MOST_DRAWN = 60

_SIZES = (1, 2, 0, 3, 4, 5, 7, 10, 12, 15, 25, 50, 100, 400, 1000, 10**4, 10**6)
_DIVISORS = (1, 1, 1, 1, 2, 2, 3, 10, 100)
# Where a new member goes, given how many there are and a number drawn for it.
_GROWTH: tuple[Callable[[int, int], int], ...] = (
    lambda count, drawn: drawn % count,
    lambda count, drawn: min(drawn // 6, count - 1),
    lambda count, drawn: max(count - 1 - drawn // 6, 0),
    lambda count, drawn: (count - 1) // 2,
    lambda count, drawn: (count - 1) // 3,
    lambda count, drawn: (count * 7 + drawn * 13) % (count + 1) - 1,
)


def trees(max_members: int = MOST_DRAWN) -> st.SearchStrategy[tuple[Row, ...]]:
    """Rows (member, referrer, stake) of wide, deep, even and lopsided trees, for `tree=`."""
    most = parse_whole(max_members, "max members", 1, 1000)
    stakes = st.builds(Fraction, st.sampled_from(_SIZES), st.sampled_from(_DIVISORS))

    @st.composite
    def tree(draw: st.DrawFn) -> tuple[Row, ...]:
        grow, usual = draw(st.sampled_from(_GROWTH)), draw(stakes)
        is_even = not draw(st.booleans())
        # Each entry may stand for several members, so that large trees are common too.
        entries = st.tuples(
            st.integers(0, 7), st.sampled_from((1, 1, 1, 1, 2, 3, 5, 12, 30)), stakes
        )
        rows = [Row("a", None, draw(stakes))]
        for drawn, copies, stake in draw(st.lists(entries, max_size=min(most - 1, 15))):
            for _ in range(min(copies, most - len(rows))):
                above = grow(len(rows), drawn)
                referrer = rows[above].member if above >= 0 else None
                rows.append(Row(name_for(len(rows)), referrer, usual if is_even else stake))
        return tuple(rows)

    return tree()


def plan_attacks(
    tree: TreeLike, member: str, max_fakes: int = 5, *, unit: object = None, purchases: bool = False
) -> st.SearchStrategy[tuple[Account, ...]]:
    """The accounts of one member's attacks, for `check(..., member=member, attack=...)`.

    Stake moves in multiples of `unit`. With `purchases` the accounts may also add some.
    """
    name = "sybil-proof-with-purchases" if purchases else "sybil-proof"
    terms = parse_terms(name, max_fakes=max_fakes, unit=unit)
    layout = Layout(find_tree(tree).forest)
    seat = layout.seats[place_of(layout.forest, str(member))]
    recruits = [layout.name(each) for each in layout.recruits(seat)]
    return splits(layout, seat, terms).map(lambda split: accounts_from(split, recruits))


def splits(layout: Layout, seat: int, terms: Terms) -> st.SearchStrategy[Split]:
    """Any small attack, or a large one of a usual kind. Some may break `min_stake`."""
    most, fewest = terms.max_fakes + 1, 1 if terms.purchases() else 2
    amounts = (0, 1, Fraction(1, 2), Fraction(1, 10), 2, 10, 100) if terms.purchases() else (0,)
    extras = st.sampled_from([terms.up(Fraction(amount)) for amount in amounts])
    recruits, stake = len(layout.recruits(seat)), layout.stakes[seat]

    @st.composite
    def free(draw: st.DrawFn) -> Split:
        size, total = draw(st.integers(fewest, min(most, 6))), stake + draw(extras)
        above = [draw(st.integers(0, account)) for account in range(size)]
        parents = tuple(
            None if up == account else account - 1 - up for account, up in enumerate(above)
        )
        weights = [draw(st.integers(0, 6)) for _ in range(size)]
        hosts = tuple(size - 1 - draw(st.integers(0, size - 1)) for _ in range(recruits))
        return Split(parents, _divided(total, weights, terms), hosts)

    def usual(recipe: Recipe) -> Split:
        split = cook(recipe, layout, seat, terms)
        return split or Split((None,), (stake,), (0,) * recruits)

    kinds = (st.sampled_from(list(SHAPES)), st.integers(fewest, most))
    rules = (
        st.sampled_from(STAKES),
        st.sampled_from(HOSTS),
        st.just(()),
        extras,
        st.just(Fraction(0)),
    )
    return free() | st.tuples(*kinds, *rules).map(lambda drawn: usual(Recipe(*drawn)))


def name_for(place: int) -> str:
    turn, letter = divmod(place, len(ascii_lowercase))
    return ascii_lowercase[letter] + (str(turn) if turn else "")


def _divided(total: Fraction, weights: Sequence[int], terms: Terms) -> tuple[Fraction, ...]:
    firsts = [terms.down(total * weight / (sum(weights) or 1)) for weight in weights[:-1]]
    return (*firsts, total - sum(firsts))
