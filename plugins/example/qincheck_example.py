"""A whole qincheck plugin. Copy this folder, rename things, and write your own rule."""

from collections.abc import Callable
from fractions import Fraction

import qincheck


def early_bird(
    setting: qincheck.Setting, decay: Fraction = Fraction(1, 2)
) -> Callable[[int, int], Fraction]:
    """Rewards shrink with the length of the path, and the holder gets twice a relay's."""
    return lambda level, hops: 100 * decay ** (level + hops) * (1 if hops else 2)


@qincheck.hookimpl
def qincheck_mechanisms() -> list[qincheck.Mechanism]:
    return [
        qincheck.Mechanism(
            "early-bird",
            early_bird,
            ranges={"decay": "0..1/2"},
            claims=["sybil-proof", "sybil-proof-ex-post"],
        )
    ]
