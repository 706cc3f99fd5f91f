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
    cases,
    given,
    induction,
    peel,
    telescope,
)
from qincheck.proving.witnesses import counterexample

__all__ = [
    "Claim",
    "Fact",
    "Formula",
    "Proof",
    "Stuck",
    "Theorem",
    "algebra",
    "antidifference",
    "cases",
    "closed_sum",
    "counterexample",
    "given",
    "induction",
    "peel",
    "telescope",
    "theory",
    "tidy",
]
