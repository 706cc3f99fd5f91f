"""Following both sides of every branch, by running the code once for each way through it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Generic, Protocol, Self, TypeVar

from qincheck.proving.statements import Statement

Value = TypeVar("Value")

_MOST_STEPS = 3_000_000
_MOST_DECISIONS = 5_000
_current: ContextVar[Run] = ContextVar("run")


class NotSymbolic(BaseException):
    """The code does something that cannot be followed exactly.

    It is no `Exception`, so that nothing between here and the command can swallow it.
    """

    place = ""

    def __str__(self) -> str:
        return f"{self.args[0]} ({self.place})" if self.place else str(self.args[0])


class Domain(Protocol):
    """A set of values for the symbols."""

    def where(self, condition: Statement) -> Self | None:
        """The part in which the condition holds. `None` only if that is certainly empty."""


Part = TypeVar("Part", bound=Domain)
_Decision = tuple[Statement, bool, Domain]


@dataclass(frozen=True)
class Failure:
    """An exception that the mechanism also raises on numbers."""

    kind: type[BaseException]
    place: str


@dataclass(frozen=True)
class Case(Generic[Value, Part]):
    """One way through the code: wherever the conditions hold, this is its outcome."""

    conditions: tuple[Statement, ...]
    forks: tuple[Statement, ...]
    """Those of the conditions that could also have been false."""
    domain: Part
    outcome: Value | Failure


@dataclass
class Trace:
    """What all the runs of one exploration share."""

    exact: bool = True
    """If not, floats stand for the real numbers that they approximate."""
    most_cases: int = 200
    rounds: bool = False
    floats: bool = False
    steps: int = 0
    cache_keys: dict[object, object] = field(default_factory=dict)

    def cases(self, compute: Callable[[], Value], domain: Part) -> Iterator[Case[Value, Part]]:
        scripts: list[list[_Decision]] = [[]]
        for _ in range(self.most_cases):
            run = Run(self, domain, scripts.pop(), scripts)
            yield run.case(compute)  # type: ignore[misc]
            if not scripts:
                return
        raise NotSymbolic(f"it has over {self.most_cases} ways through its branches")


class Run:
    """One run, which repeats the decisions of its script and then makes its own."""

    def __init__(
        self, trace: Trace, domain: Domain, script: list[_Decision], later: list[list[_Decision]]
    ) -> None:
        self.trace = trace
        self.frozen: dict[int, object] = {}
        """By identity, the objects that may no longer change."""
        self.frozen_meanwhile: list[dict[int, object]] = []
        self.writes = 0
        self.memos: dict[int, dict[object, object]] = {}
        """By identity, the dicts from outside that were empty."""
        self.may_memoize = False
        self.memo_writes = 0
        self.any_order = False
        """Whether this one call stands for all the calls that fill a table."""
        self.raised: dict[int, tuple[BaseException, str]] = {}
        """By identity, the exceptions that numbers would raise too, and where."""
        self._start = self._domain = domain
        self._script, self._later = script, later
        self._answers: dict[Statement, bool] = {}

    @property
    def has_forked(self) -> bool:
        return self._domain is not self._start

    def case(self, compute: Callable[[], Value]) -> Case[Value, Domain]:
        token = _current.set(self)
        outcome: Value | Failure
        try:
            outcome = compute()
        except Exception as error:
            if id(error) not in self.raised:
                raise unexpected(error) from error
            outcome = Failure(type(error), self.raised[id(error)][1])
        finally:
            _current.reset(token)
        conditions, forks, before = [], [], self._start
        for condition, answer, domain in self._script:
            conditions.append(condition if answer else condition.negated())
            forks += conditions[-1:] * (domain is not before)
            before = domain
        return Case(tuple(conditions), tuple(forks), self._domain, outcome)

    def decide(self, condition: Statement) -> bool:
        if condition not in self._answers:
            if len(self._answers) == len(self._script):
                self._script.append(self._chosen(condition))
            scripted, answer, self._domain = self._script[len(self._answers)]
            if scripted != condition:
                raise NotSymbolic("it does not do the same when it is run again")
            self._answers[condition] = answer
        return self._answers[condition]

    def _chosen(self, condition: Statement) -> _Decision:
        if len(self._script) > _MOST_DECISIONS:
            raise NotSymbolic("it tests a symbol without end")
        if (holds := self._domain.where(condition)) is None:
            return condition, False, self._domain
        if (fails := self._domain.where(condition.negated())) is None:
            return condition, True, self._domain
        if len(self._later) > self.trace.most_cases:
            raise NotSymbolic("it loops a number of times that depends on a symbol")
        self._later.append([*self._script, (condition, False, fails)])
        return condition, True, holds

    def spend(self) -> None:
        self.trace.steps += 1
        if self.trace.steps > _MOST_STEPS:
            raise NotSymbolic("it runs for too long")


def current() -> Run:
    return _current.get()


def unexpected(error: Exception) -> NotSymbolic:
    """A symbol may be the cause of such an error, so no `except` of the mechanism gets it."""
    if isinstance(error, RecursionError):
        return NotSymbolic("it recurses a number of times that depends on a symbol")
    try:
        return NotSymbolic(f"it raises {type(error).__name__}: {error}".replace("'Term'", "symbol"))
    except NotSymbolic:
        return NotSymbolic(f"it raises {type(error).__name__}")
