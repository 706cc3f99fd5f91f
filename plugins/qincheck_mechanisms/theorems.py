"""Finds a mechanism's theorems only when they are asked for, since SymPy is slow to import."""

from collections.abc import Callable, Iterable
from importlib import import_module


def theorems_in(module: str) -> Callable[[], Iterable[object]]:
    return lambda: import_module(f"qincheck_mechanisms.proofs.{module}").THEOREMS
