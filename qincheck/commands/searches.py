"""`search`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Unpack

from qincheck.commands.flags import Flags, Values, explained, request_of
from qincheck.model.property import Property
from qincheck.model.result import Result
from qincheck.model.setting import Setting
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.checking.verdicts import find_question
from qincheck.paths.searching import hunt
from qincheck.registry.sources import MechanismLike, Source, find_mechanism

MAX_EXAMPLES = 500
SECONDS_PER_SETTING = 2.0


@explained(
    Flags,
    offspring='a distribution, or a family with a range such as `"poisson:1..2"`',
    rarity="a value or a range",
    depth="a value or a range",
    selection="`sp` or `rw`; by default the mechanism's own",
    params="values or ranges by name; one left out varies over its declared range",
    max_examples="how many to draw",
    seed="chooses the draws; to repeat a refutation, keep its setting instead",
    time_limit="seconds for close calls in each setting",
    replay="settings, each with parameters, to try before any are drawn",
)
def search(
    mechanism: MechanismLike | Source,
    property: str | Property = "sybil-proof",
    *,
    offspring: object = None,
    rarity: object = None,
    depth: object = None,
    selection: str | None = None,
    params: Values = None,
    options: Values = None,
    max_examples: int = MAX_EXAMPLES,
    seed: int = 0,
    time_limit: float = SECONDS_PER_SETTING,
    replay: Sequence[tuple[Setting, Mapping[str, object]]] = (),
    **flags: Unpack[Flags],
) -> Result:
    """Look for a setting where the property fails, and shrink it to the simplest.

    A value pins a part of the setting or a parameter, and a range such as `"3..12"` bounds it.
    """
    request = request_of(flags, Flags, options)
    given = {"offspring": offspring, "rarity": rarity, "depth": depth, "selection": selection}
    return hunt.search(
        find_mechanism(mechanism, request.reading),
        find_question(property, request.options),
        given,
        params or {},
        max_examples=parse_whole(max_examples, "max examples", 1, 10**7),
        seed=parse_whole(seed, "seed", 0, 2**128),
        time_limit=time_limit,
        replay=replay,
    )
