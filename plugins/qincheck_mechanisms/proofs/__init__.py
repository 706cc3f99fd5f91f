"""What is proved about the built-in mechanisms and the model behind them."""

from qincheck.proofs import Claim, theory
from qincheck_mechanisms.proofs import (
    chain_costs,
    chain_incentives,
    contracts,
    optimality,
    referral,
    referral_cost,
    shape,
    shares,
    tight,
    trees,
)
from qincheck_mechanisms.proofs.chain import PRINTED, REPAIRED
from qincheck_mechanisms.proofs.chances import ANSWER_CLAIMS


def all_claims() -> list[Claim]:
    return [
        *ANSWER_CLAIMS,
        *PRINTED.claims(),
        *REPAIRED.claims(),
        *chain_incentives.CLAIMS,
        *chain_costs.CLAIMS,
        *optimality.CLAIMS,
        *trees.CLAIMS,
        *theory.branching.LEMMAS,
        *theory.answers.LEMMAS,
        *theory.one_step.LEMMAS,
        *shape.CLAIMS,
        *referral.CLAIMS,
        *referral_cost.CLAIMS,
        *tight.CLAIMS,
        *contracts.CLAIMS,
        *shares.CLAIMS,
    ]
