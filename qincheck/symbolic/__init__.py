"""Symbolic work: the proof kernel, derivations and regions."""
