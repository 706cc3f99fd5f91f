"""Hypothesis outside a test, and the draws that both models share."""
