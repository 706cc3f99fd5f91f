"""Collects *.qin.toml. Every pytest run on the machine loads this, so it imports only pytest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

_EVIDENCE = {"proved": "proved", "certified": "certified", "searched": "searched, not proved"}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("qincheck")
    group.addoption(
        "--qincheck-examples", type=int, metavar="N", help="settings to try for a searched claim"
    )
    group.addoption("--qincheck-seed", type=int, default=0, metavar="N", help="seed of searches")
    group.addoption(
        "--qincheck-declared",
        action="store_true",
        help="also test every claim that the installed mechanisms declare",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "qincheck: a claim from a spec or from a mechanism")


def pytest_plugin_registered(plugin: object, manager: pytest.PytestPluginManager) -> None:
    if not isinstance(plugin, ModuleType):
        return
    if any(name.startswith("qincheck_") and callable(f) for name, f in vars(plugin).items()):
        from qincheck.registry.plugins import Origin, installed
        from qincheck.testing.spec_files import shortest_name

        file, registry = shortest_name(Path(str(plugin.__file__))), installed()
        registry.add(plugin, plugin.__name__, Origin(file, file))
        config: Any = manager.get_plugin("pytestconfig")
        config.add_cleanup(lambda: registry.remove(plugin))


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not file_path.name.endswith(".qin.toml"):
        return None
    from qincheck.testing.items import SpecFile

    return SpecFile.from_parent(parent, path=file_path)


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[None, Any, None]:
    outcome = yield
    if isinstance(collector, pytest.Session) and collector.config.getoption("qincheck_declared"):
        from qincheck.testing.items import DeclaredClaims

        declared = DeclaredClaims.from_parent(collector, name="declared", nodeid="declared")
        outcome.get_result().result.append(declared)


def pytest_report_teststatus(report: pytest.TestReport) -> tuple[str, str, str] | None:
    if (evidence := _evidence(report)) is None or hasattr(report, "wasxfail"):
        return None
    return "passed", ".", f"PASSED ({_EVIDENCE[evidence]})"


def pytest_terminal_summary(terminalreporter: Any) -> None:
    counts = Counter(map(_evidence, terminalreporter.stats.get("passed", ())))
    if parts := [f"{counts[kind]} {words}" for kind, words in _EVIDENCE.items() if counts[kind]]:
        terminalreporter.write_line(f"qincheck claims: {'; '.join(parts)}")


def _evidence(report: Any) -> str | None:
    if getattr(report, "when", None) != "call" or not report.passed:
        return None
    found = [value for name, value in getattr(report, "user_properties", ()) if name == "qincheck"]
    return next((kind for kind in _EVIDENCE if kind in found), None)
