"""Searching settings and attacks for a counterexample."""
