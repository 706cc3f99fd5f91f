"""The two properties about fakes. They are refuted or not refuted, and never hold."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from qincheck.errors import InputError, quoted
from qincheck.numeric.approximate import Unsettled, sign
from qincheck.numeric.quantity import Quantity
from qincheck.plans import floats
from qincheck.plans.attacker import Attacker, Bench, Found, Score, rate
from qincheck.plans.looking import FULL
from qincheck.plans.notation import accounts_from, attack_text, parse_attack
from qincheck.plans.replay import Comparison, Referee, Scene, two_answers, with_accounts
from qincheck.plans.results import Exposure, PlanAttack, PlanFinding, Tried, verdict_of
from qincheck.plans.survey import Survey
from qincheck.plans.terms import OutOfTime

_MOST_REPLAYS = 5


class Candidate(NamedTuple):
    attacker: Attacker
    found: Found


class Judge:
    """Replays what the quick evaluation proposes."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self.referee = bench, Referee(bench.runner, bench.layout)
        self._replays: dict[tuple[int, int, Fraction], Comparison | None] = {}
        self.shaky: dict[int, None] = {}

    def gains(self, candidate: Candidate, cost: Fraction) -> Comparison | None:
        """The replay, if the attack certainly gains when each fake costs this much."""
        key = candidate.attacker.seat, id(candidate.found), cost
        if key not in self._replays:
            self._replays[key] = self._replay(*candidate, cost)
        return self._replays[key]

    def _replay(self, attacker: Attacker, found: Found, cost: Fraction) -> Comparison | None:
        layout, seat = self._bench.layout, attacker.seat
        place, bought = layout.places[seat], sum(found.split.stakes, -attacker.stake)
        honest, changed = Scene(layout.forest, [place]), with_accounts(layout, seat, found.split)
        try:
            replay = self.referee.compare(honest, changed, bought + cost * found.split.fakes)
        except Unsettled:
            self._bench.leave_open(seat)
            return None
        if not replay.floats and sign(replay.after - replay.before - bought - found.gain):
            raise two_answers(self._bench.runner)
        if replay.shaky:
            self.shaky[seat] = None
        return replay._replace(after=replay.after - bought) if replay.sign == 1 else None

    def per_fake(self, attackers: list[Attacker]) -> Exposure | None:
        """The largest gain per fake that survives a replay."""
        candidates = [Candidate(each, found) for each in attackers if (found := each.thriftiest())]
        candidates.sort(key=lambda each: rate(each.found), reverse=True)
        for attacker, found in candidates[:_MOST_REPLAYS]:
            if found.score > 0 and (replay := self.gains(Candidate(attacker, found), Fraction(0))):
                name = self._bench.layout.name(attacker.seat)
                return Exposure(name, (replay.after - replay.before) / found.split.fakes)
        return None

    def attack(self, candidate: Candidate) -> PlanAttack | None:
        (attacker, found), layout = candidate, self._bench.layout
        cost, above = attacker.terms.fake_cost, layout.parents[attacker.seat]
        replay = self.gains(candidate, cost)
        if replay is None:
            return None
        deviating, fakes = replay.after - cost * found.split.fakes, found.split.fakes
        per_fake = self.per_fake([attacker])
        break_even = per_fake.gain if per_fake else (replay.after - replay.before) / (fakes or 1)
        return PlanAttack(
            member=layout.name(attacker.seat),
            referrer=layout.name(above) if above >= 0 else None,
            stake=attacker.stake,
            accounts=accounts_from(found.split, [layout.name(each) for each in attacker.recruits]),
            honest=replay.before,
            deviating=deviating,
            gain=deviating - replay.before,
            break_even=None if attacker.needs_no_fake() else break_even,
            fake_cost=cost,
        )


def judge_sybil(bench: Bench, seat: int | None, brief: bool = False) -> PlanFinding:
    survey, alone, stopped = Survey(bench), dict[int, Attacker | None](), False
    try:
        if seat is None:
            survey.run(brief)
            leaders = _leaders(survey)
            # The winner gets the look that --member gives, so that the command reproduces it.
            if leaders and not survey.coverage[top := leaders[0].attacker.seat].complete:
                alone[top] = survey.examine(top, FULL)
        else:
            alone[seat] = _examine_one(survey, seat)
    except OutOfTime:
        stopped = True
        survey.recall()
    judge, attack, spelt = Judge(bench), None, None
    for candidate in _leaders(survey)[:_MOST_REPLAYS]:
        if attack := judge.attack(candidate):
            spelt = _spelt_out(survey, candidate, alone)
            break
    break_even = judge.per_fake(list(survey.examined.values()))
    uses_floats = bench.runner.floats or judge.referee.floats
    undecided = _undecided(bench, judge, stopped)
    return PlanFinding(
        verdict=verdict_of(attack, undecided),
        counterexample=attack,
        exposed=_exposed(survey, attack, judge, uses_floats) if attack else (),
        break_even=None if survey.needs_no_fake() else break_even,
        tried=_tried(survey, seat, stopped),
        undecided=undecided,
        notes=(floats.NOTE,) * uses_floats,
        attack=spelt,
    )


