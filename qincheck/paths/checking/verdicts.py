"""`check` and `audit`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from qincheck.errors import InputError, PluginError, quoted, unknown
from qincheck.model.property import TIME_LIMIT, Case, Property, option_flag
from qincheck.model.result import Finding, Result
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.registry.plugins import installed
from qincheck.registry.sources import MechanismLike, Source, find_mechanism

Value = TypeVar("Value")
Values = Mapping[str, object] | None

_FLOAT_NOTE = (
    "The mechanism returned floats, and the verdict is about those rounded numbers. "
    "Return fractions to keep exact ties."
)


@dataclass(frozen=True)
class Instance:
    """A mechanism with its parameters bound and its table built."""

    source: Source
    setting: Setting
    params: dict[str, Any]
    table: RewardTable

    @property
    def notes(self) -> tuple[str, ...]:
        depth, tiers = self.table.depth, self.source.tiers
        unpaid = (
            f"At depth {depth} no path is long enough to pay tier {depth} or above; "
            f"use a depth of {tiers} or more to cover all of {self.source.text}."
        )
        return (*self.notes_at_any_depth, *([unpaid] if depth < tiers else []))

    @property
    def notes_at_any_depth(self) -> tuple[str, ...]:
        offspring = self.setting.offspring
        notes = (offspring.note if offspring else "", _FLOAT_NOTE * self.table.from_floats)
        return (*self.source.notes, *filter(None, notes))


@dataclass(frozen=True)
class Question:
    """A property with its options bound."""

    property: Property
    options: dict[str, Any]
    plugins: tuple[str, ...] = ()


def check(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    property: str | Property = "sybil-proof",
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """A certified verdict on one property in one setting."""
    question = find_question(property, options)
    instance = instantiate(mechanism, setting, params, needs_tree=not question.property.table_only)
    return result_of(instance, question, judge(instance, question, time_limit))


def audit(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float = TIME_LIMIT,
) -> tuple[Result, ...]:
    """`check` for every installed property that the setting and the options are enough for."""
    return audit_instance(instantiate(mechanism, setting, params), options, time_limit)


def audit_instance(instance: Instance, options: Values, time_limit: float) -> tuple[Result, ...]:
    catalogue, options = installed().properties(), options or {}
    properties = [catalogue.find(name)[0] for name in catalogue.entries]
    known = {name for each in properties for name in each.options}
    for name in options.keys() - known:
        raise unknown("property option", name, known)
    results, left_out = [], unchecked(instance.setting, options)
    for each in properties:
        if each.name not in left_out:
            own = {name: value for name, value in options.items() if name in each.options}
            question = find_question(each.name, own)
            results.append(result_of(instance, question, judge(instance, question, time_limit)))
    return tuple(results)


def unchecked(setting: Setting, options: Mapping[str, object]) -> dict[str, str]:
    """The properties that an audit leaves out, each with the flags that it lacks."""
    catalogue, lacking = installed().properties(), {}
    for name in catalogue.entries:
        property, _ = catalogue.find(name)
        needs = () if property.table_only else ("offspring", "rarity")
        flags = [f"--{part}" for part in needs if getattr(setting, part) is None]
        flags += [option_flag(option, "X") for option in property.missing(options)]
        if flags:
            lacking[name] = " and ".join(flags)
    return lacking


def find_question(property: str | Property, options: Values) -> Question:
    if isinstance(property, Property):
        return Question(property, property.bind(options or {}))
    catalogue = installed().properties()
    found, origin = catalogue.find(property)
    for name in (options or {}).keys() - found.options.keys():
        for other in catalogue.entries:
            if name in catalogue.find(other)[0].options:
                raise InputError(
                    f"property {property} takes no {name}; leave it out, or use --property {other}"
                )
    return Question(found, found.bind(options or {}), (origin.file,) if origin.file else ())


def instantiate(
    mechanism: MechanismLike | Source,
    setting: Setting | None,
    params: Values,
    needs_tree: bool = False,
) -> Instance:
    if not isinstance(setting, Setting | None):
        raise InputError(f"{quoted(setting)} is not a setting; pass a qincheck.Setting")
    source = find_mechanism(mechanism)
    bound = source.mechanism.bind(params or {})
    setting = source.mechanism.complete(setting or Setting())
    if needs_tree:
        _ = setting.evaluator  # Names what is missing before any work is done.
    return Instance(source, setting, bound, source.mechanism.table(setting, bound))


def parameters_for_each(
    sources: Sequence[Source], params: Mapping[str, Value]
) -> list[dict[str, Value]]:
    """With several mechanisms, a parameter goes to those that have it."""
    known = {name for source in sources for name in source.mechanism.parameters}
    for name in params.keys() - known:
        raise unknown("parameter", name, known)
    return [{k: v for k, v in params.items() if k in s.mechanism.parameters} for s in sources]


def judge(
    instance: Instance, question: Question, time_limit: float, verdict_only: bool = False
) -> Finding:
    if not time_limit >= 0:
        raise InputError(f"time limit {quoted(time_limit)} must be 0 seconds or more")
    case = Case(instance.table, instance.setting, time_limit, verdict_only)
    name = question.property.name
    try:
        finding = question.property.judge(case, **question.options)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"property {name} crashed: {type(error).__name__}: {error}") from error
    if not isinstance(finding, Finding):
        raise PluginError(f"property {name} returned {quoted(finding)}, not a qincheck.Finding")
    return finding


def result_of(instance: Instance, question: Question, finding: Finding) -> Result:
    return Result(
        verdict=finding.verdict,
        property=question.property.name,
        counterexample=finding.counterexample,
        mechanism=instance.source.text,
        setting=instance.setting,
        params=instance.params,
        options=question.options,
        undecided=finding.undecided,
        notes=(*instance.notes, *finding.notes),
        plugins=tuple(dict.fromkeys((*instance.source.plugins, *question.plugins))),
    )
