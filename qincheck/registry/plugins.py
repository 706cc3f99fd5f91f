"""The plugins of this process, and what they offer."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import pluggy

from qincheck import hooks
from qincheck.errors import InputError, unknown
from qincheck.model.mechanism import Mechanism
from qincheck.model.property import Property
from qincheck.registry.entry_points import EntryPoint, entry_points

if TYPE_CHECKING:
    from qincheck.model.plan import Plan

Offer = TypeVar("Offer")


class Origin(NamedTuple):
    package: str
    file: str | None = None
    """Set for a plugin that is a loose file, which a command must be told to load."""


@dataclass(frozen=True)
class Failure:
    plugin: str
    package: str
    error: str

    def __str__(self) -> str:
        return f"plugin {self.plugin} from {self.package} failed to load: {self.error}"


class Catalogue(NamedTuple, Generic[Offer]):
    kind: str
    entries: Mapping[str, list[tuple[Offer, Origin]]]

    def find(self, name: str) -> tuple[Offer, Origin]:
        if name not in self.entries:
            raise unknown(self.kind, name, self.entries)
        if name in self.conflicts:
            raise InputError(self.conflicts[name])
        return self.entries[name][0]

    @property
    def conflicts(self) -> dict[str, str]:
        return {
            name: f"the {self.kind} {name!r} is defined by both "
            f"{' and '.join(origin.package for _, origin in offers)}; rename or uninstall one"
            for name, offers in self.entries.items()
            if len(offers) > 1
        }


class Registry:
    """Each plugin is loaded and called alone, so that one that fails spoils no other."""

    def __init__(self) -> None:
        self.failures: list[Failure] = []
        self._plugins: list[tuple[pluggy.PluginManager, str, Origin]] = []
        self._catalogues: dict[str, Catalogue[Any]] = {}

    def add_entry_point(self, entry_point: EntryPoint) -> None:
        origin = Origin(entry_point.package)
        with self._recording_failure(entry_point.name, origin):
            self.add(entry_point.load(), entry_point.name, origin)

    def add(self, plugin: object, name: str, origin: Origin) -> None:
        if any(manager.is_registered(plugin) for manager, _, _ in self._plugins):
            return
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks)
        with self._recording_failure(name, origin):
            manager.register(plugin, name)
            manager.check_pending()  # A misspelt hook is silent otherwise.
            if not manager.get_hookcallers(plugin):
                raise TypeError("it has no function marked with @qincheck.hookimpl")
            self._plugins.append((manager, name, origin))
            self._catalogues.clear()

    def remove(self, plugin: object) -> None:
        self._plugins = [entry for entry in self._plugins if not entry[0].is_registered(plugin)]
        self._catalogues.clear()

    def mechanisms(self) -> Catalogue[Mechanism]:
        return self.catalogue("mechanism", "qincheck_mechanisms", Mechanism)

    def plans(self) -> Catalogue[Plan]:
        from qincheck.model.plan import Plan

        return self.catalogue("plan", "qincheck_plans", Plan)

    def properties(self) -> Catalogue[Property]:
        return self.catalogue("property", "qincheck_properties", Property)

    def catalogue(self, kind: str, hook: str, expected: type[Offer]) -> Catalogue[Offer]:
        if hook not in self._catalogues:
            entries: dict[str, list[tuple[Any, Origin]]] = defaultdict(list)
            for manager, name, origin in self._plugins:
                with self._recording_failure(name, origin):
                    offers = [offer for batch in getattr(manager.hook, hook)() for offer in batch]
                    if not all(isinstance(offer, expected) for offer in offers):
                        raise TypeError(f"{hook} must return a list of {expected.__name__}")
                    for offer in offers:
                        entries[offer.name].append((offer, origin))
            self._catalogues[hook] = Catalogue(kind, dict(entries))
        return self._catalogues[hook]

    @contextmanager
    def _recording_failure(self, name: str, origin: Origin) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            summary = " ".join(f"{type(error).__name__}: {error}".split())
            if (failure := Failure(name, origin.package, summary)) not in self.failures:
                self.failures.append(failure)


@functools.cache
def installed() -> Registry:
    """The registry of this process. Names on a command line or in a spec are looked up here."""
    registry = Registry()
    for entry_point in entry_points(hooks.PROJECT):
        registry.add_entry_point(entry_point)
    return registry
