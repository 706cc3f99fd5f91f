"""Section 3: the sequence λ, and the bounds on x that rest on it.

These are searched properties: Hypothesis draws the setting, and each comparison is exact.
"""

from fractions import Fraction
from itertools import pairwise

from hypothesis import assume, find, given, settings
from hypothesis import strategies as st

import qincheck
from qincheck import Setting, strategies

searched = settings(max_examples=100, derandomize=True, database=None, deadline=None)

# Fractions grow as degree^depth, so the wider the tree, the shallower the search.
LEVELS = {2: 9, 3: 6, 4: 5}


@st.composite
def growing_trees(draw, max_degree=4):
    """A setting whose mean offspring is above 1, as the paper assumes."""
    weights = draw(st.lists(st.integers(0, 6), min_size=2, max_size=max_degree))
    weights.append(weights[0] + draw(st.integers(1, 6)))
    offspring = [Fraction(weight, sum(weights)) for weight in weights]
    return Setting(offspring, draw(strategies.rarities("1..300")), LEVELS[len(weights) - 1])


def t(setting, x):
    return sum(c * (setting.q * x) ** j for j, c in enumerate(setting.offspring))


def t_slope(setting, x):
    return sum(j * c * setting.q**j * x ** (j - 1) for j, c in enumerate(setting.offspring) if j)


def phi_and_lambda(setting):
    """φ_0 to φ_h, and λ by level, from the paper's definitions."""
    phi = [Fraction(1)]
    for _ in setting.levels:
        phi.append(t(setting, phi[-1]))
    return phi, {i: phi[i - 1] - phi[i] for i in setting.levels}


@searched
@given(growing_trees())
def test_the_ratio_of_lambdas_lies_between_two_slopes(setting):
    phi, lam = phi_and_lambda(setting)
    assert lam[2] == setting.first_answer(2)
    for i in setting.levels[:-1]:
        assert t_slope(setting, phi[i]) <= lam[i + 1] / lam[i] <= t_slope(setting, phi[i - 1])


@searched
@given(growing_trees())
def test_lambda_has_a_single_peak(setting):
    _, lam = phi_and_lambda(setting)
    falls = [after < before for before, after in pairwise(lam.values())]
    assert falls == sorted(falls)


def slope_lemma_holds(setting, epsilon, share):
    """Quoted from Arcaute et al.: near 1, t' is within a factor 1 - 5 ε d of q b."""
    top = setting.q * setting.offspring.mean
    slope = t_slope(setting, 1 - epsilon * share)
    return top * (1 - 5 * epsilon * setting.offspring.degree) <= slope <= top


SMALL = st.integers(2, 5000).map(lambda n: Fraction(1, n))


@searched
@given(growing_trees(), SMALL, st.fractions(0, 1, max_denominator=10))
def test_the_slope_lemma_when_answers_are_rarer_than_epsilon(setting, epsilon, share):
    assert slope_lemma_holds(setting, max(epsilon, setting.p), share)


def test_the_slope_lemma_fails_without_that_condition():
    # By hand, on a binary tree of rarity 2: t'(1) = 1/2, and the lemma promises 1 - 10 ε.
    assert not slope_lemma_holds(Setting("regular:2", 2), Fraction(1, 100), 0)
    cases = st.tuples(growing_trees(), SMALL)
    setting, epsilon = find(cases, lambda c: not slope_lemma_holds(*c, 0), settings=searched)
    assert epsilon < setting.p


@searched
@given(growing_trees(max_degree=2))
def test_the_lemma_on_the_mass_before_a_level(setting):
    """Quoted from Cebrian et al. With at most two children, extinction has chance c_0 / c_2."""
    (c0, c1, c2), (phi, lam) = setting.offspring, phi_and_lambda(setting)
    zeta, b = c0 / c2, setting.offspring.mean
    for i in setting.levels[:-1]:
        if phi[i] > zeta:
            bound = max(1 / (b - 1), 1 / (phi[i] - zeta) / (1 - c1 - 2 * c2 * zeta))
            assert (1 - phi[i]) / lam[i + 1] <= bound


@searched
@given(growing_trees(max_degree=2))
def test_x_decreases_and_obeys_its_two_bounds(setting):
    h, (_, lam) = setting.depth, phi_and_lambda(setting)
    peak = max(lam, key=lambda i: (lam[i], i))
    assume(peak + 2 <= h)
    gamma = max(sum(lam[j] for j in range(i, h + 1)) / lam[i] for i in range(peak + 2, h + 1))
    table = qincheck.rewards("direct-referral", setting, params={"bonus": 0}).table
    x = {i: table[i, 1] for i in range(1, h)}
    assert all(upper > lower for upper, lower in pairwise(x.values()))
    rounding = 1 + Fraction(1, 10**18)  # The table rounds x up to 20 digits.
    for i in x:
        if i > peak:
            assert x[i] <= gamma * (h - i) * rounding
        else:
            assert lam[i + 1] * x[i] <= (gamma + 1) * (h - i) * rounding
