"""Verdicts that cover every setting in a range."""
