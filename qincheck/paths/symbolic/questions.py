"""The properties and options that `region` and `prove` are asked about."""

from __future__ import annotations

from collections.abc import Mapping

from qincheck.errors import InputError, unknown
from qincheck.model.property import NAMED_OPTIONS, TIME_LIMIT
from qincheck.model.setting import Setting
from qincheck.model.table import tabulate
from qincheck.paths.checking.verdicts import Instance, Question, Values, judge
from qincheck.paths.properties import qincheck_properties
from qincheck.registry.sources import Source


def merged_options(options: Values, named: Mapping[str, object]) -> dict[str, object]:
    for name in named.keys() - set(NAMED_OPTIONS):
        raise TypeError(str(unknown("keyword", name, NAMED_OPTIONS)))
    given = {k: value for k, value in named.items() if value is not None and value is not False}
    for name in given.keys() & (options or {}).keys():
        raise InputError(f"{name!r} is set twice; keep one value")
    return {**(options or {}), **given}


def built_in_name(question: Question) -> str | None:
    """A property of the user's may have any name, and its meaning is not known here."""
    judges = {each.name: each.judge for each in qincheck_properties()}
    name = question.property.name
    return name if judges.get(name) is question.property.judge else None


def require_valid_options(source: Source, question: Question, depth: int) -> None:
    """The property itself checks them, on a table that pays nothing."""
    if question.options and built_in_name(question):
        blank = tabulate(lambda level, hops: 0, depth)
        instance = Instance(source, Setting("chain", 2, depth, "sp"), {}, blank)
        judge(instance, question, TIME_LIMIT, verdict_only=True)
