"""Play an attack on sampled trees, beside its exact value. The default is the best attack."""

from argparse import ArgumentParser, Namespace
from typing import Any

from qincheck.cli import common
from qincheck.errors import InputError
from qincheck.model.attack import Attack
from qincheck.model.setting import MAX_DEPTH, describe
from qincheck.numeric.parsing import parse_whole
from qincheck.numeric.quantity import exact_text, short_text
from qincheck.paths.simulate import TRIALS, Estimate, Simulation, simulate
from qincheck.render.data import attack_data, setting_data
from qincheck.render.layout import columns, counted, note_lines, paragraphs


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
        arguments.mechanism,
        common.setting_of(arguments),
        _attack(arguments),
        params=common.assignments(arguments.param),
        trials=arguments.trials,
        seed=arguments.seed,
    )
    return common.Outcome(lambda: _data(played), lambda: _text(played))


def _attack(given: Namespace) -> Attack | None:
    if not (given.level or given.fakes or given.holder or given.relay or given.withhold):
        return None
    if given.holder and given.withhold:
        raise InputError("a holder has only its own answer; leave --withhold or --holder out")
    level = parse_whole(given.level or 1, "level", 1, MAX_DEPTH)
    fakes = parse_whole(given.fakes or 0, "fakes", 0, MAX_DEPTH)
    return Attack.chain(level, fakes, holder=given.holder, picks_best=given.withhold)


def _estimates(played: Simulation) -> dict[str, Estimate]:
    return {"payoff": played.payoff, "honest": played.honest, "expected_cost": played.expected_cost}


def _data(played: Simulation) -> dict[str, Any]:
    return {
        name: {key: f"{getattr(each, key):#.17g}" for key in ("estimate", "low", "high")}
        | {"exact": exact_text(each.exact), "paid_trials": each.paid_trials}
        for name, each in _estimates(played).items()
    } | {
        "attack": attack_data(played.attack),
        "setting": setting_data(played.setting),
        "trials": played.trials,
        "seed": played.seed,
        "confidence": "0.95",
        "notes": played.notes,
    }


def _text(played: Simulation) -> str:
    attack = played.attack
    heading = (
        f"A {'holder' if attack.holder else 'relay'} at level {attack.level} with "
        f"{counted(attack.fakes, 'fake')}{' and withholding' * attack.picks_best}, "
        f"on {played.trials:,} trees (seed {played.seed})"
    )
    labels = ("this attack", "honest", "expected cost")
    rows = [
        [label, f"{e.estimate:.6g}", f"{e.low:.6g} to {e.high:.6g}", short_text(e.exact)]
        for label, e in zip(labels, _estimates(played).values(), strict=True)
    ]
    return paragraphs(
        [
            [heading, f"  {describe(played.setting)}"],
            columns([["", "estimate", "95% interval", "exact"], *rows]),
            list(note_lines(played.notes)),
        ]
    )
