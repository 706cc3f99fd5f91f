"""The argument from a traced rule to a property: its inequalities, and the theorem they feed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from qincheck.model.adversary import Adversary
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Verdict
from qincheck.model.setting import Setting
from qincheck.numeric.quantity import short_text
from qincheck.paths.checking.caveats import is_about_fakes
from qincheck.paths.checking.verdicts import Question, find_question, instantiate, judge
from qincheck.paths.symbolic import refuting
from qincheck.paths.symbolic.obligations import (
    NORMALIZED,
    PAIRS,
    Cases,
    Denial,
    Goal,
    case_text,
    cases_of,
    is_out_of_scope,
)
from qincheck.paths.symbolic.questions import built_in_name
from qincheck.paths.symbolic.scope import Scope, forks_text, h, i, s
from qincheck.paths.theory import one_step
from qincheck.paths.theory.steps import m
from qincheck.paths.tracing.branches import Case, Failure, NotSymbolic, Trace
from qincheck.paths.tracing.running import traced_tables
from qincheck.paths.tracing.solver import Conditions, Point
from qincheck.proving.claims import Proof
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import Expr

_FROM_THE_CODE = "r(i,s) is the mechanism's own code, run on symbols."
_NOT_NEGATIVE, _STEP, _FLAT, _MERGING = (
    Goal(fact.statement, fact.scope)
    for fact in (one_step.NOT_NEGATIVE, one_step.STEP, one_step.FLAT, one_step.MERGING)
)


@dataclass(frozen=True)
class Argument:
    proved: bool = False
    steps: tuple[str, ...] = ()
    givens: tuple[str, ...] = ()
    obligations: tuple[Obligation, ...] = ()
    remark: str = ""
    exceptions: tuple[str, ...] = ()
    """Parts of the scope in which the mechanism says that it has no table."""
    witnesses: Sequence[Point] = ()
    """Where an inequality that was needed fails."""

    def citing(self, proof: Proof, steps: Sequence[str] | None = None) -> Argument:
        return replace(
            self,
            proved=self.proved and proof.status == "proved",
            steps=(*self.steps, *(proof.steps if steps is None else steps)),
            givens=(*self.givens, *proof.givens),
            obligations=(*self.obligations, *proof.obligations),
        )


def from_the_code(scope: Scope, question: Question, locate: bool) -> Argument:
    goals, theorem = _plan(scope, question)
    try:
        if scope.setting.depth and not scope.spans and (whole := _one_table(scope, question)):
            return whole
        if not goals:
            return _stuck(f"no theorem here gives {question.property.name} for every depth")
        argument = _established(scope, cases_of(scope), goals, locate)
    except NotSymbolic as reason:
        return _stuck(f"the code cannot be run on symbols: {reason}")
    if argument.proved and (cited := theorem()) is not None:
        is_proved = cited.status == "proved"
        step = f"by the theorem {cited.name}: {cited.statement}"
        return argument.citing(cited, [step] if is_proved else cited.steps)
    return argument


def _plan(scope: Scope, question: Question) -> tuple[list[Goal], Callable[[], Proof | None]]:
    """Inequalities that are enough, and the theorem that says so if one is needed."""
    name = built_in_name(question)
    if name == "normalized":
        return [NORMALIZED], lambda: None
    if name == "collusion-proof" and question.options.get("group_size") == 2:
        return [_NOT_NEGATIVE, PAIRS], lambda: None
    if name == "collusion-proof":
        return [_NOT_NEGATIVE, _MERGING], one_step.merging
    if name is None or not is_about_fakes(name):
        return [], lambda: None
    # What holds for everyone with free fakes holds for anyone at any cost.
    selection, holders_only = (
        str(scope.setting.selection),
        not Adversary.of(question.options).relays,
    )
    walks = selection == "rw" and not scope.on_chains and not question.property.table_only
    flat = walks and not holders_only

    def theorem() -> Proof:
        trees = "chain" if scope.on_chains else "any"
        if (found := one_step.one_step(name, selection, trees, holders_only, flat)) is None:
            raise AssertionError(f"the one-step theorem does not cover {name}")
        return found

    return [_NOT_NEGATIVE, _STEP, *[_FLAT] * flat], theorem


def _established(scope: Scope, cases: Cases, goals: list[Goal], locate: bool) -> Argument:
    steps, obligations = [f"the code: {case_text(case)}" for case in cases], []
    for goal in goals:
        if point := refuting.small_failure(scope, goal):
            step = f"stuck: the proof needs {goal}, which fails at {_point_text(scope, point)}"
            return Argument(steps=(*steps, step), witnesses=[point])
        denial = Denial(scope, cases, goal)
        if (answer := denial.answer()).status != "unsat":
            points = denial.witnesses(answer) if locate else []
            if answer.status == "sat" and answer.point:
                how = f"fails at {_point_text(scope, (points or [answer.point])[0])}"
            else:
                how = "is beyond Z3's budget"
            step = f"stuck: the proof needs {goal}, which {how}"
            if crash := next(filter(_crashes, cases), None):
                step = f"stuck: the code may have no table, since {case_text(crash)}"
            return Argument(steps=(*steps, step), witnesses=points)
        steps.append(f"Z3, in every case: {goal}")
        obligations.append(Obligation(str(goal), answer.text))
    exceptions = list(map(_exception_text, filter(is_out_of_scope, cases)))
    if exceptions and next(refuting.instances(scope, refuting.few(scope)), None) is None:
        return Argument(
            steps=(*steps, "stuck: the scope may be empty, as no table was found in it")
        )
    return Argument(True, tuple(steps), (), tuple(obligations), _FROM_THE_CODE, tuple(exceptions))


def _one_table(scope: Scope, question: Question) -> Argument | None:
    """A table that is the same in every setting needs only exact arithmetic."""
    name = built_in_name(question)
    walks = scope.setting.selection == "rw" and not scope.on_chains
    if name is None or (walks and not question.property.table_only):
        return None
    mechanism, domain = scope.source.mechanism, Conditions(scope.bounds)
    first, *others = traced_tables(Trace(), mechanism, scope.traced_setting, scope.fixed, domain)
    if others or isinstance(first.outcome, Failure):
        return None
    if not all(reward.is_Rational for row in first.outcome for reward in row):
        return None
    setting = Setting(scope.setting.offspring or "regular:2", 2, None, scope.setting.selection)
    asked = question if question.property.table_only else find_question("sybil-proof-ex-post", None)
    finding = judge(instantiate(scope.source, setting, scope.fixed), asked, TIME_LIMIT, True)
    if finding.verdict != Verdict.HOLDS:
        return _stuck(f"the table is not {asked.property.name}")
    step = (
        f"exact arithmetic: the table, which is the same in every setting, is {asked.property.name}"
    )
    argument = Argument(True, (step,))
    if asked is question or (cited := _plan(scope, question)[1]()) is None:
        return argument
    return argument.citing(cited, [f"by the theorem {cited.name}: {cited.statement}"])


def _crashes(case: Case[Expr, Conditions]) -> bool:
    return isinstance(case.outcome, Failure) and not is_out_of_scope(case)


def _exception_text(case: Case[Expr, Conditions]) -> str:
    if any(each.symbols & {i, s} for each in case.forks):
        return f"not for any table with a cell that raises OutOfScope: {forks_text(case)}"
    return f"not where it raises OutOfScope: {forks_text(case)}"


def _stuck(reason: str) -> Argument:
    return Argument(steps=(f"stuck: {reason}",))


def _point_text(scope: Scope, point: Point) -> str:
    symbols = [each for each in (h, i, s, m, *scope.symbols.values()) if each in point]
    return ", ".join(f"{symbol} = {short_text(point[symbol])}" for symbol in symbols)
