"""Inequalities between a traced rule's cells, put to Z3 for every case at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy

from qincheck.errors import OutOfScope
from qincheck.model.setting import MAX_DEPTH
from qincheck.paths.symbolic.scope import Scope, forks_text, h, i, s, said
from qincheck.paths.tracing.branches import Case, Failure, Trace
from qincheck.paths.tracing.running import traced_cells
from qincheck.paths.tracing.solver import Answer, Conditions, Point, Problem, all_of, any_of
from qincheck.paths.tracing.terms import with_powers
from qincheck.proving.statements import Expr, Statement, scope_text, text_of

r = sympy.Function("r")
Cases = Sequence[Case[Expr, Conditions]]


@dataclass(frozen=True)
class Goal:
    statement: Statement
    where: tuple[Statement, ...]

    def __str__(self) -> str:
        return f"{self.statement}, for {scope_text(self.where)}"


CELLS = (said(i, ">=", 1), said(s, ">=", 0), said(i + s, "<=", h))
NORMALIZED = Goal(said(r(i, s), ">=", 1), CELLS)
PAIRS = Goal(said(r(i, s), "<=", r(i, s + 1) + r(i + 1, s)), (*CELLS, said(i + s, "<", h)))


def cases_of(scope: Scope) -> Cases:
    domain, mechanism = Conditions((*scope.bounds, *CELLS)), scope.source.mechanism
    return list(
        traced_cells(Trace(), mechanism, scope.traced_setting, scope.traced_params, domain, (i, s))
    )


def is_out_of_scope(case: Case[Expr, Conditions]) -> bool:
    return isinstance(case.outcome, Failure) and issubclass(case.outcome.kind, OutOfScope)


def case_text(case: Case[Expr, Conditions]) -> str:
    outcome = case.outcome
    if isinstance(outcome, Failure):
        what = f"it raises {outcome.kind.__name__} ({outcome.place})"
    else:
        what = f"r(i,s) = {text_of(with_powers(outcome))}"
    return f"{what} where {forks_text(case)}" if case.forks else what


class Denial:
    """Whether a goal can fail. A cell that no case describes is free, and then it can."""

    def __init__(self, scope: Scope, cases: Cases, goal: Goal) -> None:
        self._problem = problem = Problem()
        self._assertions = [problem.says(each) for each in (*scope.bounds, *goal.where)]
        for cell in sorted((goal.statement.left - goal.statement.right).atoms(r), key=str):
            place = dict(zip((i, s), cell.args, strict=True))
            forks = dict.fromkeys(_moved(each, place) for case in cases for each in case.forks)
            self._assertions += map(problem.either_way, forks)
            self._assertions += [self._described(cell, place, case) for case in cases]
        self._denial = f"(not {problem.says(goal.statement)})"

    def answer(self, *limits: Statement) -> Answer:
        also = map(self._problem.says, limits)
        return self._problem.solve([*self._assertions, *also, self._denial])

    def witnesses(self, first: Answer) -> list[Point]:
        """Shallow points at which it fails: for a holder if there is one, and for anyone."""
        found = [self._shallowest(said(s, "==", 0)), self._shallowest(), first.point]
        return [point for point in found if point and point[h] <= MAX_DEPTH][:2]

    def _shallowest(self, *limits: Statement) -> Point | None:
        low, high, best = 0, 4, None
        while low < high:
            answer = self.answer(
                *limits, said(h, "<=", high if best is None else (low + high) // 2)
            )
            if answer.status == "sat" and answer.point:
                best, high = answer.point, int(answer.point[h])
            elif best is None:
                low, high = high, min(8 * high, MAX_DEPTH)
            else:
                low = (low + high) // 2
            if best and high - low <= 1:
                break
        return best

    def _described(self, cell: Expr, place: dict[Expr, Expr], case: Case[Expr, Conditions]) -> str:
        says = self._problem.says
        applies = all_of(says(_moved(each, place)) for each in case.conditions)
        if isinstance(case.outcome, Failure):
            return f"(not {applies})" if is_out_of_scope(case) else any_of(["true"])
        return f"(=> {applies} {says(said(cell, '==', sympy.S(case.outcome).xreplace(place)))})"


def _moved(condition: Statement, place: dict[Expr, Expr]) -> Statement:
    left, right = (side.xreplace(place) for side in (condition.left, condition.right))
    return Statement(left, condition.relation, right)
