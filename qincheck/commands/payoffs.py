"""`payoffs`."""

from __future__ import annotations

from typing import Unpack

from qincheck.commands.flags import AgentFlags, Values, explained, request_of
from qincheck.commands.models import mechanisms_in
from qincheck.model.adversary import Adversary
from qincheck.model.setting import Setting
from qincheck.paths.checking.verdicts import instantiate
from qincheck.paths.earnings.payoffs import Payoffs, list_payoffs
from qincheck.registry.sources import MechanismLike


@explained(
    AgentFlags,
    mechanism="as for `check`, but not a plan",
    setting="a `Setting`, in which a depth is enough for the values ex post",
    exact="fractions, however long, instead of numbers with error bounds",
)
def payoffs(
    mechanism: MechanismLike,
    setting: Setting,
    *,
    params: Values = None,
    exact: bool = False,
    **flags: Unpack[AgentFlags],
) -> Payoffs:
    """What every holder and relay expects with every number of fakes, without withholding.

    The result is a tuple. Its `ex_post` says what they collect once the outcome is known.
    """
    request = request_of(flags, AgentFlags)
    [source] = mechanisms_in([mechanism], request)
    needs_tree = not isinstance(setting, Setting) or bool(setting.offspring or setting.rarity)
    instance, adversary = (
        instantiate(source, setting, params, needs_tree),
        Adversary.of(request.options),
    )
    return list_payoffs(instance.table, instance.setting, exact, adversary, instance.notes)
