"""After the Bitcoin relay scheme of Babaioff, Dobzinski, Oren and Zohar."""

from collections.abc import Callable
from typing import Any

import qincheck


def almost_uniform(setting: qincheck.Setting, relay: Any = 1) -> Callable[[int, int], Any]:
    """The same for every relay; the holder also gets what fakes below it would have got."""
    depth: Any = setting.depth
    return lambda level, hops: relay if hops else 1 + relay * (depth - level + 1)


MECHANISM = qincheck.Mechanism(
    "almost-uniform", almost_uniform, ranges={"relay": "0..10"}, claims=["collusion-proof"]
)
