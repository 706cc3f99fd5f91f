"""Play an attack on sampled trees, beside its exact value. The default is the best attack."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.setting import MAX_DEPTH
from qincheck.numeric.parsing import parse_whole
from qincheck.paths.simulate import TRIALS, simulate
from qincheck.render.simulations import simulation_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    group = parser.add_argument_group("attack")
    group.add_argument("--level", help="the agent's level (default: 1)")
    group.add_argument("--fakes", help="how many it inserts (default: 0)")
    role = group.add_mutually_exclusive_group()
    role.add_argument("--holder", action="store_true", help="it holds an answer")
    role.add_argument("--relay", action="store_true", help="it does not (the default)")
    group.add_argument(
        "--withhold", action="store_true", help="a relay reports its best answer only"
    )
    parser.add_argument("--trials", default=TRIALS, help="default: %(default)s")
    parser.add_argument("--seed", default=0, help="default: %(default)s")


def run(arguments: Namespace) -> common.Outcome:
    played = simulate(
        common.source_of(arguments.mechanism, arguments),
        common.setting_of(arguments),
        _attack(arguments),
        params=common.assignments(arguments.param),
        trials=arguments.trials,
        seed=arguments.seed,
    )
    return common.Outcome(lambda: simulation_data(played), played.__str__)


def _attack(given: Namespace) -> Attack | None:
    if not (given.level or given.fakes or given.holder or given.relay or given.withhold):
        return None
    if given.holder and given.withhold:
        raise InputError("a holder has only its own answer; leave --withhold or --holder out")
    level = parse_whole(given.level or 1, "level", 1, MAX_DEPTH)
    fakes = parse_whole(given.fakes or 0, "fakes", 0, MAX_DEPTH)
    return Attack.chain(level, fakes, holder=given.holder, picks_best=given.withhold)
