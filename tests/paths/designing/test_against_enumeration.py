"""The optimum and its bound, against a programme whose payoffs come from every tree."""

from dataclasses import dataclass
from fractions import Fraction

import highspy
import numpy as np
import pytest

import qincheck
from qincheck import Attack, Setting
from support.enumeration import world


@dataclass
class Linear:
    """A sum of rewards, with its value in the table at hand, by which a relay picks an answer."""

    value: float
    weights: np.ndarray

    def __add__(self, other):
        return Linear(self.value + other.value, self.weights + other.weights) if other else self

    def __rmul__(self, factor):
        return Linear(float(factor) * self.value, float(factor) * self.weights)

    def __gt__(self, other):
        return self.value > getattr(other, "value", other)

    def __lt__(self, other):
        return self.value < getattr(other, "value", other)

    __radd__ = __add__


def attacks(setting, property):
    """(fakes, what is done, what honesty is)."""
    for level in range(1, setting.depth):
        room = setting.depth - level
        for fakes in range(1, room + 1):
            yield (
                fakes,
                Attack.chain(level, fakes, holder=True),
                Attack.chain(level, 0, holder=True),
            )
        for fakes in range(room):
            if property == "sybil-proof":
                yield fakes, Attack.chain(level, fakes, picks_best=True), Attack.chain(level, 0)
            for size in setting.offspring.family_sizes * (property == "sybil-proof-informed"):
                deviating = Attack.spread(level, (fakes,) * size, picks_best=True)
                yield fakes, deviating, Attack.spread(level, (0,) * size)


def least_cost(settings, property, cost, floor):
    """The least that the largest expected cost in these settings can be."""
    depth = settings[0].depth
    cells = [(level, hops) for level in range(1, depth + 1) for hops in range(depth - level + 1)]
    *units, largest = np.eye(len(cells) + 1)
    places = np.arange(len(largest), dtype=np.int32)
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(len(places), np.append([floor] * len(cells), 0.0), np.full(len(places), np.inf))
    highs.changeColCost(len(cells), 1)
    while True:
        highs.run()
        *values, most = highs.getSolution().col_value
        table = dict(zip(cells, map(Linear, values, units), strict=True))
        rows = []
        for setting in settings:
            game = world(setting.offspring, setting.rarity, depth, setting.selection)
            rows.append((game.expected_cost(table) + Linear(-most, -largest), 0))
            rows += [
                (game.payoff(table, deviating) + -1 * game.payoff(table, honest), cost * fakes)
                for fakes, deviating, honest in attacks(setting, property)
            ]
        if not (broken := [(gain, allowed) for gain, allowed in rows if gain > allowed + 1e-6]):
            return most
        for gain, allowed in broken:
            highs.addRow(-np.inf, allowed, len(places), places, gain.weights)


@pytest.mark.parametrize("cost", [0, Fraction(1, 20), Fraction(3, 5)])
@pytest.mark.parametrize(
    ("setting", "property"),
    [
        (Setting("1/4,1/4,1/2", 10, 3, "sp"), "sybil-proof"),
        (Setting("1/4,1/4,1/2", 10, 3, "rw"), "sybil-proof-informed"),
        (Setting("2/3,0,1/3", "3/2", 3, "sp"), "sybil-proof-informed"),
        (Setting("regular:2", 4, 4, "sp"), "sybil-proof"),
        (Setting("regular:2", 4, 4, "rw"), "sybil-proof"),
        (Setting("1/3,2/3", 3, 5, "sp"), "sybil-proof"),
    ],
)
def test_a_cost_for_each_fake(setting, property, cost):
    least = least_cost([setting], property, cost, 2)
    made = qincheck.design(setting, property, fake_cost=cost, floor=2)
    assert made.bound_is_certified
    assert float(made.value) == pytest.approx(least, rel=1e-5)
    assert float(made.lower_bound) == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize("cost", [0, Fraction(1, 20)])
@pytest.mark.parametrize("selection", ["sp", "rw"])
def test_a_range(selection, cost):
    points = [Setting("1/4,1/4,1/2", rarity, 3, selection) for rarity in (5, 8, 13, 20)]
    least = least_cost(points, "sybil-proof", cost, 1)
    made = qincheck.design(Setting("1/4,1/4,1/2", "5..20", 3, selection), fake_cost=cost)
    assert float(made.lower_bound) == pytest.approx(least, rel=1e-3)
    assert least < float(made.value) < least * 1.01
