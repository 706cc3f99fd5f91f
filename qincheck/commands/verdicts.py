"""`check`, `audit` and `rewards`."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from qincheck.commands.flags import FileFlags, Flags, Values, explained, request_of
from qincheck.model.property import TIME_LIMIT, Property
from qincheck.model.result import Audit, Result
from qincheck.model.setting import Setting
from qincheck.paths.checking import verdicts
from qincheck.paths.checking.audits import audit_instance
from qincheck.paths.earnings.listing import Rewards, cost_summary
from qincheck.registry.sources import MechanismLike, Source, find_mechanism


@explained(Flags)
def check(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    property: str | Property = "sybil-proof",
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float = TIME_LIMIT,
    **flags: Unpack[Flags],
) -> Result:
    """A certified verdict on one property. The result is false if it is refuted or undecided."""
    request = request_of(flags, Flags, options)
    source = find_mechanism(mechanism, request.reading)
    return verdicts.check(
        source, setting, property, params=params, options=request.options, time_limit=time_limit
    )


@explained(Flags, time_limit="seconds for close calls, for all properties together")
def audit(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    *,
    params: Values = None,
    options: Values = None,
    time_limit: float = TIME_LIMIT,
    **flags: Unpack[Flags],
) -> Audit:
    """`check` for every installed property that the arguments are enough for, as a tuple."""
    request = request_of(flags, Flags, options)
    instance = verdicts.instantiate(find_mechanism(mechanism, request.reading), setting, params)
    return audit_instance(instance, request.options, time_limit)


@explained(FileFlags)
def rewards(
    mechanism: MechanismLike | Source,
    setting: Setting | None = None,
    *,
    params: Values = None,
    **flags: Unpack[FileFlags],
) -> Rewards:
    """The exact table, the chance of an answer, and the expected and worst-case costs."""
    source = find_mechanism(mechanism, request_of(flags, FileFlags).reading)
    instance = verdicts.instantiate(source, setting, params)
    return replace(cost_summary(instance.table, instance.setting), notes=instance.notes)
