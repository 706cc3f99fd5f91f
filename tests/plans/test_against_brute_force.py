from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plans import brute_force
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Tree, accounts_of
from qincheck.plans.listing import shapes
from qincheck.plans.notation import attack_text, parse_attack, split_from
from qincheck.plans.payouts import rewards
from qincheck.plans.strategies import plan_attacks, trees
from qincheck.plans.trees import find_tree
from qincheck.plans.verdicts import check


@st.composite
def small_trees(draw, most=4, stakes=st.integers(0, 3)):  # noqa: B008
    names = "abcdefghijkl"[: draw(st.integers(1, most))]
    rows = [
        (n, draw(st.sampled_from([None, *names[:at]])), draw(stakes)) for at, n in enumerate(names)
    ]
    return draw(st.permutations(rows))


TERMS = [
    lambda tree, m: m.tier(1),
    lambda tree, m: m.tier(2) + m.stakers(1),
    lambda tree, m: min(m.stake, 1),
    lambda tree, m: m.stake**2,
    lambda tree, m: m.volume >= 3,
    lambda tree, m: m.stake * m.team,
    lambda tree, m: m.stake / m.level,
    lambda tree, m: sum(each.level for each in m.recruits),
    lambda tree, m: m.stake / (1 + tree.stake),
    lambda tree, m: F(1, len(tree.members)),
    lambda tree, m: sum(each.volume < m.volume for each in tree.members),
    lambda tree, m: m.stake / (1 + sum(each.level * each.tier(1) for each in tree.members)),
    lambda tree, m: (
        max(each.team for each in tree.members if each is not m or not m.team)
        if len(tree.members) > 1
        else 0
    ),
]


@st.composite
def drawn_plans(draw):
    terms = draw(
        st.lists(st.tuples(st.sampled_from(TERMS), st.integers(-2, 3)), min_size=1, max_size=3)
    )
    return lambda tree: lambda m: sum(weight * term(tree, m) for term, weight in terms)


@settings(max_examples=60)
@given(
    drawn_plans(),
    small_trees(),
    st.integers(1, 2),
    st.sampled_from([0, F(1, 2)]),
    st.integers(0, 1),
)
def test_check_equals_brute_force(plan, rows, fakes, cost, least):
    result = check(plan, rows, max_fakes=fakes, unit=1, fake_cost=cost, min_stake=least)
    gains, rates = {}, {}
    for member, _, _ in rows:
        best = brute_force.best_by_fakes(plan, rows, member, fakes, least)
        gains[member] = max(value - best[0] - cost * k for k, value in best.items())
        rates[member] = max(F(value - best[0], k or 1) for k, value in best.items())
    assert dict(result.exposed) == {member: gain for member, gain in gains.items() if gain}
    assert [gain for _, gain in result.exposed] == sorted(
        filter(None, gains.values()), reverse=True
    )
    assert (result.break_even.gain if result.break_even else 0) == max(rates.values())
    assert result.verdict == ("refuted" if any(gains.values()) else "not-refuted")
    if found := result.counterexample:
        earned = brute_force.earnings(plan, rows, found.member, found.accounts)
        assert earned - cost * found.fakes == found.deviating
        assert (found.gain, found.break_even) == (gains[found.member], rates[found.member])


def facts(member):
    tiers = [(member.tier(k), member.stakers(k)) for k in range(5)]
    below = [(each.stake, each.level, each.team) for each in member.recruits]
    return member.stake, member.level, member.team, member.volume, tiers, sorted(below)


