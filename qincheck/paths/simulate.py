"""`simulate`: sampled values beside exact ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

from qincheck.model.attack import Attack
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Counterexample
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.numeric.parsing import parse_whole
from qincheck.numeric.quantity import Quantity
from qincheck.paths.checking.values import value_of
from qincheck.paths.checking.verdicts import Instance, Values, find_question, instantiate, judge
from qincheck.paths.earnings.listing import cost_summary
from qincheck.paths.earnings.referee import Referee
from qincheck.paths.simulation.play import play
from qincheck.registry.sources import FileFlags, MechanismLike, Source, read_mechanism

TRIALS = 100_000
_FEW_PAYMENTS = 100


@dataclass(frozen=True)
class Estimate:
    """A sample mean and its 95% confidence interval. Only `exact` is certain."""

    estimate: float
    low: float
    high: float
    exact: Quantity
    paid_trials: int


@dataclass(frozen=True, repr=False)
class Simulation(Shown):
    _wording = "simulations:simulation"

    attack: Attack
    setting: Setting
    trials: int
    seed: int
    payoff: Estimate
    honest: Estimate
    expected_cost: Estimate
    notes: tuple[str, ...]


def simulate(
    mechanism: MechanismLike | Source,
    setting: Setting,
    attack: Attack | None = None,
    *,
    params: Values = None,
    trials: int = TRIALS,
    seed: int = 0,
    **files: Unpack[FileFlags],
) -> Simulation:
    """Play an attack on sampled trees: by default the best one, or else a holder's one fake.

    `mechanism`, `setting`, `params` and the keywords for files are as for `check`. `attack` is an
    `Attack`, `trials` the number of trees, and `seed` repeats the sample.
    """
    trials, seed = parse_whole(trials, "trials", 2, 10**8), parse_whole(seed, "seed", 0, 2**128)
    instance = instantiate(read_mechanism(mechanism, files), setting, params, needs_tree=True)
    table, setting, notes = instance.table, instance.setting, instance.notes
    attack = attack or _best_attack(instance)
    if attack is None:
        attack = Attack.chain(1, min(1, table.depth - 1), holder=True)
        notes += ("`check` finds no attack that gains here, so this one is only an example.",)
    if attack.level + max(attack.offsets) > table.depth:
        notes += (f"Fakes below level {table.depth}, and answers under them, earn nothing.",)
    cost = cost_summary(table, setting).expected_cost
    assert cost is not None
    exact = (value_of(instance, attack), value_of(instance, attack.honest()), cost)
    estimates = []
    for stream, played in enumerate((attack, attack.honest(), None)):
        preference = _preference(instance, played) if played and played.picks_best else []
        sample = play(table, setting, played, trials, (seed, stream), preference)
        estimates.append(
            Estimate(sample.mean, sample.low, sample.high, exact[stream], sample.paid_trials)
        )
    if any(each.exact != 0 and each.paid_trials < _FEW_PAYMENTS for each in estimates):
        notes += ("Few trials paid anything, so an interval may be too narrow; use more --trials.",)
    payoff, honest, expected_cost = estimates
    return Simulation(attack, setting, trials, seed, payoff, honest, expected_cost, notes)


def _best_attack(instance: Instance) -> Attack | None:
    found = judge(instance, find_question("sybil-proof", None), TIME_LIMIT).counterexample
    return found.attack if isinstance(found, Counterexample) else None


def _preference(instance: Instance, attack: Attack) -> list[tuple[int, int]]:
    """The agent's strategy: which answers it likes best. The simulation only carries it out."""
    referee, room = Referee(instance.table, instance.setting), instance.table.depth - attack.level
    with referee.first_balls.active():
        game = referee.game(referee.first_balls)
        worth = {
            (fakes, hops): value.mid()
            for fakes in {offset for offset in attack.offsets if offset <= room}
            for hops, value in enumerate(
                [game.holder(attack.level, fakes), *game.values(attack.level, fakes)]
            )
        }
    return sorted(worth, key=worth.__getitem__, reverse=True)
