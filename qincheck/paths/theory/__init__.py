"""Theorems about the path model, and the vocabulary in which a mechanism states its own."""

from qincheck.paths.theory import answers, branching, game, payoffs, steps
from qincheck.paths.theory.theorem import Theorem, parameter

__all__ = ["Theorem", "answers", "branching", "game", "parameter", "payoffs", "steps"]
