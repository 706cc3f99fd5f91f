"""`sweep`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from qincheck.commands.flags import OptionFlags, Values, explained, listed, offspring_of, request_of
from qincheck.commands.models import mechanisms_in
from qincheck.errors import InputError
from qincheck.files.reading import all_heeded
from qincheck.model.property import TIME_LIMIT
from qincheck.paths.checking.verdicts import find_question, parse_time_limit
from qincheck.paths.sweeping.jobs import job_of
from qincheck.paths.sweeping.sweep import Sweep, run_sweep
from qincheck.registry.sources import MechanismLike

_AXIS = "a value, a range or a list"


@explained(
    OptionFlags,
    output="the file to write or resume; its name ends in `.csv` or `.jsonl`",
    property="its name",
    offspring=_AXIS,
    rarity=_AXIS,
    depth=_AXIS,
    selection="`sp`, `rw` or a list",
    params=f"by name, each {_AXIS}",
    jobs="local processes; by default one for each core that may be used",
    scheduler="the address of a Dask cluster to run on instead",
)
def sweep(
    mechanisms: MechanismLike | Sequence[MechanismLike],
    output: str | os.PathLike[str],
    property: str = "sybil-proof",
    *,
    offspring: object = None,
    rarity: object = None,
    depth: object = None,
    selection: object = None,
    params: Values = None,
    options: Values = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    **flags: Unpack[OptionFlags],
) -> Sweep:
    """Check every combination, writing each row as it finishes. A second call resumes.

    A range is written `"3..12"`, `"0..1:1/10"` with a step, or `"10..1e6:x10"` with a factor.
    """
    if not isinstance(property, str):
        raise InputError("a worker finds a property by its name; register it in a plugin")
    request = request_of(flags, OptionFlags, options)
    question, sources = find_question(property, request.options), {}
    limit = TIME_LIMIT if time_limit is None else parse_time_limit(time_limit)
    rules = listed(mechanisms)
    with all_heeded(request.reading):
        if isinstance(offspring, list | tuple):
            offspring = [offspring_of(each, request.reading) for each in offspring]
        offspring = offspring_of(offspring, request.reading)
        found = mechanisms_in(rules, request)
    for place, (wanted, source) in enumerate(zip(rules, found, strict=True)):
        is_named = isinstance(wanted, str | os.PathLike)
        sources[job_of(source, question, limit, None if is_named else place)] = source
    given = {"offspring": offspring, "rarity": rarity, "depth": depth, "selection": selection}
    return run_sweep(sources, question, given, params or {}, Path(output), jobs, scheduler)
