"""Every bound must contain the value that the point code computes, by other formulas."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from qincheck import RewardTable, Setting
from qincheck.model.adversary import Adversary
from qincheck.model.attack import Deviation
from qincheck.model.families import FAMILIES
from qincheck.numeric.arithmetic import Balls, to_fraction
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.earnings.withholding import best_payoff
from qincheck.paths.ranges.boxes import Plane, Segment
from qincheck.paths.ranges.claims import Claims, Kind, Rules, claims_at
from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.gains import Gains, Pays
from qincheck.paths.ranges.laws import Laws
from qincheck.paths.ranges.powers import Sizes
from qincheck.paths.ranges.precision import DOUBLES, decimals
from qincheck.paths.ranges.weights import Offsprings

PRECISIONS = pytest.mark.parametrize("precision", [DOUBLES, decimals(30)], ids=["double", "long"])
PLACES = [(-1, -1), (1, 1), (-1, 1), (0, 0), (Fraction(1, 4), Fraction(-3, 4))]
BALLS = Balls(400)


def exact(number):
    """The decimals' room for underflow has far too many digits for a fraction."""
    return Fraction(number if abs(number) > 1e-300 else 0)


def assert_encloses(form, index, places, values):
    """A smooth form must also bound each difference from the centre, without its noise."""
    centre, noise, *rest = map(exact, form.data[(slice(0, 6), *index)])
    slopes, drifts = rest[:2], rest[2:]
    middle = values[places.index((0, 0))]
    for place, value in zip(places, values, strict=True):
        line = sum(slope * u for slope, u in zip(slopes, place, strict=True))
        bend = sum(drift * abs(u) for drift, u in zip(drifts, place, strict=True))
        assert abs(value - centre - line) <= noise + bend
        assert value <= exact(form.upper[index])
        if not form.rough[index]:
            assert abs(value - middle - line) <= bend + Fraction(1, 2**350)


@PRECISIONS
@pytest.mark.parametrize("width", [Fraction(1, 7), Fraction(1, 10**9), Fraction(1, 10**40)])
def test_arithmetic_encloses_exact_fractions(precision, width):
    draw, zero, sizes = random.Random(1), Fraction(0), Sizes((0, 3, 11))
    with precision.active():
        pool = []
        for axis in (0, 1, 0, 1):
            centre = Fraction(draw.randint(20, 80), 101)
            form = Form.varying(axis, [(centre, zero, width, zero)], precision, rough=False)
            pool.append((form, [centre + width * place[axis] for place in PLACES]))
        for _ in range(30):
            (f, xs), (g, ys) = draw.choice(pool), draw.choice(pool[:4])
            pairs = list(zip(xs, ys, strict=True))
            powers, sums = sizes.powers_and_sums(g)
            slopes = sizes.slopes(Form.stacked([f, g]))
            made = [
                (f + g, [x + y for x, y in pairs]),
                (f - g, [x - y for x, y in pairs]),
                (f * g, [x * y for x, y in pairs]),
                (g.share_of(f * f + g), [y / (x * x + y) for x, y in pairs]),
                (powers[2], [y**11 for y in ys]),
                (sums[1], [1 + y + y**2 for y in ys]),
                (slopes[1, 0], [x * x + x * y + y * y for x, y in pairs]),
            ]
            for form, values in made:
                assert_encloses(form, (0,), PLACES, values)
            pool += [m for m in [draw.choice(made)] if m[1][0].denominator < 2**3000]
            pool = [m for m in pool if abs(m[1][0]) < 1000]


CONTINUOUS = {
    "binomial": ["binomial:3,0.6..1", "binomial:40,0.01..0.011", "binomial:1,0.5..0.6"],
    "poisson": ["poisson:1.2..1.8", "poisson:1.5..1.5000001", "poisson:1e-7..1e-5"],
    "geometric": ["geometric:0.5..0.6", "geometric:1.5..1.5000001"],
    "power-law": ["power-law:1.5..2.5,6", f"power-law:2.3..2.3{'0' * 18}1,9"],
}


def test_every_family_with_a_real_number_is_tested():
    def arguments(family):
        return family.example.count(":") + family.example.count(",")

    assert set(CONTINUOUS) == {n for n, f in FAMILIES.items() if arguments(f) > len(f.whole)}


