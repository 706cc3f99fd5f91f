"""A rule that pays every member of a referral tree."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from qincheck.errors import InputError, quoted, unknown
from qincheck.model.member import Member
from qincheck.model.parameters import REQUIRED, Parameterized, bind, takes_an_argument

Reward = Callable[[Member], object]

PROPERTIES = {
    "sybil-proof": "No member earns more by dividing itself into several accounts.",
    "sybil-proof-with-purchases": "The same, when the accounts may also add stake at its price.",
    "pays-for-stake": "Raising a member's stake raises its reward.",
    "pays-for-recruits": "A newcomer anywhere in a member's team raises its reward.",
    "within-budget": "All rewards add up to at most --budget times all stakes.",
}


@dataclass(frozen=True)
class Plan(Parameterized):
    """`function(tree, **parameters)` returns `reward(member)`."""

    name: str
    function: Callable[..., Reward]
    _: KW_ONLY
    ranges: Mapping[str, object] = field(default_factory=dict, hash=False)
    """Where `search` varies each parameter, such as `{"ratio": "0..<1"}`."""
    claims: Sequence[str] = field(default=(), hash=False)
    """The properties that it is meant to have on every tree, when fakes are free."""
    scaled_by: str | None = None
    """The parameter that multiplies every reward. `alternatives` sets it to match a total."""
    sized_by: str | None = None
    """The parameter that is an amount of stake. `alternatives` sets it to a typical stake."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a plan's name must be text, not {quoted(self.name)}")
        if not takes_an_argument(self.function):
            raise InputError(
                f"plan {self.name} needs a function that takes the tree and returns reward(member)"
            )
        for name in (*self.spans, *filter(None, (self.scaled_by, self.sized_by))):
            if name not in self.parameters:
                raise unknown(f"{self.name} parameter", name, self.parameters)
        if isinstance(self.claims, str):
            object.__setattr__(self, "claims", (self.claims,))
        for claim in self.claims:
            if claim not in PROPERTIES:
                raise unknown("property of a plan", claim, PROPERTIES)

    def bind(self, params: Mapping[str, object]) -> dict[str, Any]:
        """The given values as numbers, if they are all that the function needs."""
        bound = bind(self.name, self.parameters, params)
        for name, default in self.parameters.items():
            if default is not REQUIRED or name in bound:
                continue
            if name in ("member", "tree", "hops"):
                raise InputError(
                    f"{self.name} has the wrong shape for a plan; "
                    "take the tree alone, and return the function of a member"
                )
            raise InputError(f"{self.name} needs a value for {name}; add --param {name}=VALUE")
        return bound
