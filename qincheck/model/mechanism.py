"""A reward rule, and what it declares about itself."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from qincheck.errors import Incomplete, InputError, OutOfScope, PluginError, quoted, unknown
from qincheck.model.leftovers import watching
from qincheck.model.offspring import Offspring
from qincheck.model.parameters import REQUIRED, Parameterized, bind, takes_an_argument
from qincheck.model.setting import Setting, parse_selection
from qincheck.model.table import RewardTable, tabulate

_DOMAINS: dict[str, tuple[Callable[[Offspring], bool], str]] = {
    "any": (lambda _: True, ""),
    "chain": (lambda offspring: offspring.is_chain, "chains only; use --offspring chain"),
    "supercritical": (
        lambda offspring: offspring.mean > 1,
        "trees that can grow; use an offspring with a mean above 1",
    ),
}


@dataclass(frozen=True)
class Mechanism(Parameterized):
    """`function(setting, **parameters)` returns `reward(level, hops)`."""

    name: str
    function: Callable[..., Callable[[Any, Any], Any]]
    _: KW_ONLY
    selection: str = "sp"
    meant_for: str = "any"
    """`any`, `chain`, or `supercritical` for a mean offspring above 1."""
    ranges: Mapping[str, object] = field(default_factory=dict, hash=False)
    """Where `search` and `region` vary each parameter, such as `{"ratio": "0..<1"}`."""
    lists: Sequence[str] = field(default=(), hash=False)
    """The parameters that take a list although their default is one number."""
    claims: Sequence[str] = field(default=(), hash=False)
    """The properties that it has in every setting it is meant for."""
    depth: int | None = None
    """The only depth at which it is defined, as for a table."""
    derivation: Callable[[], Iterable[Any]] | None = None
    """Yields `qincheck.proofs.Formula` values for every depth, where `derive` cannot find them."""
    theorems: Callable[[], Iterable[Any]] | None = None
    """Yields `qincheck.proofs.Theorem` values, for what `prove` cannot get from the code."""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a mechanism's name must be text, not {quoted(self.name)}")
        if not takes_an_argument(self.function):
            raise InputError(f"mechanism {self.name} needs a function that takes the setting")
        parse_selection(self.selection)
        if self.meant_for not in _DOMAINS:
            raise unknown("value of meant_for", self.meant_for, _DOMAINS)
        for name in (*self.spans, *self.lists):
            if name not in self.parameters:
                raise unknown(f"{self.name} parameter", name, self.parameters)
        if isinstance(self.claims, str):
            object.__setattr__(self, "claims", (self.claims,))

    def bind(self, params: Mapping[str, object]) -> dict[str, Any]:
        return bind(self.name, self.parameters, params, self.lists)

    def complete(self, setting: Setting) -> Setting:
        """The setting with this mechanism's defaults filled in, if it is meant for it."""
        setting.require_point()
        if self.depth is not None and setting.depth not in (None, self.depth):
            raise OutOfScope(
                f"{self.name} is a table of depth {self.depth}, not {setting.depth}; "
                "leave --depth out"
            )
        fits, remedy = _DOMAINS[self.meant_for]
        if setting.offspring is not None and not fits(setting.offspring):
            raise OutOfScope(
                f"offspring {quoted(setting.offspring.text)} is out of scope: "
                f"{self.name} is meant for {remedy}"
            )
        return Setting(
            setting.offspring or ("chain" if self.meant_for == "chain" else None),
            setting.rarity,
            setting.depth or self.depth,
            setting.selection or self.selection,
        )

    def require_values(self, given: Container[str]) -> None:
        for name, default in self.parameters.items():
            if default is not REQUIRED or name in given:
                continue
            if name == "hops":
                raise InputError(
                    f"{self.name} looks like a reward, not a mechanism; "
                    "take the setting, and return the function of (level, hops)"
                )
            raise InputError(f"{self.name} needs a value for {name}; add --param {name}=VALUE")

    def table(self, setting: Setting, params: Mapping[str, Any]) -> RewardTable:
        """The rewards in a completed setting, for bound parameters."""
        depth = len(setting.levels)
        self.require_values(params)
        with watching(self.function), self._blamed(setting):
            reward = self.function(setting, **params)
            if isinstance(reward, RewardTable) and reward.depth == depth:
                return reward
            if not callable(reward):
                raise InputError(
                    f"it returned {quoted(reward)}; return a function of (level, hops)"
                )
            return tabulate(reward, depth)

    @contextmanager
    def _blamed(self, setting: Setting) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.name}: {error}") from None
        except (Exception, SystemExit) as error:  # An exit status must never read as a verdict.
            missing = [name for name in ("offspring", "rarity") if getattr(setting, name) is None]
            if missing and "NoneType" in str(error):
                flags = " and ".join(f"--{name}" for name in missing)
                raise Incomplete(f"{self.name} needs more of the setting; give {flags}") from error
            raise PluginError(
                f"mechanism {self.name} crashed: {type(error).__name__}: {error}"
            ) from error
