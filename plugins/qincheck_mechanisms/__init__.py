"""The built-in mechanisms. They use the same entry point and public API as anybody's plugin."""

from collections.abc import Sequence

import qincheck
from qincheck_mechanisms import (
    almost_uniform,
    direct_referral,
    direct_referral_chain,
    double_geometric,
    fixed_payment,
    pool,
    split,
    split_equilibrium,
    tiers,
    tight_referral,
    two_headed,
)


@qincheck.hookimpl
def qincheck_mechanisms() -> list[qincheck.Mechanism]:
    return [
        direct_referral.MECHANISM,
        direct_referral_chain.REPAIRED,
        direct_referral_chain.PRINTED,
        tight_referral.MECHANISM,
        fixed_payment.MECHANISM,
        split.MECHANISM,
        split_equilibrium.MECHANISM,
        tiers.MECHANISM,
        pool.MECHANISM,
        double_geometric.MECHANISM,
        two_headed.MECHANISM,
        almost_uniform.MECHANISM,
    ]


@qincheck.hookimpl
def qincheck_claims() -> Sequence[object]:
    from qincheck_mechanisms.proofs import all_claims  # SymPy is slow to import.

    return all_claims()
