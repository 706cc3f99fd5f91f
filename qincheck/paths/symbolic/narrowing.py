"""From all values of one symbol to those for which a property holds, case by case."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

from qincheck.errors import Incomplete, InputError, OutOfScope, PluginError
from qincheck.model.adversary import Adversary
from qincheck.model.chances import Chances, exact_bits
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Verdict
from qincheck.model.setting import Setting
from qincheck.numeric.arithmetic import to_fraction
from qincheck.numeric.parsing import MAX_BITS, parse_number
from qincheck.paths.checking.caveats import OUTSIDE_THE_MODEL, is_about_fakes
from qincheck.paths.checking.verdicts import Instance, Question, instantiate, judge
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.symbolic import conditions
from qincheck.paths.symbolic.conditions import Cause, Condition
from qincheck.paths.symbolic.lines import Line, Narrowed, explained, joined, toggled, whole_values
from qincheck.paths.symbolic.questions import built_in_name, require_valid_options
from qincheck.paths.symbolic.ratios import SYMBOL, VARIABLE, Converter, Ratios, ratio_of
from qincheck.paths.symbolic.reals import Root, Span, inside
from qincheck.paths.tracing.branches import Case, Failure, NotSymbolic, Trace
from qincheck.paths.tracing.running import Rows, parameter_kind, traced_tables
from qincheck.paths.tracing.settings import Symbols, TracedSetting
from qincheck.paths.tracing.terms import Kind, Term, WholeGivesFloats, WholeMatters, expression
from qincheck.progress import progress_shown, track
from qincheck.registry.sources import Source

_COVERED = (
    *("sybil-proof", "sybil-proof-informed", "sybil-proof-ex-post"),
    *("collusion-proof", "normalized", "within-budget"),
)
_MOST_CASES = 600
_HOLDERS_STOP = (
    "A holder is taken to stop the query. Where a reward rises with the hops it might gain by "
    "passing the query on, which needs no fake, and with a cost for each fake that is not covered."
)


class Narrowing:
    def __init__(
        self, source: Source, setting: Setting, free: str, params: Any, question: Question
    ) -> None:
        self._source, self._setting, self._free = source, setting, free
        self._params, self._question, self._depth = params, question, len(setting.levels)
        if built_in_name(question) not in _COVERED:
            raise InputError(
                f"region does not cover {question.property.name}; choose {', '.join(_COVERED)}"
            )
        require_valid_options(source, question, self._depth)
        self.notes: list[str] = []
        self.wholes: range | None = None

    def solve(self, domain: Span, is_given: bool) -> list[Span]:
        default = self._source.mechanism.parameters.get(self._free)
        kind = Kind.FRACTION if self._free == "rarity" else parameter_kind(default)
        try:
            spans = self._solved(domain, kind, is_given)
        except WholeMatters as reason:
            spans = self._with_wholes(self._solved(domain, Kind.FRACTION, is_given), domain, reason)
        if not self._question.property.table_only:
            self.notes.append("Withholding, where a relay reports only some answers, is covered.")
            if (adversary := Adversary.of(self._question.options)).fake_cost and adversary.holders:
                self.notes.append(_HOLDERS_STOP)
        if spans and is_about_fakes(self._question.property.name):
            self.notes.append(OUTSIDE_THE_MODEL)
        return spans

    def _solved(self, domain: Span, kind: Kind, is_given: bool) -> list[Span]:
        trace, line = Trace(most_cases=_MOST_CASES), Line((domain,), Converter())
        params = self._params | ({} if self._free == "rarity" else {self._free: Term(SYMBOL, kind)})
        try:
            cases = list(
                traced_tables(trace, self._source.mechanism, self._traced_setting(), params, line)
            )
        except NotSymbolic as reason:
            if not isinstance(reason, WholeMatters):  # Another trace follows that one.
                self._raise_natively(domain, Incomplete)
            raise
        failures = [(c.outcome, c.domain) for c in cases if isinstance(c.outcome, Failure)]
        for failure, part in failures:
            rejects = issubclass(failure.kind, InputError) and failure.kind is not OutOfScope
            if len(failures) == len(cases) or (rejects and is_given):
                self._raise_natively(part.spans[0], Exception)
        if trace.rounds:
            self.notes.append(
                "This is about the mechanism's formulas before it rounds them. For the rounded "
                "table at one value, use `check`."
            )
        parts = list(map(self._narrowed, cases))
        spans = explained(joined(span for part in parts for span in part.spans), parts)
        if not spans and (cause := max(parts, key=lambda part: part.imposed).last_cause):
            self.notes.append(f"Every value fails; for those that pass all else, {cause.story}.")
        return spans

    def _traced_setting(self) -> TracedSetting:
        setting, is_free = self._setting, self._free == "rarity"

        @cache
        def chances() -> Chances:
            if not is_free and exact_bits(setting.tree, 1 / setting.p, self._depth) > MAX_BITS:
                raise NotSymbolic("its chances are too long to work out exactly")
            return Chances(
                setting.tree, SYMBOL if is_free else expression(1 / setting.p), Symbols()
            )

        return TracedSetting(setting, SYMBOL if is_free else None, None, chances)

    def _narrowed(self, case: Case[Rows, Line]) -> Narrowed:
        part = Narrowed(case.domain.spans)
        if isinstance(case.outcome, Failure):
            divides = case.outcome.kind is ZeroDivisionError
            story = "divides by 0" if divides else f"has no table ({case.outcome.place})"
            part.impose([(ratio_of(1), Cause(f"the mechanism {story}"))])
        else:
            paths = Paths([list(map(case.domain.convert, row)) for row in case.outcome], ratio_of)
            part.impose(conditions.rewards_at_least(paths, 0))
            part.impose(track(self._conditions(paths, lambda: part.spans), "conditions"))
        return part

    def _conditions(self, paths: Paths, spans: Callable[[], list[Span]]) -> Iterator[Condition]:
        options, name = self._question.options, self._question.property.name
        adversary = Adversary.of(options)
        if name == "sybil-proof-ex-post":
            return conditions.known_outcomes(paths, adversary)
        if name == "collusion-proof":
            return conditions.posing_as_one(
                paths, int(options.get("group_size") or self._depth) - 1
            )
        if name == "normalized":
            return conditions.rewards_at_least(paths, 1)
        if name == "within-budget":
            return conditions.within_budget(paths, parse_number(options["budget"], "budget"))
        tree = self._setting.tree
        rarity = VARIABLE if self._free == "rarity" else 1 / self._setting.p
        game = Game(paths, Chances(tree, rarity, Ratios()), str(self._setting.selection))
        sizes = (0,) if name == "sybil-proof" else tree.family_sizes
        return chain(
            conditions.without_picking(game, sizes, adversary),
            conditions.with_picking(game, sizes, adversary, spans),
        )

    def _with_wholes(self, spans: list[Span], domain: Span, reason: WholeMatters) -> list[Span]:
        """The spans are right for fractions. Whole values are ints, and `check` takes each."""
        wholes, are_all = whole_values(domain)
        for value in track(wholes, "whole values"):
            point = Root.of(value)
            if self._holds(Fraction(value)) != any(span.has(point) for span in spans):
                if not are_all:
                    break
                spans = toggled(spans, point, Cause("the parameter is an int, and that matters"))
        else:
            if are_all or isinstance(reason, WholeGivesFloats):
                self.wholes = None if are_all else wholes
                self.notes.append(f"Whole values were checked one by one: {reason}.")
                return spans
        raise NotSymbolic(f"{reason}; give {self._free} a Fraction default, or a narrow range")

    def _holds(self, value: Fraction) -> bool:
        with progress_shown(False):
            try:
                instance = self._instance(value)
            except (InputError, PluginError):
                return False
            verdict = judge(instance, self._question, TIME_LIMIT, verdict_only=True).verdict
        if verdict == Verdict.UNDECIDED:
            raise NotSymbolic(f"`check` cannot decide {self._free} = {value}")
        return verdict == Verdict.HOLDS

    def _raise_natively(self, span: Span, wanted: type[Exception]) -> None:
        """On a number the mechanism says in its own words what is wrong."""
        low = span.low.at
        try:
            self._instance(
                to_fraction(low.low if low and span.is_point else inside(low, span.high.at))
            )
        except (InputError, PluginError) as error:
            if isinstance(error, wanted):
                raise

    def _instance(self, value: Fraction) -> Instance:
        given = self._setting
        if self._free != "rarity":
            return instantiate(self._source, given, self._params | {self._free: value})
        setting = Setting(given.offspring, value, given.depth, given.selection)
        return instantiate(self._source, setting, self._params)