@PRECISIONS
@pytest.mark.parametrize("text", [text for texts in CONTINUOUS.values() for text in texts])
def test_a_family_is_covered_as_each_point_builds_it(precision, text):
    plane = Plane(Setting(text, 10, 3))
    whole, places = plane.rulers[0].whole, [(Fraction(u, 4), 0) for u in range(-4, 5)]
    half = (whole.high - whole.low) / 2
    points = [plane.setting.at(whole.low + half * (1 + u)).tree for u, _ in places]
    with precision.active():
        form = Offsprings(plane).form(Segment(whole.low, whole.high), precision)
        for j in range(len(form)):
            assert_encloses(form, (j,), places, [c[j] if j < len(c) else 0 for c in points])


def _point_gain(game, claim, rules, unit):
    """In the units of `Gains`."""
    contest, chances, level = game.contest, game.chances, claim.level
    if claim.kind == Kind.ORDER:
        values = game.values(level, 0)
        gain = (values[claim.count] - values[claim.count - 1]) / contest.win(level, claim.count)
        return gain / chances.number(unit)
    holder = claim.kind == Kind.HOLDER
    gain = best_payoff(game, Deviation(level, claim.count, holder, claim.children))[0]
    gain -= game.honest(level, holder, claim.children)
    if rules.adversary.fake_cost:
        gain = gain * contest.factor(level) - chances.number(
            rules.adversary.fake_cost * claim.count
        )
    else:
        gain = gain / contest.win(level, 0 if holder else 1) / (1 if holder else chances.p)
    return arb(gain) / chances.number(unit)


@PRECISIONS
@pytest.mark.parametrize("seed", range(30))
def test_gains_enclose_the_point_payoffs(precision, seed):
    draw = random.Random(seed)
    width = Fraction(1, draw.choice([5, 100, 10**4, 10**12]))
    family, low = draw.choice(
        [
            ("binomial:2,{}", Fraction(3, 4)),
            ("binomial:3,{}", 1 - width),
            ("binomial:1,{}", Fraction(1, 2)),
            ("poisson:{}", Fraction(1, 20)),
            ("power-law:{},3", Fraction(3, 2)),
        ]
    )
    rarity, depth = draw.choice([Fraction(11, 10), 3, 40, 10**9]), draw.randint(4, 6)
    selection = ("sp", "rw")[seed % 3 == 0]
    setting = Setting(
        family.format(f"{low}..{low + width}"), (rarity, rarity * (1 + width)), depth, selection
    )
    rows = [[draw.choice([0, 1, 1, 2, 3, 30]) for _ in range(n)] for n in range(depth, 0, -1)]
    if selection == "rw":  # Only the rows that are asked about must be flat.
        rows[0][1:] = [1] * (depth - 1)
    table, plane = RewardTable(rows), Plane(setting)
    offsprings = Offsprings(plane)
    rules = Rules(
        selection,
        offsprings.degree > 1,
        draw.choice([(0,), offsprings.family_sizes[:3]]),
        Adversary(draw.choice([0, Fraction(1, 100)]), 1 if selection == "rw" else None),
    )
    paths = Paths(table.rows)
    claims = [
        claim for level in rules.adversary.levels(depth) for claim in claims_at(paths, level, rules)
    ]
    games = []
    for u, v in PLACES:
        p = (1 - v) / (2 * Fraction(rarity)) + (1 + v) / (2 * rarity * (1 + width))
        point = replace(setting.at(low + width * (1 + u) / 2, 2), rarity=1 / p)
        games.append(Game(paths, point.evaluator.chances(BALLS), selection))
    with precision.active():
        laws = Laws(plane, offsprings, np.zeros((2, 1), int), precision)
        numbers, pays = np.arange(len(claims)), Pays(table, rules, precision)
        net = Gains(laws, pays, rules, Claims(claims), numbers, 0 * numbers).all(lambda: False).net
        for number, claim in enumerate(claims):
            with BALLS.active():
                exact = [_point_gain(game, claim, rules, max(map(max, rows))) for game in games]
            assert_encloses(net, (number,), PLACES, [to_fraction(ball.mid()) for ball in exact])
            if width < 1e-9 and rarity > 2 and "3," not in family:  # No bound is vacuous.
                assert net.reach[number] < 1e-6 or net.upper[number] < 0
