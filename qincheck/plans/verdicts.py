"""`check` and `audit` for plans."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from qincheck.errors import InputError
from qincheck.model.plan import PROPERTIES as PROPERTIES
from qincheck.model.plan_layout import Layout
from qincheck.model.shown import Shown
from qincheck.plans.attacker import Bench
from qincheck.plans.incentives import judge_budget, judge_incentive
from qincheck.plans.notation import attack_text, split_from
from qincheck.plans.replay import require_no_memory
from qincheck.plans.results import Account, PlanFinding, PlanResult
from qincheck.plans.running import Runner
from qincheck.plans.sybil import judge_sybil
from qincheck.plans.terms import TAKES, Clock, Terms, parse_terms
from qincheck.plans.trees import TreeLike, TreeSource, find_tree, place_of
from qincheck.registry.plans import PlanLike, PlanSource, find_plan

Values = Mapping[str, object] | None


class PlanAudit(Shown, tuple[PlanResult, ...]):
    """A result for each property. It is true only if they all are."""

    _wording = "plans:audit"

    skipped: Mapping[str, str]
    """The properties that were left out, each with the flags that it lacks."""

    def __new__(
        cls, results: Iterable[PlanResult], skipped: Mapping[str, str] | None = None
    ) -> Self:
        audit = super().__new__(cls, results)
        audit.skipped = dict(skipped or {})
        return audit

    def _brief(self) -> str:
        return ", ".join(f"{result.property} {result.verdict}" for result in self)

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)


@dataclass(frozen=True)
class Instance:
    """A plan with its parameters bound, on one tree."""

    source: PlanSource
    params: dict[str, Any]
    tree: TreeSource
    layout: Layout

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.source.notes, *self.tree.forest.notes)

    @property
    def flags(self) -> tuple[str, ...]:
        plugins = (f"--plugin={file}" for file in self.source.plugins)
        return (*plugins, *dict.fromkeys((*self.source.flags, *self.tree.flags)))

    def bench(self, terms: Terms, clock: Clock) -> Bench:
        return Bench(Runner(self.source, self.params), self.layout, terms, clock)

    def seat_of(self, member: str) -> int:
        return self.layout.seats[place_of(self.tree.forest, member)]


def check(
    plan: PlanLike | PlanSource,
    tree: TreeLike | TreeSource,
    property: str = "sybil-proof",
    *,
    member: object = None,
    max_fakes: object = None,
    unit: object = None,
    min_stake: object = None,
    fake_cost: object = None,
    budget: object = None,
    attack: str | Sequence[Account] | None = None,
    params: Values = None,
    time_limit: float | None = None,
) -> PlanResult:
    """Who can gain under a plan on this tree, and the best attack found.

    `member` narrows the question to one id. An attack has up to `max_fakes` fakes, each costing
    `fake_cost`; it moves stake in multiples of `unit`, and leaves `min_stake` in each account.
    `attack` is one more to try. `budget` is the share of all stakes that `within-budget` allows.
    """
    terms = parse_terms(
        property,
        member=member,
        max_fakes=max_fakes,
        unit=unit,
        min_stake=min_stake,
        fake_cost=fake_cost,
        budget=budget,
        attack=attack,
    )
    clock = Clock(time_limit)
    instance = instantiate(plan, tree, params)
    if terms.member is not None and not isinstance(attack, str | None):
        layout = instance.layout
        recruits = [layout.name(each) for each in layout.recruits(instance.seat_of(terms.member))]
        terms = replace(terms, attack=attack_text(split_from(attack, recruits)))
    return decide(instance, terms, clock)


def audit(
    plan: PlanLike | PlanSource,
    tree: TreeLike | TreeSource,
    *,
    member: object = None,
    max_fakes: object = None,
    unit: object = None,
    min_stake: object = None,
    fake_cost: object = None,
    budget: object = None,
    params: Values = None,
    time_limit: float | None = None,
    properties: Sequence[str] | None = None,
) -> PlanAudit:
    """`check` for each of the `properties`, or for all, within one `time_limit`.

    Each gets the arguments that it takes. `within-budget` is left out without a `budget`.
    """
    given = {"member": member, "max_fakes": max_fakes, "unit": unit}
    given |= {"min_stake": min_stake, "fake_cost": fake_cost, "budget": budget}
    names = list(PROPERTIES if properties is None else properties)
    skipped = {"within-budget": "--budget=X"} if budget is None and "within-budget" in names else {}
    questions = [
        parse_terms(name, **{key: given.get(key) for key in TAKES.get(name, ())})
        for name in names
        if name not in skipped
    ]
    clock, instance = Clock(time_limit), instantiate(plan, tree, params)
    results = (
        decide(instance, terms, clock.share(len(questions) - done))
        for done, terms in enumerate(questions)
    )
    return PlanAudit(results, skipped)


def instantiate(
    plan: PlanLike | PlanSource,
    tree: TreeLike | TreeSource | None,
    params: Values,
) -> Instance:
    source = find_plan(plan)
    bound = source.plan.bind(params or {})
    if tree is None:
        raise InputError(f"{source.text} is a plan, and needs a tree; add --tree FILE")
    found = find_tree(tree)
    return Instance(source, bound, found, Layout(found.forest))


def decide(instance: Instance, terms: Terms, clock: Clock, brief: bool = False) -> PlanResult:
    seat = None if terms.member is None else instance.seat_of(terms.member)
    bench = instance.bench(terms, clock)
    require_no_memory(bench.runner, bench.layout, clock)
    if terms.about_fakes():
        finding = judge_sybil(bench, seat, brief)
    elif terms.budget is None:
        finding = judge_incentive(bench, seat)
    else:
        finding = judge_budget(bench)
    values = {each.name: getattr(finding, each.name) for each in fields(PlanFinding)}
    values["notes"] = (*instance.notes, *finding.notes)
    return PlanResult(
        **values,
        plan=instance.source.text,
        terms=terms,
        params=instance.params,
        tree=instance.tree.text,
        flags=instance.flags,
    )
