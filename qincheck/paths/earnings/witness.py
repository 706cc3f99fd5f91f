"""A deviation that is known to gain, written out as a counterexample."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from qincheck.model.attack import Attack, Deviation
from qincheck.model.evaluation import QUICK_EXACT
from qincheck.model.result import Counterexample
from qincheck.numeric.arithmetic import Arithmetic, Number, TooLarge
from qincheck.numeric.quantity import DIGITS, Quantity, scientific
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.earnings.withholding import preferred_hops

Payoff = Callable[[Game], Number]


def witness(referee: Referee, deviation: Deviation, fake_cost: Fraction) -> Counterexample:
    level, fakes, holder, children, spread = deviation
    arithmetic = _deciding_arithmetic(referee, deviation)
    withholds = _needs_withholding(referee, deviation, arithmetic)
    with arithmetic.active():
        game = referee.game(arithmetic)
        prefers = preferred_hops(game, level, fakes) if withholds and not spread else ()
    if children:
        above = Counter(dict(spread or [(fakes, children)])).elements()
        attack = Attack.spread(level, tuple(above), picks_best=withholds)
    else:
        attack = Attack.chain(level, fakes, holder=holder, picks_best=withholds)

    def deviating(game: Game) -> Number:
        if holder or withholds:
            return referee.best_payoff(game, deviation)[0]
        return game.relay(level, fakes, children)

    found = counterexample(
        referee, attack, lambda game: game.honest(level, holder, children), deviating, fake_cost
    )
    return replace(found, prefers=prefers)


def counterexample(
    referee: Referee,
    attack: Attack,
    honest: Payoff,
    deviating: Payoff,
    fake_cost: Fraction = Fraction(0),
) -> Counterexample:
    """Payoffs get as many digits as it takes to see that they differ."""

    def quantity(payoff: Payoff, digits: int = DIGITS) -> Quantity:
        return referee.setting.evaluator.quantity(referee.formula(payoff, attack.level), digits)

    def net(game: Game) -> Number:
        price = game.chances.number(fake_cost * attack.fakes) / game.contest.factor(attack.level)
        return deviating(game) - honest(game) - price

    honest, deviating = cache(honest), cache(deviating)
    gain = quantity(lambda game: deviating(game) - honest(game))
    shared_digits = scientific(quantity(deviating))[1] - scientific(gain)[1]
    digits = max(DIGITS, shared_digits + 5)
    return Counterexample(
        level=attack.level,
        fakes=attack.fakes,
        holder=attack.holder,
        withholds=attack.picks_best or bool(attack.withheld),
        honest=quantity(honest, digits),
        deviating=quantity(deviating, digits),
        gain=gain,
        setting=referee.setting,
        attack=attack,
        fake_cost=fake_cost,
        net_gain=quantity(net) if fake_cost else None,
    )


def gain_per_fake(referee: Referee, deviation: Deviation) -> Quantity:
    return referee.setting.evaluator.quantity(
        referee.formula(
            lambda game: referee.relative_gain(game, deviation) / deviation.fakes, deviation.level
        )
    )


def _deciding_arithmetic(referee: Referee, deviation: Deviation) -> Arithmetic:
    def decides(arithmetic: Arithmetic) -> bool:
        gain = referee.gain(deviation, arithmetic)
        return gain is not None and bool(gain > 0)

    if decides(referee.first_balls):
        return referee.first_balls
    return next(filter(decides, referee.closer_looks()))


def _needs_withholding(referee: Referee, deviation: Deviation, arithmetic: Arithmetic) -> bool:
    """False only if reporting everything certainly earns as much."""
    for each in (arithmetic, QUICK_EXACT):
        with suppress(TooLarge), each.active():
            game = referee.game(each)
            best, may_differ = referee.best_payoff(game, deviation)
            if not may_differ or deviation.spread:
                return may_differ
            plain = game.relay(deviation.level, deviation.fakes, deviation.children)
            if best > plain or best <= plain:  # Neither is true of balls that overlap.
                return bool(best > plain)
    return True
