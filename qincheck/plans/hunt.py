"""`search` for plans."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from qincheck.errors import InputError, OutOfScope, PluginError
from qincheck.model.parameters import parameter_text
from qincheck.model.result import Verdict
from qincheck.numeric.approximate import Unsettled
from qincheck.numeric.parsing import parse_whole
from qincheck.plans import floats
from qincheck.plans.attacker import Attacker, Bench
from qincheck.plans.incentives import judge_budget, judge_incentive
from qincheck.plans.looking import Effort, look
from qincheck.plans.notation import attack_text
from qincheck.plans.patterns import common_recipes
from qincheck.plans.replay import two_answers
from qincheck.plans.results import Drawn, PlanResult, Row
from qincheck.plans.strategies import name_for
from qincheck.plans.sybil import Candidate, Judge
from qincheck.plans.terms import Clock, OutOfTime, Terms, parse_terms
from qincheck.plans.trials import Trial, bulk, simplifiers, trials
from qincheck.plans.verdicts import Instance, Values, decide, instantiate
from qincheck.registry.plans import PlanLike, PlanSource, find_plan
from qincheck.searching.engine import simplest

MAX_EXAMPLES = 500

_WHILE_SHRINKING = Effort(4_000, 6_000)


def search(
    plan: PlanLike | PlanSource,
    property: str = "sybil-proof",
    *,
    max_fakes: object = None,
    unit: object = None,
    min_stake: object = None,
    fake_cost: object = None,
    budget: object = None,
    params: Values = None,
    max_examples: object = None,
    seed: object = 0,
    time_limit: float | None = None,
) -> PlanResult:
    """Draw trees, stakes, parameters and attacks, and shrink a failure to the smallest.

    In `params` a value pins a parameter and a range such as `"0..1/2"` bounds it. `max_examples`
    trees are drawn from `seed`, for at most `time_limit` seconds in all. The rest is as in `check`.
    """
    given = {"max_fakes": max_fakes, "unit": unit, "min_stake": min_stake, "fake_cost": fake_cost}
    terms, source = parse_terms(property, budget=budget, **given), find_plan(plan)
    count = parse_whole(
        MAX_EXAMPLES if max_examples is None else max_examples, "max examples", 1, 10**7
    )
    first = parse_whole(seed, "seed", 0, 2**128)
    hunt = _Hunt(source, terms, Clock(time_limit), params or {})
    with suppress(_Stop):
        simplest(trials(source.plan, params or {}, terms), hunt.fails, count, first, "trees")
    stopped = hunt.stopped
    with suppress(_Stop):
        hunt.shrink()
    drawn = Drawn(
        trees=len(hunt.checked),
        largest=max((len(rows) for rows, _ in hunt.checked), default=0),
        changes=hunt.changes,
        undecided=len(hunt.undecided),
        skipped=hunt.skipped,
        seed=first,
        max_examples=count,
        stopped=stopped,
    )
    return replace(hunt.result(), search=drawn)


class _Stop(BaseException):
    """The time is up. Hypothesis would take an `Exception` for a failure, and shrink it."""


class _Hunt:
    def __init__(
        self, source: PlanSource, terms: Terms, clock: Clock, given: Mapping[str, object]
    ) -> None:
        self._source, self._terms, self._clock, self._given = source, terms, clock, given
        self._smallest: Trial | None = None
        self._seen: dict[Trial, bool] = {}
        self._stepped: set[Trial] = set()
        self._floats, self._why_skipped = False, "no tree could be drawn"
        self.checked: set[tuple[tuple[Row, ...], object]] = set()
        self.undecided: dict[str, None] = {}
        self.changes = self.skipped = 0
        self.stopped = False

    def fails(self, trial: Trial) -> bool:
        if trial not in self._seen:
            self._seen[trial] = self._fails(trial, thorough=False)
        return self._seen[trial]

    def shrink(self) -> None:
        """Hypothesis shrinks its draws. This goes on with the tree, and finds attacks afresh."""
        before = None
        while (best := self._smallest) is not before and best is not None:
            self._fails(best, thorough=True)
            for steps in simplifiers(self._source.plan, self._given, self._terms):
                while self._smallest and any(map(self._is_progress, steps(self._smallest))):
                    pass
            before = best

    def _is_progress(self, step: Trial) -> bool:
        best = self._smallest
        if step not in self._stepped:
            self._stepped.add(step)
            self._fails(step, thorough=step.split is None)
        return self._smallest is not best

    def result(self) -> PlanResult:
        if self._smallest is not None:
            return self._refutation(self._smallest)
        if not self.checked and not self.stopped:
            raise InputError(f"the search could check no tree: {self._why_skipped}")
        late = ["the trees that the time limit left untried"] * self.stopped
        is_open = self.stopped or len(self.undecided) >= len(self.checked)
        return PlanResult(
            verdict=Verdict.UNDECIDED if is_open else Verdict.NOT_REFUTED,
            undecided=(*late, *self.undecided),
            notes=(*self._source.notes, *(floats.NOTE,) * self._floats),
            plan=self._source.text,
            terms=self._terms,
            params=dict(self._given),
            flags=(*(f"--plugin={file}" for file in self._source.plugins), *self._source.flags),
        )

    def _refutation(self, trial: Trial) -> PlanResult:
        """The ordinary check of the smallest failure, so that its command reproduces it."""
        names = {row.member: name_for(place) for place, row in enumerate(trial.rows)}
        rows = tuple(Row(names[m], above and names[above], stake) for m, above, stake in trial.rows)
        terms = self._terms
        if terms.budget is None:
            terms = replace(terms, member=names[trial.member])
        if trial.split is not None:
            terms = replace(terms, max_fakes=trial.split.fakes, attack=attack_text(trial.split))
        instance = self._instance(trial._replace(rows=rows))
        result = decide(instance, terms, Clock())
        if result.counterexample is None:
            raise two_answers(instance.bench(terms, Clock()).runner)
        return replace(result, counterexample=replace(result.counterexample, tree=rows))

    def _instance(self, trial: Trial) -> Instance:
        return instantiate(self._source, trial.rows, dict(trial.params))

    def _fails(self, trial: Trial, thorough: bool) -> bool:
        instance = self._instance(trial)
        bench = instance.bench(self._terms, self._clock)
        try:
            self._clock.check()
            failure = self._failure(instance, bench, trial, thorough)
        except OutOfTime:
            self.stopped = True
            raise _Stop from None
        except OutOfScope as error:
            self.skipped, self._why_skipped = self.skipped + 1, str(error)
            return False
        except (InputError, PluginError) as error:
            raise type(error)(f"{error} (with {_flags(instance)})") from error.__cause__
        self.checked.add((trial.rows, trial.params))
        self.changes += bench.changes
        self._floats |= bench.runner.floats
        if failure is None and bench.unsettled:
            self.undecided[_flags(instance)] = None
        if failure and (self._smallest is None or bulk(failure) < bulk(self._smallest)):
            self._smallest = failure
        return failure is not None

    def _failure(
        self, instance: Instance, bench: Bench, trial: Trial, thorough: bool
    ) -> Trial | None:
        seat = instance.seat_of(trial.member)
        if not self._terms.about_fakes():
            finding = (
                judge_budget(bench)
                if self._terms.budget is not None
                else judge_incentive(bench, seat, brief=True)
            )
            if finding.verdict == Verdict.UNDECIDED:
                bench.leave_open(seat)
            return trial if finding.verdict == Verdict.REFUTED else None
        try:
            attacker = Attacker(bench, seat)
        except Unsettled:
            bench.leave_open(seat)
            return None
        if trial.split is not None and attacker.allows(trial.split):
            attacker.attempt(trial.split)
        if thorough:
            look(attacker, _WHILE_SHRINKING)
        for recipe in common_recipes(self._terms, min(self._terms.max_fakes + 1, 3)):
            attacker.follow(recipe)
        judge = Judge(bench)
        for _, found in sorted(attacker.best.items()):
            if attacker.net(found) > 0 and judge.gains(
                Candidate(attacker, found), self._terms.fake_cost
            ):
                return trial._replace(split=found.split)
        self._floats |= judge.referee.floats
        if judge.shaky:
            bench.leave_open(seat)
        return None


def _flags(instance: Instance) -> str:
    params = (f" --param {name}={parameter_text(v)}" for name, v in instance.params.items())
    return f"--tree '{instance.tree.text}'{''.join(params)}"
