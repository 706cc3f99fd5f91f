"""Improving an attack by small changes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from qincheck.model.tree import Split
from qincheck.numeric.quantity import scientific
from qincheck.plans.attacker import Attacker, Score

_PATIENCE = 300


def improve(
    attacker: Attacker, start: Split, marks: Sequence[Fraction], until: int, resize: bool
) -> None:
    """Climb from `start`, also along level ground, until nothing helps or the work is spent."""
    mover, layout = _Mover(attacker, marks), attacker.bench.layout
    moves = [mover.shift_stake] * 3 * bool(any(start.stakes)) + [mover.regraft]
    moves += [mover.move_recruits, mover.move_recruits, mover.swap_recruits] * bool(start.hosts)
    moves += [mover.add_account, mover.drop_account] * resize
    moves += [mover.buy] * 2 * attacker.terms.purchases()

    def worth(split: Split) -> Score | None:
        score = attacker.attempt(split)
        return None if score is None else score - attacker.terms.fake_cost * split.fakes

    here, height, idle = start, worth(start), 0
    while height is not None and idle < _PATIENCE and layout.work < until:
        idle += 1
        there = mover.random.choice(moves)(here)
        if there in (here, attacker.honesty) or not attacker.allows(there):
            continue
        value = worth(there)
        if value is not None and (value, -there.fakes) >= (height, -here.fakes):
            here, height, idle = there, value, 0 if value > height else idle


def trim(attacker: Attacker, split: Split, score: Score, until: int) -> None:
    """Close the accounts that add nothing, so that a story has only the fakes that it needs."""
    for gone in reversed(range(len(split.stakes))):
        if split.fakes < 2 or attacker.bench.layout.work >= until:
            return
        parent = split.parents[gone]
        fewer = _without(split, gone, int(gone == 0) if parent is None else parent)
        value = attacker.attempt(fewer)
        if value is not None and value >= score:
            split, score = fewer, value


class _Mover:
    def __init__(self, attacker: Attacker, marks: Sequence[Fraction]) -> None:
        self.random, self._marks = Random(0), marks
        self._terms, self._stake = attacker.terms, attacker.stake

    def shift_stake(self, split: Split) -> Split:
        stakes, taker = list(split.stakes), self._account(split)
        holders = [account for account, stake in enumerate(stakes) if stake]
        giver = self.random.choice(holders or [taker])
        amount = self._amount(stakes[giver], stakes[taker])
        stakes[giver] -= amount
        stakes[taker] += amount
        return split._replace(stakes=tuple(stakes))

    def buy(self, split: Split) -> Split:
        stakes, account = list(split.stakes), self._account(split)
        if self.random.random() < 0.5:
            stakes[account] -= self._amount(stakes[account], Fraction(0))
        else:
            stakes[account] += self._amount(2 * max(stakes) + 1, stakes[account])
        return split._replace(stakes=tuple(stakes))

    def move_recruits(self, split: Split) -> Split:
        hosts, taker = list(split.hosts), self._account(split)
        turn = self.random.randrange(len(hosts))
        giver, count = hosts[turn], self.random.choice([1, 1, self.random.randint(1, len(hosts))])
        moved = [host if host != giver else taker for host in hosts[turn : turn + count]]
        hosts[turn : turn + count] = moved
        return split._replace(hosts=tuple(hosts))

    def swap_recruits(self, split: Split) -> Split:
        hosts = list(split.hosts)
        one, other = self.random.randrange(len(hosts)), self.random.randrange(len(hosts))
        hosts[one], hosts[other] = hosts[other], hosts[one]
        return split._replace(hosts=tuple(hosts))

    def regraft(self, split: Split) -> Split:
        parents, account = list(split.parents), self._account(split)
        parents[account] = self.random.choice([None, *range(account)])
        return split._replace(parents=tuple(parents))

    def add_account(self, split: Split) -> Split:
        """A new one on top of all the others, or a leaf that takes some stake and recruits."""
        least = self._terms.up(self._terms.min_stake)
        stakes = list(split.stakes)
        stakes[stakes.index(max(stakes))] -= least
        if self.random.random() < 0.3:
            parents = (None, *(0 if parent is None else parent + 1 for parent in split.parents))
            return Split(parents, (least, *stakes), tuple(host + 1 for host in split.hosts))
        giver, new = self._account(split), len(stakes)
        amount = self._amount(stakes[giver], least) if self.random.random() < 0.7 else 0
        stakes[giver] -= amount
        share = self.random.choice([0, 0.5, 1])
        hosts = (new if h == giver and self.random.random() < share else h for h in split.hosts)
        parent = self.random.choice([giver, split.parents[giver], None])
        return Split((*split.parents, parent), (*stakes, least + amount), tuple(hosts))

    def drop_account(self, split: Split) -> Split:
        gone, heir = self._account(split), self._account(split)
        return split if gone == heir else _without(split, gone, heir)

    def _account(self, split: Split) -> int:
        return self.random.randrange(len(split.stakes))

    def _amount(self, giver: Fraction, taker: Fraction) -> Fraction:
        """All, half the difference, what reaches a threshold, or a round sum."""
        spare = max(giver - self._terms.min_stake, Fraction(0))
        digit = Fraction(10) ** (scientific(self._stake or giver)[1] - self.random.randrange(4))
        amounts = [spare, (giver - taker) / 2, digit, digit * 5, giver % digit, -taker % digit]
        if self._marks:
            mark = self.random.choice(self._marks)
            amounts += [mark - taker, giver - mark] * 2
        amount = self.random.choice(amounts)
        if amount != giver:
            amount = self._terms.up(amount)
        return amount if 0 <= amount <= spare else Fraction(0)


def _without(split: Split, gone: int, heir: int) -> Split:
    """The heir gets the stake and the real recruits of the account that goes."""
    stakes = list(split.stakes)
    stakes[heir] += stakes[gone]
    lifted = [split.parents[gone] if parent == gone else parent for parent in split.parents]
    parents = [None if parent is None else parent - (parent > gone) for parent in lifted]
    hosts = (heir if host == gone else host for host in split.hosts)
    del parents[gone], stakes[gone]
    return Split(tuple(parents), tuple(stakes), tuple(host - (host > gone) for host in hosts))
