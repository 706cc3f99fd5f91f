"""`check` for a setting that has a range."""

from __future__ import annotations

import time
from dataclasses import replace

from qincheck.model.result import Finding, Result, Verdict
from qincheck.model.setting import Setting
from qincheck.paths.checking.verdicts import (
    Instance,
    Question,
    Values,
    judge,
    parse_time_limit,
    require_setting,
    result_of,
)
from qincheck.paths.ranges.certificate import NotCertifiable, certify, require_certifiable
from qincheck.paths.ranges.pieces import part_text
from qincheck.paths.ranges.points import corners
from qincheck.paths.ranges.probe import fixed_table
from qincheck.registry.sources import Source

__all__ = ["NotCertifiable", "check_range"]


def check_range(
    source: Source, setting: Setting, question: Question, params: Values, time_limit: float
) -> Result:
    """The result's setting is the range, or the one point that refutes it."""
    parse_time_limit(time_limit)
    mechanism, started = source.mechanism, time.monotonic()
    bound, centre = mechanism.bind(params or {}), mechanism.complete(setting.centre)
    require_setting(centre, question)
    # The mean is monotone in each number of a family, so the corners show what a rule is meant for.
    for values in corners(setting):
        mechanism.complete(setting.at(*values))
    if not question.property.table_only:
        require_certifiable(question)
    if (table := fixed_table(mechanism, centre, bound)) is None:
        raise NotCertifiable(
            f"{source.text} makes its table from the offspring or the rarity, so one table cannot "
            "be certified over a range; use `qincheck prove`, or `qincheck search` with this range"
        )
    ranged = replace(setting, depth=centre.depth, selection=centre.selection)
    if not (setting.span and setting.span.offspring):
        ranged = replace(ranged, offspring=centre.offspring)
    instance = Instance(source, ranged, bound, table)
    if question.property.table_only:
        finding = _of_the_table(instance, question, time_limit)
    else:
        spent = round(time.monotonic() - started)
        left = max(time_limit - spent, 0)
        finding = certify(table, ranged, question.property, question.options, left)
    if finding.counterexample:
        instance = replace(instance, setting=finding.counterexample.setting)
        note = f"This is one setting of the range ({part_text(ranged)})."
        finding = replace(finding, notes=(*finding.notes, note))
        return replace(result_of(instance, question, finding), within=ranged)
    if ranged.offspring is None and centre.offspring and centre.offspring.note:
        note = "Each distribution in the range is cut and rounded as it is when given alone."
        finding = replace(finding, notes=(note, *finding.notes))
    return result_of(instance, question, finding)


def _of_the_table(instance: Instance, question: Question, time_limit: float) -> Finding:
    """Judged without the ranged parts, so that it cannot lean on them. Any point then refutes."""
    finding = judge(
        replace(instance, setting=replace(instance.setting, span=None)), question, time_limit
    )
    if finding.verdict != Verdict.REFUTED:
        return finding
    return judge(replace(instance, setting=instance.setting.centre), question, time_limit)