@given(small_trees(12, st.fractions(0, 5, max_denominator=7)), st.data())
def test_a_changed_tree_shows_what_a_rebuilt_one_does(rows, data):
    member = data.draw(st.sampled_from(rows))[0]
    accounts = data.draw(plan_attacks(rows, member, purchases=True))
    layout = Layout(find_tree(rows).forest)
    recruits = [name for name, above, _ in rows if above == member]
    split = split_from(accounts, recruits)
    assert parse_attack(attack_text(split), len(recruits)) == split
    tree = Tree(layout, layout.seats[layout.forest.ids.index(member)], split)
    worlds = []
    brute_force.earnings(
        lambda world: worlds.append(world) or (lambda _: 0), rows, member, accounts
    )
    (world,) = worlds
    assert [facts(each) for each in accounts_of(tree)] == [
        facts(world.people[at]) for at in range(len(accounts))
    ]
    assert sorted(map(facts, tree.members)) == sorted(map(facts, world.members))
    assert (len(tree.members), tree.stake) == (len(world.members), world.stake)
    folded = tree.fold(lambda stake, below: stake + sum(below))
    for place, each in enumerate(tree.members):
        assert folded(each) == each.volume
        assert all(recruit in tree.members[place + 1 :] for recruit in each.recruits)


@pytest.mark.parametrize("name", brute_force.BUILT_IN)
@settings(max_examples=20)
@given(rows=small_trees(8, st.fractions(0, 5, max_denominator=4)))
def test_built_in_plans_follow_their_definitions(name, rows):
    rows = [*rows, ("z", None, 1)]
    expected = brute_force.paid(lambda w: lambda p: brute_force.BUILT_IN[name](w, p), rows)
    paid = rewards(name, rows, params={"delta": 1} if name == "pachira" else {})
    assert (paid.rewards, paid.total) == (expected, sum(expected.values()))
    people = brute_force.World(rows).people
    for level, count, total in paid.by_level:
        here = [name for name in people if people[name].level == level]
        assert (count, total) == (len(here), sum(expected[name] for name in here))


def test_binary_height_of_stars():
    stars = ([("a", None), *((n, "a") for n in range(leaves))] for leaves in range(1, 9))
    assert [rewards("binary-height", rows).rewards["a"] for rows in stars] == [
        0,
        1,
        1,
        2,
        2,
        3,
        4,
        5,
    ]


def full_tree(name, above, height):
    below = [
        row for side in "lr" * bool(height) for row in full_tree(name + side, name, height - 1)
    ]
    return [(name, above, 0), *below]


@pytest.mark.parametrize(
    "heights", [(2,), (0, 2), (1, 1), (0, 0, 1), (0, 2, 2), (1, 1, 2), (0, 0, 2, 2)]
)
def test_binary_height_pays_what_the_best_fakes_would_earn(heights):
    rows = [
        ("a", None, 0),
        *(row for n, h in enumerate(heights) for row in full_tree(str(n), "a", h)),
    ]
    best = {}
    for size in range(1, 6):
        for parents in product(*([None, *range(at)] for at in range(size))):
            for hosts in product(range(size), repeat=len(heights)):
                below = [
                    [h for h, host in zip(heights, hosts, strict=True) if host == at]
                    for at in range(size)
                ]
                total = 0
                for at in reversed(range(size)):
                    own = 1 + sorted(below[at])[-2] if len(below[at]) > 1 else 0
                    total += own
                    if parents[at] is not None:
                        below[parents[at]].append(own)
                best[size - 1] = max(best.get(size - 1, 0), total)
    for price in (1, F(3, 2), 3):
        paid = rewards("binary-height", rows, params={"price": price}).rewards["a"]
        assert paid == max(total - price * fakes for fakes, total in best.items())


def test_shapes_are_the_rooted_forests():
    assert [len(shapes(size)) for size in range(1, 8)] == [1, 2, 4, 9, 20, 48, 115]


def test_drawn_trees_are_wide_deep_and_uneven():
    seen = set()

    @settings(max_examples=100)
    @given(trees())
    def note(rows):
        people = brute_force.World(rows).members
        stakes = [each.stake for each in people if each.stake] or [1]
        seen.update(["wide"] * any(len(each.recruits) >= 13 for each in people))
        seen.update(["deep"] * any(each.level >= 13 for each in people))
        seen.update(["uneven"] * (max(stakes) > 1000 * min(stakes)))

    note()
    assert seen == {"wide", "deep", "uneven"}
