"""The usual referral programme."""

from collections.abc import Callable, Sequence
from typing import Any

import qincheck


def tiers(
    setting: qincheck.Setting, shares: Sequence[Any] = (100, 20, 10, 5)
) -> Callable[[int, int], Any]:
    """A fixed share for the holder and for each tier of recruiters above it."""
    return lambda level, hops: shares[hops] if hops < len(shares) else 0


MECHANISM = qincheck.Mechanism("tiers", tiers)
