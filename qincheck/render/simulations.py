"""Sampled values beside exact ones."""

from typing import Any

from qincheck.model.setting import describe
from qincheck.numeric.quantity import exact_text, short_text
from qincheck.paths.simulate import Estimate, Simulation
from qincheck.render.data import attack_data, setting_data
from qincheck.render.layout import columns, counted, note_lines, paragraphs


def _estimates(played: Simulation) -> dict[str, Estimate]:
    return {"payoff": played.payoff, "honest": played.honest, "expected_cost": played.expected_cost}


def simulation_data(played: Simulation) -> dict[str, Any]:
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


def simulation_text(played: Simulation) -> str:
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
