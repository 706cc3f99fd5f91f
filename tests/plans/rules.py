"""Simplified rules of programmes in use, as a user would write them."""

from fractions import Fraction as F

import qincheck


def square_root(tree):
    return lambda m: qincheck.power(m.stake, F(1, 2))


def thresholds(tree):
    return lambda m: 10250 if m.stake >= 12 else 1250 if m.stake >= 3 else 0


def per_recruit(tree):
    return lambda m: 5 * min(len(m.recruits), 20)


def equal_shares(tree):
    return lambda m: F(100, len(tree.members))


def ranks(tree):
    return lambda m: m.tier(1) * F((len(m.recruits) >= 10) + (len(m.recruits) >= 25), 20)


def five_buyers(tree):
    return lambda m: 500 * (sum(each.stake >= 50 for each in m.recruits) >= 5)


def active_with_three(tree):
    return lambda m: 40 * (sum(each.stake > 30 for each in m.recruits) >= 3 and m.stake >= 100)


def weaker_leg(tree):
    return lambda m: F(16, 100) * sorted([0, 0, *(each.volume for each in m.recruits)])[-2]
