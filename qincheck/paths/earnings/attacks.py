"""The exact value of any attack: a tree of fakes, carriers, hosts and withholding."""

from __future__ import annotations

from collections import Counter
from itertools import zip_longest
from operator import mul
from typing import NamedTuple

from qincheck.model.attack import Attack
from qincheck.numeric.arithmetic import Number
from qincheck.numeric.polynomial import Terms, derivative, moments, slope_of, value_at
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.withholding import Source, expected_best


class _Branch(NamedTuple):
    """One branch below an identity. The two chances leave out outcomes with a shallower answer."""

    silent: Number
    reports: Number
    pay: Number
    """`reports` times what the agent collects, on average, if the walk enters this branch."""


def attack_value(game: Game, attack: Attack) -> Number:
    """The expected payoff, without the level's common factor."""
    room = game.paths.depth - attack.level
    game.chances.admit(room if attack.hosts else 0)
    if attack.picks_best:
        return _picking_the_best(game, attack, room)
    if game.selection == "rw":
        return _identity(game, attack, 0, None).pay
    return sum(
        game.contest.win(attack.level, hops) * _identity(game, attack, 0, hops).pay
        for hops in range(room + 1)
    )


def _identity(game: Game, attack: Attack, identity: int, target: int | None) -> _Branch:
    """`target` is how far below the agent the winning answer lies; a random walk has none."""
    zero, one = game.chances.number(0), game.chances.number(1)
    offset = attack.offsets[identity]
    if offset > (game.paths.depth - attack.level if target is None else target):
        return _Branch(one, zero, zero)
    if identity in attack.carriers:
        if target not in (None, offset):
            return _Branch(zero, zero, zero)
        return _Branch(zero, one, one * game.paths.collected(attack.level, offset, 0))
    fakes = [
        _identity(game, attack, fake, target)
        for fake, parent in enumerate(attack.parents, start=1)
        if parent == identity
    ]
    if identity not in attack.hosts:
        return _merged(game, fakes, _Branch(one, zero, zero), [(0, one)])
    child = _real_child(game, attack, offset, target)
    if isinstance(attack.children, int):
        return _merged(game, fakes, child, game.chances.terms)
    return _merged(game, fakes, child, [(attack.hosts.count(identity), one)])


def _real_child(game: Game, attack: Attack, offset: int, target: int | None) -> _Branch:
    chances = game.chances
    p, q, zero = chances.p, chances.q, chances.number(0)
    deepest = (game.paths.depth - attack.level if target is None else target) - offset
    child = _Branch(chances.number(1), zero, zero)
    for hops in range(deepest, 0, -1):
        # The walk enters one of the reporting children, each as likely as another.
        share = q * slope_of(chances.terms, child.silent + child.reports, child.silent)
        silent = q * chances.generating(child.silent)
        child = _Branch(silent, share * child.reports, share * child.pay)
        if hops in attack.withheld:
            child = child._replace(silent=silent + p)
        elif target is None or hops == deepest:
            pay = game.paths.collected(attack.level, offset, hops)
            child = _Branch(silent, child.reports + p, child.pay + p * pay)
    return child


def _merged(game: Game, fakes: list[_Branch], child: _Branch, sizes: Terms) -> _Branch:
    """An identity above these fakes and a random number of real children.

    Polynomials in t count the reporting branches. A branch beside j others that report is
    entered with chance 1/(j+1), which is the integral of t^j.
    """
    silent, either = child.silent, child.silent + child.reports
    share, all_silent = slope_of(sizes, either, silent), value_at(sizes, silent)
    if not fakes:
        return _Branch(all_silent, share * child.reports, share * child.pay)
    counts: list[Number] = [1]
    pays: list[Number] = []
    for fake in fakes:
        own = [fake.pay * term for term in counts]
        counts, pays = _times(counts, fake), _plus(_times(pays, fake), own)
    to_fakes = sum(map(mul, pays, moments(sizes, silent, either, len(pays))))
    to_real = sum(map(mul, counts, moments(derivative(sizes), silent, either, len(counts))))
    reports = sum(counts[1:]) * value_at(sizes, either) + counts[0] * share * child.reports
    return _Branch(counts[0] * all_silent, reports, to_fakes + child.pay * to_real)


def _times(terms: list[Number], branch: _Branch) -> list[Number]:
    if not terms:
        return terms
    return _plus([t * branch.silent for t in terms], [0, *(t * branch.reports for t in terms)])


def _plus(left: list[Number], right: list[Number]) -> list[Number]:
    return [a + b for a, b in zip_longest(left, right, fillvalue=0)]


def _picking_the_best(game: Game, attack: Attack, room: int) -> Number:
    level, offsets, zero = attack.level, attack.offsets, game.chances.number(0)
    carried = [offsets[carrier] for carrier in attack.carriers if _is_heard(attack, carrier, room)]
    sure = game.chances.largest([zero, *(game.holder(level, fakes) for fakes in carried)])
    hosts: Counter[int] = Counter()
    for host, count in Counter(attack.hosts).items():
        if host not in attack.carriers and _is_heard(attack, host, room):
            hosts[offsets[host]] += count
    sources = []
    for fakes, count in hosts.items():
        values = enumerate(game.values(level, fakes), start=1)
        kept = [zero if hops in attack.withheld else value for hops, value in values]
        sources.append(Source(kept, 0 if isinstance(attack.children, int) else count))
    return expected_best(game.chances, sources, sure)


def _is_heard(attack: Attack, identity: int, room: int) -> bool:
    """An identity that presents an answer passes nothing on from below."""
    if attack.offsets[identity] > room:
        return False
    while identity:
        identity = attack.parents[identity - 1]
        if identity in attack.carriers:
            return False
    return True
