"""A question that can be asked of a table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

from qincheck.errors import InputError
from qincheck.model.parameters import REQUIRED, bind, declared_parameters, takes_an_argument
from qincheck.model.result import Finding
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable

TIME_LIMIT = 60.0
DESIGNABLE = ("sybil-proof", "sybil-proof-informed", "sybil-proof-ex-post")
NAMED_OPTIONS = ("budget", "group_size", "fake_cost", "level", "holder", "relay")
"""The options that have a flag, a keyword and a spec key of their own."""


@dataclass(frozen=True)
class Case:
    """What a property is asked about."""

    table: RewardTable
    setting: Setting
    time_limit: float = TIME_LIMIT
    """Seconds that may go into close calls before the verdict is `undecided`."""
    verdict_only: bool = False
    """The caller will not read the counterexample, so any one will do."""


@dataclass(frozen=True)
class Property:
    """`judge(case, **options)` returns a `Finding`."""

    name: str
    judge: Callable[..., Finding]
    _: KW_ONLY
    table_only: bool = False
    """It needs no offspring and no rarity."""
    attackers: Literal["blind", "informed", "spread"] | None = None
    """If it rules out every `Attack`: whether relays see their children, and may spread them."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not takes_an_argument(self.judge):
            raise InputError("a property needs a name and a function that takes the case")

    @property
    def description(self) -> str:
        return (self.judge.__doc__ or "").strip().partition("\n")[0]

    @cached_property
    def options(self) -> dict[str, Any]:
        return declared_parameters(self.judge)

    def missing(self, options: Mapping[str, object]) -> list[str]:
        return [
            name
            for name, default in self.options.items()
            if default is REQUIRED and name not in options
        ]

    def bind(self, options: Mapping[str, object]) -> dict[str, Any]:
        for name in options:
            if not self.options:
                raise InputError(f"property {self.name} takes no {name}; leave it out")
        bound = bind(self.name, self.options, options)
        for name in self.missing(options):
            raise InputError(f"property {self.name} needs a {name}; add {option_flag(name, 'X')}")
        return bound


def option_flag(name: str, value: str) -> str:
    """How a property's option is given on the command line."""
    if name in ("holder", "relay") and value == "true":
        return f"--{name}"
    if name in NAMED_OPTIONS and name not in ("holder", "relay"):
        return f"--{name.replace('_', '-')}={value}"
    return f"--option={name}={value}"
