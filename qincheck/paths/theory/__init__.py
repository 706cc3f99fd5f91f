"""Theorems about the path model, and the vocabulary in which a mechanism states its own."""

from qincheck.paths.theory import answers, branching, game, one_step, payoffs, steps
from qincheck.paths.theory.theorem import Theorem, parameter

__all__ = ["Theorem", "answers", "branching", "game", "one_step", "parameter", "payoffs", "steps"]
