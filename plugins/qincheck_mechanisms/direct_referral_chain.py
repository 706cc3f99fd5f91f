"""Direct referral on a chain (Chen, Wang, Yu and Zhang, section 4), as printed and repaired."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import qincheck
from qincheck_mechanisms.theorems import theorems_in


def printed(setting: qincheck.Setting) -> Callable[[int, int], Any]:
    """The paper's chain mechanism as printed, which two fakes beat."""
    return _chain_rewards(setting, last_referral=0)


def repaired(setting: qincheck.Setting) -> Callable[[int, int], Any]:
    """The cheapest sybil-proof rule on a chain: the paper's, with r(h-1, 1) = 1."""
    return _chain_rewards(setting, last_referral=1)


def _chain_rewards(setting: qincheck.Setting, last_referral: int) -> Callable[[int, int], Any]:
    p, q, depth, one = setting.p, setting.q, len(setting.levels), Fraction(1)
    referral: dict[int, Any] = {}
    holder: dict[int, Any] = {depth: one}
    relay_below = Fraction(0)  # R_{i+1}
    for level in reversed(setting.levels[:-1]):
        found = 1 - q ** (depth - level - 1)  # P_{h-i-1}
        referral[level] = relay_below / p + found if level < depth - 1 else last_referral
        holder[level] = holder[level + 1] + referral[level]
        relay_below = p * referral[level] + q * found

    def reward(level: int, hops: int) -> Any:
        if hops > 1:
            return one
        return referral[level] if hops else holder[level]

    return reward


def _derivation(last_referral: int) -> Iterable[object]:
    from qincheck_mechanisms.proofs.derivation import derive_chain  # SymPy is slow to import.

    return derive_chain(last_referral)


PRINTED = qincheck.Mechanism(
    "direct-referral-chain-printed", printed, meant_for="chain", derivation=lambda: _derivation(0)
)
REPAIRED = qincheck.Mechanism(
    "direct-referral-chain",
    repaired,
    meant_for="chain",
    claims=["sybil-proof", "normalized"],
    derivation=lambda: _derivation(1),
    theorems=theorems_in("chain_incentives"),
)
