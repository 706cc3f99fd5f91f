"""State and prove claims of your own. Importing this imports SymPy."""

from qincheck.paths import theory
from qincheck.paths.symbolic.formulas import Formula
from qincheck.paths.symbolic.sums import antidifference, closed_sum, tidy
from qincheck.paths.theory import Theorem
from qincheck.proving.algebra import Stuck
from qincheck.proving.claims import Claim, Proof
from qincheck.proving.kernel import (
    Fact,
    algebra,
    counterexample,
    given,
    induction,
    peel,
    telescope,
)

__all__ = [
    "Claim",
    "Fact",
    "Formula",
    "Proof",
    "Stuck",
    "Theorem",
    "algebra",
    "antidifference",
    "closed_sum",
    "counterexample",
    "given",
    "induction",
    "peel",
    "telescope",
    "theory",
    "tidy",
]
