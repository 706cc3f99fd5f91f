"""What a check finds. These are data; `render` turns them into words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, Self

from qincheck.model.attack import Attack
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.numeric.quantity import Quantity


class Verdict(StrEnum):
    HOLDS = "holds"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    NOT_REFUTED = "not-refuted"

    @property
    def passes(self) -> bool:
        return self in (Verdict.HOLDS, Verdict.NOT_REFUTED)


@dataclass(frozen=True, kw_only=True, repr=False)
class Counterexample(Shown):
    """An agent that certainly earns more by deviating."""

    _wording = "text:found"

    level: int
    fakes: int
    holder: bool
    withholds: bool
    honest: Quantity
    deviating: Quantity
    gain: Quantity
    setting: Setting
    break_even: Quantity | None = None
    """The largest gain per fake over all attacks, if one uses fakes and all were ranked."""
    hops: int | None = None
    """Where the answer lies, for a property that takes the outcome as known."""
    attack: Attack | None = None
    """The deviation as a value, for a property about expected payoffs."""
    prefers: tuple[int, ...] = ()
    """A withholding relay reports one answer: from the first of these hops that it hears."""
    fake_cost: Fraction = Fraction(0)
    net_gain: Quantity | None = None
    """What is left of the gain after paying for the fakes, if they cost anything."""


@dataclass(frozen=True, repr=False)
class Violation(Shown):
    """A counterexample to a property that is not about fakes."""

    _wording = "text:found"

    story: str
    setting: Setting
    facts: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Finding:
    """What a property says of one table."""

    verdict: Verdict
    counterexample: Counterexample | Violation | None = None
    _: KW_ONLY
    undecided: tuple[str, ...] = ()
    """The cells that the budget did not settle."""
    notes: tuple[str, ...] = ()
    closeness: float | None = None
    """An estimate of the best relative gain. It steers a search and never decides a verdict."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "verdict", Verdict(self.verdict))
        if (self.verdict == Verdict.REFUTED) != (self.counterexample is not None):
            raise ValueError("a finding has a counterexample exactly when it is refuted")


@dataclass(frozen=True, kw_only=True)
class SearchCounts:
    checked: int
    undecided: int
    skipped: int
    """Settings for which the mechanism has no table."""
    general_attacks: int
    seed: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Shown):
    """A verdict with its evidence. It is true only if the property holds or is not refuted."""

    _wording = "text:result"

    verdict: Verdict
    property: str
    counterexample: Counterexample | Violation | None
    mechanism: str
    setting: Setting | None
    """`None` after a search that found nothing."""
    params: Mapping[str, Any] = field(default_factory=dict, hash=False)
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    undecided: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    plugins: tuple[str, ...] = ()
    """The unpackaged plugin files that a command needs to reproduce this."""
    search: SearchCounts | None = None
    flags: tuple[str, ...] = ()
    """What else that command needs, such as the columns of a file."""
    within: Setting | None = None
    """The range that was asked about, if `setting` is one point of it."""

    def __bool__(self) -> bool:
        return self.verdict.passes


class Audit(Shown, tuple[Result, ...]):
    """One result for each property. It is true only if all of them are."""

    _wording = "text:audit"

    skipped: Mapping[str, str]
    """The properties that were left out, each with the flags that it lacks."""

    def __new__(cls, results: Iterable[Result], skipped: Mapping[str, str] | None = None) -> Self:
        audit = super().__new__(cls, results)
        audit.skipped = dict(skipped or {})
        return audit

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)

    def _brief(self) -> str:
        return ", ".join(f"{result.property} {result.verdict}" for result in self)
