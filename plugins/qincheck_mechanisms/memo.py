"""A cache that steps aside for symbols, which cannot be hashed."""

from collections.abc import Callable
from functools import cache
from typing import Any


def memo(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    cached = cache(function)
    return lambda value: cached(value) if isinstance(value, int) else function(value)
