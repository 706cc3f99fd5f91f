"""Drawing settings, and then general attacks, until one refutes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import hypothesis

from qincheck.errors import InputError, OutOfScope, PluginError
from qincheck.model.adversary import Adversary
from qincheck.model.attack import Attack
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Finding, Result, SearchCounts, Verdict
from qincheck.model.setting import Setting, describe
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.checking.caveats import NO_RECRUITER_IS_PAID, OUTSIDE_THE_MODEL, is_about_fakes
from qincheck.paths.checking.verdicts import (
    Instance,
    Question,
    instantiate,
    judge,
    result_of,
)
from qincheck.paths.earnings.attacks import attack_value
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.earnings.witness import counterexample
from qincheck.paths.searching.space import Trial, attacks_on, trials
from qincheck.registry.sources import Source
from qincheck.searching.engine import simplest

_SETTINGS_PER_ATTACK = 5


def search(
    source: Source,
    question: Question,
    given: Mapping[str, object],
    params: Mapping[str, object],
    *,
    max_examples: int,
    seed: int,
    time_limit: float,
    replay: Sequence[tuple[Setting, Mapping[str, object]]],
) -> Result:
    max_examples = parse_whole(max_examples, "max examples", 1, 10**7)
    seed = parse_whole(seed, "seed", 0, 2**128)
    strategy = trials(source.mechanism, given, params)
    hunt = _Hunt(source, question, time_limit, seed)
    earlier = (Trial(setting, tuple(values.items())) for setting, values in replay)
    if found := next(filter(hunt.refutes, earlier), None):
        return hunt.refutation(found, ("Replayed: an earlier search found this setting.",))
    if found := simplest(strategy, hunt.steered, max_examples, seed, "settings"):
        return hunt.refutation(found)
    attackers = question.property.attackers
    tried = [trial for trial, finding in hunt.findings.items() if finding]
    if attackers and tried:
        count = math.ceil(max_examples / _SETTINGS_PER_ATTACK)
        if pair := simplest(attacks_on(tried, attackers), hunt.gains, count, seed, "attacks"):
            return hunt.refutation_by(*pair)
    return hunt.survival(params)


class _Hunt:
    """Remembers each setting's finding, so that a repeat is neither recomputed nor recounted."""

    def __init__(self, source: Source, question: Question, time_limit: float, seed: int) -> None:
        self._source, self._question = source, question
        self._time_limit, self._seed = time_limit, seed
        self.findings: dict[Trial, Finding | None] = {}
        self._attacks: set[tuple[Trial, Attack]] = set()
        self._why_skipped = "no setting could be drawn"
        self._notes: dict[str, None] = {}
        self._left_out: dict[str, None] = {}
        self._deepest = 0
        self._pays_recruiters = False

    def refutes(self, trial: Trial) -> bool:
        if trial not in self.findings:
            self.findings[trial] = self._judge(trial)
        finding = self.findings[trial]
        return finding is not None and finding.verdict == Verdict.REFUTED

    def steered(self, trial: Trial) -> bool:
        refuted = self.refutes(trial)
        if (finding := self.findings[trial]) and finding.closeness is not None:
            # Rounded, so that the noise on an exact tie is not taken for progress.
            hypothesis.target(round(finding.closeness, 12), label="best relative gain")
        return refuted

    def gains(self, pair: tuple[Trial, Attack]) -> bool:
        """Whether the attack certainly gains."""
        adversary, attack = Adversary.of(self._question.options), pair[1]
        if not adversary.covers(attack):
            return False
        self._attacks.add(pair)
        instance = self._instance(pair[0])
        referee = Referee(instance.table, instance.setting)
        with referee.first_balls.active():
            game = referee.game(referee.first_balls)
            children = len(attack.children) if isinstance(attack.children, tuple) else 0
            honest = game.honest(attack.level, attack.holder, children)
            cost = game.chances.number(adversary.fake_cost * attack.fakes)
            gain = attack_value(game, attack) - honest
            return bool(game.contest.factor(attack.level) * gain > cost)

    def refutation(self, trial: Trial, notes: tuple[str, ...] = ()) -> Result:
        instance = self._instance(trial)
        finding = judge(instance, self._question, max(self._time_limit, TIME_LIMIT))
        if finding.verdict != Verdict.REFUTED:
            raise PluginError(
                f"{self._source.text} gave two different verdicts for one setting; "
                "a mechanism or a property must not depend on chance or on earlier calls"
            )
        return self._result(instance, finding, notes)

    def refutation_by(self, trial: Trial, attack: Attack) -> Result:
        instance = self._instance(trial)
        found = counterexample(
            Referee(instance.table, instance.setting),
            attack,
            lambda game: attack_value(game, attack.honest()),
            lambda game: attack_value(game, attack),
            Adversary.of(self._question.options).fake_cost,
        )
        note = "The search drew this attack; `check` in the same setting does not reach it."
        return self._result(instance, Finding(Verdict.REFUTED, found), (note,))

    def survival(self, params: Mapping[str, object]) -> Result:
        counts = self._counts()
        if not counts.checked:
            raise InputError(f"the search could check no setting: {self._why_skipped}")
        undecided = tuple(
            describe(trial.setting, dict(trial.params))
            for trial, finding in self.findings.items()
            if finding and finding.verdict == Verdict.UNDECIDED
        )
        return Result(
            verdict=Verdict.UNDECIDED
            if counts.undecided == counts.checked
            else Verdict.NOT_REFUTED,
            property=self._question.property.name,
            counterexample=None,
            mechanism=self._source.text,
            setting=None,
            params=dict(params),
            options=self._question.options,
            undecided=undecided,
            notes=(*tuple(self._notes)[:3], *self._caveats()),
            flags=self._source.reading.flags,
            plugins=(*self._source.plugins, *self._question.plugins),
            search=counts,
        )

    def _caveats(self) -> Iterator[str]:
        if not is_about_fakes(self._question.property.name):
            return
        if self._deepest > 1 and not self._pays_recruiters and self._source.tiers <= self._deepest:
            yield NO_RECRUITER_IS_PAID
        yield from self._left_out
        yield f"No depth above {self._deepest} was tried."
        yield OUTSIDE_THE_MODEL

    def _judge(self, trial: Trial) -> Finding | None:
        try:
            instance = self._instance(trial)
            finding = judge(instance, self._question, self._time_limit, verdict_only=True)
        except OutOfScope as error:
            self._why_skipped = str(error)
            return None
        except (InputError, PluginError) as error:
            where = describe(trial.setting, dict(trial.params))
            raise type(error)(f"{error} (at {where})") from error.__cause__
        self._deepest = max(self._deepest, instance.table.depth)
        self._pays_recruiters |= any(any(row[1:]) for row in instance.table.rows)
        self._notes.update(dict.fromkeys(instance.notes_at_any_depth))
        if self._question.property.attackers:
            adversary = Adversary.of(self._question.options)
            self._left_out.update(dict.fromkeys(adversary.recruiting_holders(instance.table)))
        if finding.verdict == Verdict.NOT_REFUTED:
            self._notes["Some settings were too large to check exhaustively."] = None
        return finding

    def _instance(self, trial: Trial) -> Instance:
        return instantiate(self._source, trial.setting, dict(trial.params))

    def _result(self, instance: Instance, finding: Finding, notes: tuple[str, ...]) -> Result:
        result = result_of(instance, self._question, finding)
        return replace(result, search=self._counts(), notes=(*result.notes, *notes))

    def _counts(self) -> SearchCounts:
        verdicts = [finding.verdict for finding in self.findings.values() if finding]
        return SearchCounts(
            checked=len(verdicts),
            undecided=verdicts.count(Verdict.UNDECIDED),
            skipped=len(self.findings) - len(verdicts),
            general_attacks=len(self._attacks),
            seed=self._seed,
        )
