"""`report`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Self, Unpack

from qincheck.commands.flags import Flags, Values, explained, listed, request_of
from qincheck.commands.models import is_about_a_plan, mechanisms_in, plan_keywords, plans_in
from qincheck.commands.reporting.mechanisms import report_mechanisms
from qincheck.commands.reporting.page import require_few
from qincheck.commands.reporting.plans import report_plans
from qincheck.commands.verdicts import Rule
from qincheck.errors import InputError
from qincheck.files.output import require_format, require_writable
from qincheck.model.property import TIME_LIMIT
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown


class Report(Shown, tuple[Any, ...]):
    """The results that a page shows. It is true only if all of them are."""

    _wording = "reports:report"

    output: str
    conclusion: str

    def __new__(cls, results: Iterable[Any], conclusion: str = "", output: str = "") -> Self:
        made = super().__new__(cls, results)
        made.conclusion, made.output = conclusion, output
        return made

    def __bool__(self) -> bool:
        return all(self)


@explained(
    Flags,
    mechanisms="up to 8 mechanisms, or up to 8 plans, each as for `check`",
    setting="a `Setting`, in which a depth is enough for questions about the table alone",
    output="the file to write; its name ends in `.html`",
    property="the one question to ask; by default all that the arguments are enough for",
    time_limit="seconds for each rule (60, or for a plan no limit)",
)
def report(
    mechanisms: Rule | Sequence[Rule],
    setting: Setting | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    property: str | None = None,
    params: Values = None,
    options: Values = None,
    time_limit: float | None = None,
    **flags: Unpack[Flags],
) -> Report:
    """Write one HTML page that works offline, and return the results that it shows."""
    if output is None:
        raise InputError('a report needs a file to write; give output="report.html"')
    request, rules, path = request_of(flags, Flags, options), listed(mechanisms), Path(output)
    require_writable(path)
    require_format(path, ".html")
    require_few(rules)
    if not any(is_about_a_plan(rule, request) for rule in rules):
        sources = mechanisms_in(rules, request)
        limit = TIME_LIMIT if time_limit is None else time_limit
        made = report_mechanisms(
            sources, setting or Setting(), path, property, params, request.options, limit
        )
        return Report(*made, str(output))
    keywords = plan_keywords(request, setting) | {"time_limit": time_limit}
    plans, tree = plans_in(rules, request)
    return Report(*report_plans(plans, tree, path, property, params or {}, keywords), str(output))
