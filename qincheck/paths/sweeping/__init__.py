"""Verdicts and costs over a grid, on processes or a cluster."""
