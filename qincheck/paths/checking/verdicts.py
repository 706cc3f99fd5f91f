"""One property of one mechanism in one setting."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qincheck.errors import Incomplete, InputError, PluginError, quoted
from qincheck.model.property import TIME_LIMIT, Case, Property
from qincheck.model.result import Finding, Result
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.paths.checking.caveats import caveats, is_about_fakes, unpaid_tiers
from qincheck.registry.plugins import installed
from qincheck.registry.sources import MechanismLike, Source, find_mechanism

Values = Mapping[str, object] | None

_OF_A_TREE = ("members", "stake")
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
        unpaid = [unpaid_tiers(self.source.text, depth, tiers)] if depth < tiers else []
        return (*self.notes_at_any_depth, *unpaid)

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
    source = find_mechanism(mechanism)
    require_setting(source.mechanism.complete(_setting(setting)), question)
    instance = instantiate(source, setting, params)
    return result_of(instance, question, judge(instance, question, time_limit))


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
    source = find_mechanism(mechanism)
    bound = source.mechanism.bind(params or {})
    setting = source.mechanism.complete(_setting(setting))
    if needs_tree:
        _ = setting.evaluator  # Names what is missing before any work is done.
    try:
        return Instance(source, setting, bound, source.mechanism.table(setting, bound))
    except PluginError as error:
        cause = error.__cause__
        if isinstance(cause, AttributeError) and cause.obj is setting and cause.name in _OF_A_TREE:
            raise InputError(f"{source.text} looks like a plan; add --tree FILE") from None
        raise


def require_setting(setting: Setting, question: Question) -> None:
    """Name what is missing before any work is done."""
    try:
        _ = setting.levels if question.property.table_only else setting.evaluator
    except Incomplete as error:
        has_tree = setting.offspring is not None and setting.rarity is not None
        if has_tree or not question.property.attackers:
            raise
        raise Incomplete(
            f"{error}; or, if every sale pays and nobody races, as in a shop, use "
            "--property sybil-proof-ex-post, which needs only a depth"
        ) from None


def _setting(given: Setting | None) -> Setting:
    if not isinstance(given, Setting | None):
        raise InputError(f"{quoted(given)} is not a setting; pass a qincheck.Setting")
    return given or Setting()


def parse_time_limit(seconds: float) -> float:
    if not seconds >= 0:
        raise InputError(f"time limit {quoted(seconds)} must be 0 seconds or more")
    return seconds


def judge(
    instance: Instance, question: Question, time_limit: float, verdict_only: bool = False
) -> Finding:
    case = Case(instance.table, instance.setting, parse_time_limit(time_limit), verdict_only)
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
    notes = (*instance.notes, *finding.notes)
    if finding.verdict.passes and is_about_fakes(question.property.name):
        notes += tuple(caveats(instance.source, instance.params, instance.table))
    return Result(
        verdict=finding.verdict,
        property=question.property.name,
        counterexample=finding.counterexample,
        mechanism=instance.source.text,
        setting=instance.setting,
        params=instance.params,
        options=question.options,
        undecided=finding.undecided,
        notes=notes,
        flags=instance.source.reading.flags,
        plugins=tuple(dict.fromkeys((*instance.source.plugins, *question.plugins))),
    )
