"""The pytest nodes for spec files and for the claims that mechanisms and plans declare."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

import pytest

from qincheck.errors import InputError, PluginError
from qincheck.registry.plugins import installed
from qincheck.testing.judged import Effort
from qincheck.testing.running import run_claim
from qincheck.testing.spec_files import SpecClaim, read_spec, shortest_name


class ClaimFailed(AssertionError):
    pass


class ClaimItem(pytest.Item):
    def __init__(self, *, claim: SpecClaim, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.claim = claim
        self._folder = Path.cwd()  # The claim's file names are relative to it.
        self.add_marker("qincheck")
        self.extra_keyword_matches.update((claim.mechanism, claim.proof or claim.property))

    def runtest(self) -> None:
        option = self.config.getoption
        effort = Effort(option("qincheck_examples"), option("qincheck_seed"))
        with chdir(self._folder):
            judged = run_claim(self.claim, effort, getattr(self.config, "cache", None))
        self.user_properties.append(("qincheck", judged.evidence))
        if judged.complaint:
            raise ClaimFailed(judged.complaint)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        error = excinfo.value
        if isinstance(error, ClaimFailed):
            return str(error)
        if not isinstance(error, InputError | PluginError):
            return super().repr_failure(excinfo, style)
        lines = [f"{shortest_name(self.path)}, claim {self.claim.name!r}: {error}"]
        if isinstance(error, PluginError) and error.__cause__:
            lines.append("".join(traceback.format_exception(error.__cause__, limit=-3)))
        return "\n".join([*lines, *map(str, installed().failures)])

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


class SpecFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        try:
            claims = read_spec(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for claim in claims:
            yield ClaimItem.from_parent(self, name=claim.name, claim=claim)


class DeclaredClaims(pytest.Collector):
    def collect(self) -> Iterator[ClaimItem]:
        catalogue, plans = installed().mechanisms(), installed().plans()
        conflicts = [*catalogue.conflicts.values(), *plans.conflicts.values()]
        if problems := [*map(str, installed().failures), *conflicts]:
            raise self.CollectError("\n".join(problems))
        for name in catalogue.entries:
            for property in catalogue.find(name)[0].claims:
                claim = SpecClaim(f"{name} is {property}", name, property=property)
                yield ClaimItem.from_parent(self, name=claim.name, claim=claim)
        for name in plans.entries:
            for property in plans.find(name)[0].claims:
                claim = SpecClaim(f"plan {name}: {property}", name, property=property, is_plan=True)
                yield ClaimItem.from_parent(self, name=claim.name, claim=claim)
