"""`mechanisms` and `attack_payoff`."""

from __future__ import annotations

from typing import Unpack

from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting
from qincheck.numeric.quantity import Quantity
from qincheck.paths.checking.verdicts import Instance, Values, instantiate
from qincheck.paths.earnings.attacks import attack_value
from qincheck.paths.earnings.referee import Referee
from qincheck.registry.plugins import installed
from qincheck.registry.sources import FileFlags, MechanismLike, read_mechanism


def mechanisms() -> tuple[Mechanism, ...]:
    """Every installed mechanism."""
    catalogue = installed().mechanisms()
    return tuple(catalogue.find(name)[0] for name in catalogue.entries)


def attack_payoff(
    mechanism: MechanismLike,
    setting: Setting,
    attack: Attack,
    *,
    params: Values = None,
    **files: Unpack[FileFlags],
) -> Quantity:
    """What an agent earns by any attack. `attack.honest()` is the one to compare it with.

    `mechanism`, `setting`, `params` and the keywords for files are as for `check`.
    """
    source = read_mechanism(mechanism, files)
    return value_of(instantiate(source, setting, params, needs_tree=True), attack)


def value_of(instance: Instance, attack: Attack) -> Quantity:
    if attack.level > instance.table.depth:
        raise InputError(
            f"level {attack.level} lies below the depth; use one from 1 to {instance.table.depth}"
        )
    referee = Referee(instance.table, instance.setting)
    formula = referee.formula(lambda game: attack_value(game, attack), attack.level)
    return instance.setting.evaluator.quantity(formula)
