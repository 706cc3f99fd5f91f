"""What a check of a plan finds. These are data; `render` turns them into words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from qincheck.model.result import Verdict
from qincheck.model.shown import Shown
from qincheck.numeric.quantity import Quantity
from qincheck.plans.terms import Terms


class Row(NamedTuple):
    member: str
    referrer: str | None
    stake: Fraction


class Account(NamedTuple):
    parent: int | None
    """An earlier account, or `None` for the member's own referrer."""
    stake: Fraction
    recruits: tuple[str, ...]
    """The real members that hang under it."""


class Exposure(NamedTuple):
    member: str
    gain: Quantity


class _Story(Shown):
    _wording = "plan_story:story"

    def _brief(self) -> str:
        return str(self._renderer("brief")(self))


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanAttack(_Story):
    """A member that certainly earns more as these accounts."""

    member: str
    referrer: str | None
    stake: Fraction
    accounts: tuple[Account, ...]
    honest: Quantity
    deviating: Quantity
    """Net of the fakes' cost and of the stake bought."""
    gain: Quantity
    break_even: Quantity | None
    """The largest gain per fake among this member's attacks that were tried, before its cost."""
    fake_cost: Fraction = Fraction(0)
    tree: tuple[Row, ...] | None = None
    """The tree that a search drew."""

    @property
    def fakes(self) -> int:
        return len(self.accounts) - 1

    @property
    def bought(self) -> Fraction:
        return sum((account.stake for account in self.accounts), -self.stake)


@dataclass(frozen=True, kw_only=True, repr=False)
class Shortfall(_Story):
    """More stake, the member's own or a newcomer's, that does not raise its reward."""

    member: str
    added: Fraction
    under: str | None
    """Who refers the newcomer; `None` if the member adds the stake itself."""
    before: Quantity
    after: Quantity
    tree: tuple[Row, ...] | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Overspend(_Story):
    total: Quantity
    stake: Fraction
    budget: Fraction
    tree: tuple[Row, ...] | None = None


Refutation = PlanAttack | Shortfall | Overspend


def verdict_of(found: Refutation | None, undecided: tuple[str, ...]) -> Verdict:
    """For a property that trying can refute, and never prove."""
    if found is not None:
        return Verdict.REFUTED
    return Verdict.UNDECIDED if undecided else Verdict.NOT_REFUTED


class Coverage(NamedTuple):
    """How far one member's attacks were listed in full."""

    fakes: int = 0
    parts: int | None = None
    """The stake moved in this many equal parts; `None` if in every way that is allowed."""
    complete: bool = False


@dataclass(frozen=True, kw_only=True)
class Tried:
    members: int
    """How many the question is about."""
    changes: int
    """The attacks, raises or newcomers that were evaluated."""
    most_fakes: int = 0
    """In any attack that was evaluated. It may be fewer than were allowed."""
    examined: int
    """The members that got a hard look."""
    complete: int = 0
    """Those of them for whom every attack was tried."""
    screened: int = 0
    """The members that got at least a quick look."""
    screen_fakes: int = 0
    """The most fakes in the quickest look."""
    estimated: int = 0
    """The members that were ranked with the plan's totals held at their honest values."""
    coverage: Coverage | None = None
    """For the one member that was asked about."""
    most_bought: Fraction | None = None
    stopped: bool = False
    """The time limit ended the work."""


@dataclass(frozen=True, kw_only=True)
class Drawn:
    """What a search went through."""

    trees: int
    largest: int
    changes: int
    undecided: int
    skipped: int
    seed: int
    max_examples: int
    stopped: bool = False


@dataclass(frozen=True, kw_only=True)
class PlanFinding:
    verdict: Verdict
    counterexample: Refutation | None = None
    exposed: tuple[Exposure, ...] = ()
    """Who can gain, and at least how much, largest first."""
    break_even: Exposure | None = None
    """The largest gain per fake that was found for anyone, before the cost of fakes."""
    total: Quantity | None = None
    """What the plan pays, if the property is about that."""
    tried: Tried | None = None
    undecided: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    attack: str | None = None
    """The attack as `--attack` takes it, if `--member` alone would not find it again."""


@dataclass(frozen=True, kw_only=True, repr=False)
class PlanResult(Shown, PlanFinding):
    """A verdict with its evidence. It is true only if the property holds or is not refuted."""

    _wording = "plans:result"

    plan: str
    terms: Terms
    params: Mapping[str, Any] = field(default_factory=dict, hash=False)
    tree: str | None = None
    """What names the tree on a command line, if anything can."""
    flags: tuple[str, ...] = ()
    """What else a command needs: plugins, and how to read the files."""
    search: Drawn | None = None

    @property
    def property(self) -> str:
        return self.terms.property

    def __bool__(self) -> bool:
        return self.verdict.passes
