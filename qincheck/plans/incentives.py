"""Whether more stake, and more recruits, raise a reward; and whether all rewards fit a budget."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from qincheck.model.result import Verdict
from qincheck.model.tree import Split, Tree, accounts_of, member_above
from qincheck.numeric.approximate import Unsettled, sign
from qincheck.numeric.quantity import Quantity
from qincheck.plans import floats
from qincheck.plans.attacker import ACCOUNT_WORK, Bench
from qincheck.plans.replay import Referee, Scene, with_accounts
from qincheck.plans.results import Overspend, PlanFinding, Shortfall, Tried, verdict_of
from qincheck.plans.survey import by_priority
from qincheck.plans.sybil import unsettled_lines
from qincheck.plans.terms import OutOfTime
from qincheck.progress import track

_WORK = 1_000_000
_MOST_REPLAYS = 8
_QUICK, _THOROUGH = 1, 400


class Change(NamedTuple):
    """More stake in a seat: its member's own, or that of a newcomer under it."""

    seat: int
    added: Fraction
    is_newcomer: bool


def judge_incentive(bench: Bench, seat: int | None, brief: bool = False) -> PlanFinding:
    layout, trial = bench.layout, _Trial(bench)
    seats = by_priority(layout) if seat is None else [seat]
    if bench.terms.property == "pays-for-recruits":
        seats = [each for each in seats if layout.stakes[each]]
    found, stopped = None, False
    try:
        found = trial.sweep(seats, _THOROUGH, _WORK // (500 if brief else 1))
        rest = [each for each in seats if each not in trial.examined]
        found = found or trial.sweep(rest, _QUICK, max(_WORK, 6 * ACCOUNT_WORK * len(rest)))
    except OutOfTime:
        stopped = True
    late = ["the changes that the time limit left untried"] * stopped
    ties = (
        f"member {layout.name(each)}: its reward rises by too little to be sure, if at all"
        for each in trial.close
    )
    undecided = () if found else (*late, *ties, *unsettled_lines(bench))
    return PlanFinding(
        verdict=verdict_of(found, undecided),
        counterexample=found,
        tried=Tried(
            members=len(seats),
            changes=bench.changes,
            examined=len(trial.examined),
            screened=len(trial.screened),
            stopped=stopped,
        ),
        undecided=undecided,
        notes=(floats.NOTE,) * (bench.runner.floats or trial.referee.floats),
    )


class _Trial:
    def __init__(self, bench: Bench) -> None:
        self._bench, self.referee = bench, Referee(bench.runner, bench.layout)
        self.examined: set[int] = set()
        self.screened: set[int] = set()
        self.close: dict[int, None] = {}
        self._replays = 0

    def sweep(self, seats: Sequence[int], each: int, work: int) -> Shortfall | None:
        bench, layout = self._bench, self._bench.layout
        until = layout.work + work
        for seat in track(seats, "members"):
            if layout.work > until:
                break
            self.screened.add(seat)
            self.examined.update([seat] * (each == _THOROUGH))
            try:
                before = self._reward(seat, Change(seat, Fraction(0), False))
                for change in islice(_changes(bench, seat), each):
                    if found := self._shortfall(seat, before, change):
                        return found
                    if layout.work > until:
                        break
            except Unsettled:
                bench.leave_open(seat)
        return None

    def _shortfall(self, seat: int, before: Quantity, change: Change) -> Shortfall | None:
        bench, layout = self._bench, self._bench.layout
        rise = self._reward(seat, change) - before
        bench.changes += 1
        direction = sign(rise - floats.MARGIN * abs(before) if bench.runner.floats else rise)
        if direction == 1:
            return None
        if direction is not None and self._replays < _MOST_REPLAYS:
            self._replays += 1
            honest = Scene(layout.forest, [layout.places[seat]])
            changed = with_accounts(layout, change.seat, self._split(change), paid=seat)
            replay = self.referee.compare(honest, changed, Fraction(0))
            if replay.sign in (0, -1):
                return Shortfall(
                    member=layout.name(seat),
                    added=change.added,
                    under=layout.name(change.seat) if change.is_newcomer else None,
                    before=replay.before,
                    after=replay.after,
                )
        self.close[seat] = None
        return None

    def _split(self, change: Change) -> Split:
        layout = self._bench.layout
        stake, hosts = layout.stakes[change.seat], (0,) * len(layout.recruits(change.seat))
        if change.is_newcomer:
            return Split((None, 0), (stake, change.added), hosts)
        return Split((None,), (stake + change.added,), hosts)

    def _reward(self, seat: int, change: Change) -> Quantity:
        bench, split = self._bench, self._split(change)
        bench.clock.check()
        bench.layout.work += 2 * ACCOUNT_WORK + len(split.hosts) // 16
        tree = Tree(bench.layout, change.seat, split)
        member = accounts_of(tree)[0] if change.seat == seat else member_above(tree, seat)
        return bench.runner.pay(bench.runner.prepare(tree), member)


def _changes(bench: Bench, seat: int) -> Iterator[Change]:
    terms, layout = bench.terms, bench.layout
    step, stake = terms.unit or Fraction(1), layout.stakes[seat]
    is_newcomer = terms.property == "pays-for-recruits"
    yield Change(seat, terms.up(max(step, terms.min_stake)), is_newcomer)
    sizes = (step, stake or step, step / 100, 1000 * (stake or step))
    amounts = list(dict.fromkeys(terms.up(max(size, terms.min_stake)) for size in sizes))
    yield from (Change(seat, amount, is_newcomer) for amount in amounts[1:])
    levels, run = [], layout.recruits(seat)
    while is_newcomer and run:
        levels.append(run)
        run = layout.next_level(run)
        layout.work += 1
    # The first of each level, the deepest early, and then the others.
    firsts = [run[0] for run in (*levels[:8], *levels[:7:-1])]
    others = (member for run in levels for member in run[1:])
    for hosts in (firsts, others):
        yield from (Change(host, amount, True) for host in hosts for amount in amounts)


def judge_budget(bench: Bench) -> PlanFinding:
    """A statement about this one tree, so it can hold."""
    layout, budget = bench.layout, bench.terms.budget
    assert budget is not None
    referee = Referee(bench.runner, layout, bench.clock)
    try:
        paid = referee.compare(
            None, Scene(layout.forest, range(layout.size)), budget * layout.stake
        )
    except OutOfTime:
        return PlanFinding(verdict=Verdict.UNDECIDED, undecided=("the time limit came first",))
    except Unsettled as error:
        return PlanFinding(verdict=Verdict.UNDECIDED, undecided=(str(error),))
    verdict = {1: Verdict.REFUTED, None: Verdict.UNDECIDED}.get(paid.sign, Verdict.HOLDS)
    overspend = Overspend(total=paid.after, stake=layout.stake, budget=budget)
    why = "the total is too close to the budget to tell"
    if paid.shaky:
        why = "the total is past the budget, but perhaps only by the rounding of floats"
    return PlanFinding(
        verdict=verdict,
        counterexample=overspend if paid.sign == 1 else None,
        total=None if paid.shaky else paid.after,
        undecided=(why,) * (paid.sign is None),
        notes=(floats.NOTE,) * paid.floats,
    )
