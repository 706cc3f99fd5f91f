"""Frozen values: the setting, the mechanism, its table, attacks and results."""
