from fractions import Fraction


def halving(setting, prize=2000):
    return lambda level, hops: Fraction(prize) / 2**hops
