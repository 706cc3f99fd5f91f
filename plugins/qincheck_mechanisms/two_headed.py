"""Only the two ends of the path are paid."""

from collections.abc import Callable
from typing import Any

import qincheck


def two_headed(
    setting: qincheck.Setting, first: Any = 1, holder: Any = 1
) -> Callable[[int, int], Any]:
    """One reward for the root's own recruit and one for the holder."""

    def reward(level: int, hops: int) -> Any:
        if hops == 0:
            return first + holder if level == 1 else holder
        return first if level == 1 else 0

    return reward


MECHANISM = qincheck.Mechanism(
    "two-headed",
    two_headed,
    ranges={"first": "0..10", "holder": "0..10"},
    claims=["sybil-proof", "sybil-proof-ex-post", "collusion-proof"],
)