def unsettled_lines(bench: Bench) -> list[str]:
    return [
        f"member {bench.layout.name(seat)}: in {count:,} of the trees tried, the plan compares "
        "irrational numbers that are too close to tell apart"
        for seat, count in bench.unsettled.items()
    ]


def _examine_one(survey: Survey, seat: int) -> Attacker | None:
    """Returns what was found without the help of --attack."""
    bench, text = survey.bench, survey.bench.terms.attack
    if text is not None:
        split = parse_attack(text, len(bench.layout.recruits(seat)))
        try:
            survey.examined[seat] = attacker = Attacker(bench, seat)
        except Unsettled:
            return survey.examine(seat, FULL)
        if not attacker.allows(split):
            raise InputError(
                f"attack {quoted(text)} is not allowed; share out the member's whole stake, "
                "within --max-fakes, --unit and --min-stake"
            )
        attacker.attempt(split)
    return survey.examine(seat, FULL)


def _leaders(survey: Survey) -> list[Candidate]:
    """Each examined member's best attack, if it seems to gain, the largest gain first."""
    leaders = [
        Candidate(each, found) for each in survey.examined.values() if (found := each.leader())
    ]
    paying = [each for each in leaders if each.attacker.net(each.found) > 0]
    return sorted(paying, key=lambda each: (-each.attacker.net(each.found), each.found.split.fakes))


def _spelt_out(survey: Survey, best: Candidate, alone: dict[int, Attacker | None]) -> str | None:
    seat = best.attacker.seat
    if seat in survey.coverage and survey.coverage[seat].complete:
        return None
    unaided = alone.get(seat)
    leader = unaided.leader() if unaided else None
    is_found = leader and (leader.score, leader.split.fakes) == (
        best.found.score,
        best.found.split.fakes,
    )
    return None if is_found else attack_text(best.found.split)


def _exposed(
    survey: Survey, attack: PlanAttack, judge: Judge, uses_floats: bool
) -> tuple[Exposure, ...]:
    layout, cost = survey.bench.layout, survey.bench.terms.fake_cost
    gains: dict[int, tuple[Score, Quantity, int]] = {
        seat: (each.net, each.gain, each.fakes) for seat, each in survey.glimpses.items()
    }
    for attacker, found in _leaders(survey):
        if attacker.seat not in gains or attacker.net(found) >= gains[attacker.seat][0]:
            gains[attacker.seat] = attacker.net(found), found.gain, found.split.fakes
    # Only the first is replayed, so with floats the faintest gains are not vouched for.
    least = float(attack.gain) * 1e-6 if uses_floats else 0
    exposed = [Exposure(attack.member, attack.gain)]
    ranked = sorted(sorted(gains), key=lambda seat: _quickly(gains[seat][0]), reverse=True)
    for seat in ranked:
        net, gain, fakes = gains[seat]
        gain = gain - cost * fakes if cost else gain
        is_sure = net > least and sign(gain) == 1 and seat not in judge.shaky
        if is_sure and layout.name(seat) != attack.member:
            exposed.append(Exposure(layout.name(seat), floats.tidy(gain) if uses_floats else gain))
    return tuple(exposed)


def _quickly(score: Score) -> tuple[float, Score]:
    """The same order, in which fractions are compared only where their floats agree."""
    try:
        return float(score), score
    except OverflowError:
        return float("inf" if score > 0 else "-inf"), score


def _undecided(bench: Bench, judge: Judge, stopped: bool) -> tuple[str, ...]:
    shaky = (
        f"member {bench.layout.name(seat)}: a gain that may be the rounding of floats"
        for seat in judge.shaky
    )
    late = ["the attacks that the time limit left untried"] * stopped
    return (*late, *shaky, *unsettled_lines(bench))


def _tried(survey: Survey, seat: int | None, stopped: bool) -> Tried:
    bench = survey.bench
    return Tried(
        members=bench.layout.size if seat is None else 1,
        changes=bench.changes,
        most_fakes=bench.most_fakes,
        examined=len(survey.coverage),
        complete=sum(
            each.complete and at not in bench.unsettled for at, each in survey.coverage.items()
        ),
        screened=len(survey.screened),
        screen_fakes=survey.screen_fakes,
        estimated=survey.estimated,
        coverage=None if seat is None else survey.coverage.get(seat),
        most_bought=bench.most_bought if bench.terms.purchases() else None,
        stopped=stopped,
    )
