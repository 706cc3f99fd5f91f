"""`search`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Unpack

from qincheck.commands.flags import SearchFlags, Values, explained, offspring_of, request_of
from qincheck.commands.models import is_about_a_plan, mechanisms_in, plan_keywords, property_name
from qincheck.commands.verdicts import Rule
from qincheck.errors import InputError
from qincheck.files.reading import all_heeded
from qincheck.model.property import Property
from qincheck.model.result import Result
from qincheck.model.setting import Setting
from qincheck.paths.checking.verdicts import find_question

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult

MAX_EXAMPLES = 500
SECONDS_PER_SETTING = 2.0


@explained(
    SearchFlags,
    offspring='a distribution, or a family with a range such as `"poisson:1..2"`',
    rarity="a value or a range",
    depth="a value or a range",
    selection="`sp` or `rw`; by default the mechanism's own",
    params="values or ranges by name; one left out varies over its declared range",
    max_examples="how many to draw (500 settings)",
    seed="chooses the draws; to repeat a refutation, keep its setting instead",
    time_limit="seconds for close calls in each setting (2), or for the whole search of a plan",
    replay="settings, each with parameters, to try before any are drawn",
)
def search(
    mechanism: Rule,
    property: str | Property = "sybil-proof",
    *,
    offspring: object = None,
    rarity: object = None,
    depth: object = None,
    selection: str | None = None,
    params: Values = None,
    options: Values = None,
    max_examples: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    replay: Sequence[tuple[Setting, Mapping[str, object]]] = (),
    **flags: Unpack[SearchFlags],
) -> Result | PlanResult:
    """Look for a setting where the property fails, and shrink it to the simplest.

    A value pins a part of the setting or a parameter, and a range such as `"3..12"` bounds it.
    For a plan, trees are drawn instead of settings.
    """
    if isinstance(property, Setting):
        raise InputError("search takes no Setting; give offspring=, rarity= and depth= instead")
    request = request_of(flags, SearchFlags, options)
    given = {"offspring": offspring, "rarity": rarity, "depth": depth, "selection": selection}
    if is_about_a_plan(mechanism, request):
        from qincheck.plans.hunt import search as search_trees
        from qincheck.registry.plans import find_plan

        with all_heeded(request.reading, last=True):
            plan = find_plan(mechanism, request.reading)
        return search_trees(
            plan,
            property_name(property),
            params=params,
            max_examples=max_examples,
            seed=seed,
            time_limit=time_limit,
            **plan_keywords(request, None, **given),
        )
    from qincheck.paths.searching.hunt import search as search_settings

    with all_heeded(request.reading):
        given["offspring"] = offspring_of(offspring, request.reading)
        [source] = mechanisms_in([mechanism], request)
    return search_settings(
        source,
        find_question(property, request.options),
        given,
        params or {},
        max_examples=MAX_EXAMPLES if max_examples is None else max_examples,
        seed=seed,
        time_limit=SECONDS_PER_SETTING if time_limit is None else time_limit,
        replay=replay,
    )
