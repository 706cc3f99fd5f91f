"""Plans and attacks by their definitions, slowly. Nothing here comes from qincheck."""

import math
from fractions import Fraction as F
from itertools import product


class Person:
    def __init__(self, stake, level):
        self.stake, self.level, self.recruits = F(stake), level, []

    def tier(self, k):
        return sum((each.tier(k - 1) for each in self.recruits), F(0)) if k else self.stake

    def stakers(self, k):
        return sum(each.stakers(k - 1) for each in self.recruits) if k else int(self.stake > 0)

    @property
    def team(self):
        return sum(1 + each.team for each in self.recruits)

    @property
    def volume(self):
        return self.stake + sum(each.volume for each in self.recruits)


class World:
    def __init__(self, rows):
        self.people = {}
        while len(self.people) < len(rows):
            name, above, stake = next(
                row for row in rows if row[0] not in self.people and row[1] in (None, *self.people)
            )
            self.people[name] = Person(stake, 1 if above is None else self.people[above].level + 1)
        for name, above, _ in rows:
            if above is not None:
                self.people[above].recruits.append(self.people[name])
        self.members = list(self.people.values())
        self.stake = sum(each.stake for each in self.members)


def paid(plan, rows):
    world = World(rows)
    reward = plan(world)
    return {name: reward(person) for name, person in world.people.items()}


def earnings(plan, rows, member, accounts):
    """`accounts` are (parent, stake, recruits)."""
    hosts = {name: at for at, (_, _, recruits) in enumerate(accounts) for name in recruits}
    changed = []
    for name, above, stake in rows:
        if name == member:
            changed += [
                (at, above if up is None else up, s) for at, (up, s, _) in enumerate(accounts)
            ]
        else:
            changed.append((name, hosts[name] if above == member else above, stake))
    world = World(changed)
    reward = plan(world)
    return sum(reward(world.people[at]) for at in range(len(accounts)))


def best_by_fakes(plan, rows, member, max_fakes, least=0):
    """The most that each number of fakes earns, where stake moves in whole units."""
    stake = next(row[2] for row in rows if row[0] == member)
    recruits = [row[0] for row in rows if row[1] == member]
    best = {0: paid(plan, rows)[member]}
    for size in range(2, max_fakes + 2):
        shapes = product(*([None, *range(at)] for at in range(size)))
        shares = [s for s in product(range(least, int(stake) + 1), repeat=size) if sum(s) == stake]
        for parents, stakes, hosts in product(
            shapes, shares, product(range(size), repeat=len(recruits))
        ):
            below = [
                [r for r, h in zip(recruits, hosts, strict=True) if h == at] for at in range(size)
            ]
            value = earnings(plan, rows, member, list(zip(parents, stakes, below, strict=True)))
            best[size - 1] = max(value, best.get(size - 1, value))
    return best


def discounted(person, ratio):
    return person.stake + ratio * sum(discounted(each, ratio) for each in person.recruits)


def tdrm(person, ratio=F(1, 2), rate=F(2, 5), weight=F(1, 2), link=F(1), floor=F(1, 4)):
    def stretched(each):
        count = max(math.ceil(each.stake / link), 1)
        chain = [Person(each.stake - (count - 1) * link, 0)]
        for _ in range(count - 1):
            chain.append(Person(link, 0))
            chain[-2].recruits = [chain[-1]]
        chain[-1].recruits = [stretched(recruit)[0] for recruit in each.recruits]
        return chain

    return sum(
        w.stake * (floor + weight * rate * discounted(w, ratio) / link) for w in stretched(person)
    )


def pachira(world, person):
    def pi(each):
        x = each.volume / world.stake
        return x / 2 + x**2 / 2

    return pi(person) - sum(map(pi, person.recruits))


HALF = F(1, 2)
BUILT_IN = {
    "unilevel": lambda w, p: p.tier(1) / 5 + p.tier(2) / 10 + p.tier(3) / 20,
    "geometric": lambda w, p: discounted(p, HALF) / 2,
    "capped-geometric": lambda w, p: sum(min(1, discounted(r, HALF) / 2) for r in p.recruits),
    "luxor": lambda w, p: (
        (p.stake / 2 + sum(discounted(r, HALF) for r in p.recruits) / F(4)) / w.stake
    ),
    "pachira": pachira,
    "tdrm": lambda w, p: tdrm(p),
    "cdrm": lambda w, p: p.stake * (1 - HALF / (1 + p.volume)),
}
