"""The game by brute force: every tree, every placement of answers, every subset to report.

It uses no formula of the model. A node is (holds an answer, belongs to the agent, children).
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

from hypothesis import strategies as st

from qincheck import Attack, strategies
from support.reference import table_of

ANSWER = (True, False, ())
SILENT = (False, False, ())


@cache
def families(offspring, p, depth):
    """{children: chance} for a relay with `depth` levels below it."""
    if depth == 0:
        return {(): Fraction(1)}
    nodes = {ANSWER: p}
    for children, chance in families(offspring, p, depth - 1).items():
        nodes[False, False, children] = (1 - p) * chance
    found = Counter()
    for size, size_chance in enumerate(offspring):
        for drawn in product(nodes, repeat=size) if size_chance else ():
            chance = size_chance
            for node in drawn:
                chance *= nodes[node]
            found[tuple(sorted(drawn))] += chance
    return found


@cache
def shallowest(node):
    depths = [0] if node[0] else [1 + shallowest(child) for child in node[2]]
    return min(depths, default=float("inf"))


@cache
def selected(node, rule):
    """{(hops to the selected answer, the agent's identities on the way): chance}."""
    holds, mine, children = node
    if holds:
        return {(0, int(mine)): Fraction(1)}
    reporting = [child for child in children if shallowest(child) < float("inf")]
    if rule == "sp":
        reporting = [child for child in reporting if shallowest(child) + 1 == shallowest(node)]
    law = Counter()
    for child in reporting:
        for (hops, own), chance in selected(child, rule).items():
            law[hops + 1, own + mine] += chance / len(reporting)
    return law


def cuts(children, level):
    """(siblings along the way, node) for each node at this level."""
    for index, child in enumerate(children):
        siblings = children[:index] + children[index + 1 :]
        if level == 1:
            yield (siblings,), child
        else:
            for way, node in cuts(child[2], level - 1):
                yield (siblings, *way), node


def trimmed(node, room):
    return (node[0], node[1], tuple(sorted(trimmed(c, room - 1) for c in node[2])) if room else ())


def without(node, hops):
    """The node with the answers that many hops down kept back."""
    if node[0]:
        return SILENT if 0 in hops else node
    return (False, node[1], tuple(without(c, {h - 1 for h in hops}) for c in node[2]))


@cache
def reports(node):
    """The node with each subset of its answers kept back."""
    if node[0]:
        return {node, SILENT}
    options = product(*map(reports, node[2]))
    return {(False, node[1], tuple(sorted(c for c in each if c != SILENT))) for each in options}


@cache
def world(offspring, rarity, depth, rule):
    return World(tuple(offspring), 1 / Fraction(rarity), depth, rule)


class World:
    def __init__(self, offspring, p, depth, rule):
        self.offspring, self.p, self.depth, self.rule = offspring, p, depth, rule
        self.trees = families(offspring, p, depth)
        self._surroundings, self._laws = {}, {}

    def surroundings(self, level, holder):
        """{siblings along the way: chance}, seen from an agent that the query reached."""
        if (level, holder) not in self._surroundings:
            seen = Counter()
            for children, chance in self.trees.items():
                for way, node in cuts(children, level):
                    if node[0] == holder:
                        seen[way] += chance
            total = sum(seen.values())
            self._surroundings[level, holder] = {way: c / total for way, c in seen.items()}
        return self._surroundings[level, holder]

    def pay(self, table, level, holder, node):
        """What the agent expects when `node` is what it shows its parent."""
        if (level, holder, node) not in self._laws:
            law = self._laws[level, holder, node] = Counter()
            for way, chance in self.surroundings(level, holder).items():
                tree = node
                for siblings in reversed(way):
                    tree = (False, False, (tree, *siblings))
                for outcome, share in selected(tree, self.rule).items():
                    law[outcome] += chance * share
        return sum(
            chance * table[level + j, length - level - j]
            for (length, own), chance in self._laws[level, holder, node].items()
            for j in range(own)
        )

    def payoff(self, table, attack):
        room = self.depth - attack.level
        total = 0
        for children, chance in self._own_families(attack, room):
            shown = trimmed(self._identity(attack, 0, children), room)
            options = reports(shown) if attack.picks_best else [shown]
            total += chance * max(self.pay(table, attack.level, attack.holder, o) for o in options)
        return total

    def expected_cost(self, table):
        return sum(
            chance * share * table[level, length - level]
            for children, chance in self.trees.items()
            for (length, _), share in selected((False, False, children), self.rule).items()
            for level in range(1, length + 1)
        )

    def _own_families(self, attack, room):
        if attack.children is None:
            return [((), 1)]
        if isinstance(attack.children, int):
            return families(self.offspring, self.p, room).items()
        one_child = families((0, 1), self.p, 1) if room else {(SILENT,): 1}
        if room > 1:
            one_child = {(ANSWER,): self.p} | {
                ((False, False, below),): (1 - self.p) * chance
                for below, chance in families(self.offspring, self.p, room - 1).items()
            }
        drawn = [((), 1)]
        for _ in attack.children:
            drawn = [(a + b, x * y) for a, x in drawn for b, y in one_child.items()]
        return drawn

    def _identity(self, attack, identity, children):
        if identity in attack.carriers:
            return (True, True, ())
        hosts = attack.children
        if not isinstance(hosts, tuple):
            hosts = (hosts,) * len(children)
        real = tuple(c for c, host in zip(children, hosts, strict=True) if host == identity)
        fakes = tuple(
            self._identity(attack, fake, children)
            for fake, parent in enumerate(attack.parents, start=1)
            if parent == identity
        )
        return (False, True, without((False, False, real), attack.withheld)[2] + fakes)


@st.composite
def close_tables(draw, depth):
    """Random tables nearly always fall to a holder. These leave the verdict to the relays."""
    table = draw(strategies.tables(depth))
    base, holder = draw(st.sampled_from([1, 2, 5, 30])), draw(st.sampled_from([1, 10**9]))
    flat = draw(st.booleans())

    def reward(level, hops):
        drawn = table[level, min(hops, 1) if flat else hops]
        return base ** (depth - level) * (drawn if hops else drawn + holder * (depth - level + 1))

    return table_of(reward, depth)


def every_attack(setting, property):
    for level in range(1, setting.depth):
        room = setting.depth - level
        yield from (Attack.chain(level, fakes, holder=True) for fakes in range(1, room + 1))
        if property == "sybil-proof":
            yield from (Attack.chain(level, fakes, picks_best=True) for fakes in range(room))
            continue
        for size in setting.offspring.family_sizes:
            for spread in combinations_with_replacement(range(room), size):
                if property == "sybil-proof-spread" or len(set(spread)) == 1:
                    yield Attack.spread(level, spread, picks_best=True)
