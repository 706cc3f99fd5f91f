"""Every property at once."""

from __future__ import annotations

import time
from collections.abc import Mapping

from qincheck.errors import unknown
from qincheck.model.property import option_flag
from qincheck.model.result import Audit
from qincheck.model.setting import Setting
from qincheck.paths.checking.verdicts import (
    Instance,
    Values,
    find_question,
    judge,
    parse_time_limit,
    result_of,
)
from qincheck.registry.plugins import installed


def audit_instance(instance: Instance, options: Values, time_limit: float) -> Audit:
    """The time limit is for all properties together."""
    deadline = time.monotonic() + parse_time_limit(time_limit)
    catalogue, options = installed().properties(), options or {}
    properties = [catalogue.find(name)[0] for name in catalogue.entries]
    known = {name for each in properties for name in each.options}
    for name in options.keys() - known:
        raise unknown("property option", name, known)
    results, skipped = [], _lacking(instance.setting, options)
    for each in properties:
        if each.name not in skipped:
            own = {name: value for name, value in options.items() if name in each.options}
            question = find_question(each.name, own)
            finding = judge(instance, question, max(deadline - time.monotonic(), 0))
            results.append(result_of(instance, question, finding))
    return Audit(results, skipped)


def _lacking(setting: Setting, options: Mapping[str, object]) -> dict[str, str]:
    catalogue, lacking = installed().properties(), {}
    for name in catalogue.entries:
        property, _ = catalogue.find(name)
        needs = () if property.table_only else ("offspring", "rarity")
        flags = [f"--{part}" for part in needs if getattr(setting, part) is None]
        flags += [option_flag(option, "X") for option in property.missing(options)]
        if flags:
            lacking[name] = " and ".join(flags)
    return lacking
