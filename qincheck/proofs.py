"""State and prove claims of your own. Importing this imports SymPy."""

from qincheck.symbolic.algebra import Stuck
from qincheck.symbolic.claims import Claim, Proof
from qincheck.symbolic.formulas import Formula
from qincheck.symbolic.kernel import (
    Fact,
    algebra,
    counterexample,
    given,
    induction,
    peel,
    telescope,
)
from qincheck.symbolic.sums import antidifference, closed_sum, tidy

__all__ = [
    "Claim",
    "Fact",
    "Formula",
    "Proof",
    "Stuck",
    "algebra",
    "antidifference",
    "closed_sum",
    "counterexample",
    "given",
    "induction",
    "peel",
    "telescope",
    "tidy",
]
