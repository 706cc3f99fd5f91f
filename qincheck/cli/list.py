"""List the installed mechanisms, plans and properties, and the plugins that failed to load."""

from argparse import ArgumentParser, Namespace
from typing import Any

from qincheck.cli.common import Outcome
from qincheck.model.parameters import REQUIRED, parameter_text
from qincheck.model.plan import PROPERTIES
from qincheck.registry.plugins import installed
from qincheck.render.layout import columns, paragraphs

_KINDS = ("mechanisms", "properties", "plans", "plan_properties")


def configure(parser: ArgumentParser) -> None:
    """It takes only the shared arguments."""


def run(arguments: Namespace) -> Outcome:
    registry = installed()
    mechanisms, plans, properties = registry.mechanisms(), registry.plans(), registry.properties()
    data: dict[str, Any] = {
        "mechanisms": [
            {
                "name": mechanism.name,
                "package": origin.package,
                "description": mechanism.description,
                "params": _defaults(mechanism.parameters),
                "selection": mechanism.selection,
                "meant_for": mechanism.meant_for,
                "claims": list(mechanism.claims),
            }
            for offers in mechanisms.entries.values()
            for mechanism, origin in offers
        ],
        "properties": [
            {"name": each.name, "package": origin.package, "description": each.description}
            for offers in properties.entries.values()
            for each, origin in offers
        ],
        "plans": [
            {
                "name": plan.name,
                "package": origin.package,
                "description": plan.description,
                "params": _defaults(plan.parameters),
                "claims": list(plan.claims),
            }
            for offers in plans.entries.values()
            for plan, origin in offers
        ],
        "plan_properties": [
            {"name": name, "package": "qincheck", "description": description}
            for name, description in PROPERTIES.items()
        ],
        "failures": [vars(failure) for failure in registry.failures],
        "conflicts": [
            c for each in (mechanisms, plans, properties) for c in each.conflicts.values()
        ],
    }

    def text() -> str:
        problems = [*map(str, registry.failures), *(f"error: {c}" for c in data["conflicts"])]
        return paragraphs([*(_listing(data, kind) for kind in _KINDS), problems])

    return Outcome(lambda: data, text, 2 if data["conflicts"] else 0)


def _defaults(parameters: dict[str, Any]) -> dict[str, str | None]:
    return {
        name: None if default is REQUIRED else parameter_text(default)
        for name, default in parameters.items()
    }


def _listing(data: dict[str, Any], kind: str) -> list[str]:
    rows = [[kind.upper().replace("_", " "), "PACKAGE", ""]]
    for entry in data[kind]:
        rows.append([entry["name"], entry["package"], entry["description"]])
        if params := entry.get("params"):
            rows.append(["", "", "  " + " ".join(f"{k}={v or '?'}" for k, v in params.items())])
    return columns(rows)
