"""The built-in plans. They use the same entry point and public API as anybody's plugin."""

from __future__ import annotations

from importlib import import_module

import qincheck

_MODULES = (
    "unilevel",
    "geometric",
    "capped_geometric",
    "binary_height",
    "luxor",
    "pachira",
    "tdrm",
    "cdrm",
)


@qincheck.hookimpl
def qincheck_plans() -> list[qincheck.Plan]:
    # Imported here, so that a command about paths never loads them.
    return [import_module(f"{__name__}.{name}").PLAN for name in _MODULES]
