"""What an attacker may do, what it costs, and how long we look."""

from __future__ import annotations

import time
from dataclasses import dataclass, fields
from fractions import Fraction

from qincheck.errors import InputError, quoted, unknown
from qincheck.model.plan import PROPERTIES
from qincheck.numeric.parsing import parse_number, parse_whole

DEFAULT_FAKES = 59
MOST_FAKES = 200

_SYBIL = ("member", "max_fakes", "unit", "min_stake", "fake_cost", "attack")
TAKES = {
    "sybil-proof": _SYBIL,
    "sybil-proof-with-purchases": _SYBIL,
    "pays-for-stake": ("member", "unit"),
    "pays-for-recruits": ("member", "unit", "min_stake"),
    "within-budget": ("budget",),
}


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The flags of one question."""

    property: str = "sybil-proof"
    member: str | None = None
    max_fakes: int = DEFAULT_FAKES
    unit: Fraction | None = None
    min_stake: Fraction = Fraction(0)
    fake_cost: Fraction = Fraction(0)
    budget: Fraction | None = None
    attack: str | None = None

    def purchases(self) -> bool:
        return self.property == "sybil-proof-with-purchases"

    def about_fakes(self) -> bool:
        return "max_fakes" in TAKES[self.property]

    def given(self) -> dict[str, object]:
        """The flags that differ from their defaults."""
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {each.name: value for each, value in values if value != each.default}

    def up(self, amount: Fraction) -> Fraction:
        return -(-amount // self.unit) * self.unit if self.unit else amount

    def down(self, amount: Fraction) -> Fraction:
        return amount // self.unit * self.unit if self.unit else amount


def parse_terms(property: object, **given: object) -> Terms:
    if not isinstance(property, str) or property not in PROPERTIES:
        raise unknown("property of a plan", getattr(property, "name", property), PROPERTIES)
    values = {name: _parsed(name, value) for name, value in given.items() if value is not None}
    for name in values:
        if name not in TAKES[property]:
            other = next(each for each in TAKES if name in TAKES[each])
            raise InputError(
                f"property {property} takes no --{name.replace('_', '-')}; "
                f"leave it out, or use --property {other}"
            )
    if property == "within-budget" and "budget" not in values:
        raise InputError("within-budget needs a share of all stakes; add --budget X, such as 0.3")
    if "attack" in values and "member" not in values:
        raise InputError("--attack needs to know who attacks; add --member ID")
    terms = Terms(property=property, **values)  # type: ignore[arg-type]
    if not terms.max_fakes and not terms.purchases():
        raise InputError(f"with no fakes there is nothing to try; use 1 to {MOST_FAKES} fakes")
    return terms


def _parsed(name: str, value: object) -> object:
    label = name.replace("_", " ")
    if name in ("member", "attack"):
        return str(value)
    if name == "max_fakes":
        return parse_whole(value, label, 0, MOST_FAKES)
    number = parse_number(value, label)
    if number < 0 or (name == "unit" and not number):
        least = "above 0" if name == "unit" else "0 or more"
        raise InputError(f"{label} {quoted(value)} is not allowed; use a number that is {least}")
    return number


class OutOfTime(Exception):
    """The user's time limit has passed."""


class Clock:
    """Work is bounded by counts, so that answers repeat. This is the user's limit on top."""

    def __init__(self, time_limit: float | None = None) -> None:
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
            raise InputError(f"time limit {quoted(time_limit)} must be 0 seconds or more")
        self._end = None if time_limit is None else time.monotonic() + time_limit

    def check(self) -> None:
        if self._end is not None and time.monotonic() >= self._end:
            raise OutOfTime

    def share(self, parts: int) -> Clock:
        """A clock for one of that many equal parts of the time that is left."""
        return Clock(None if self._end is None else max(self._end - time.monotonic(), 0) / parts)

    def lift(self) -> None:
        """What was found in time is still worked out."""
        self._end = None
