"""The hooks that a plugin may implement."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pluggy

PROJECT = "qincheck"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def qincheck_mechanisms() -> Iterable[Any]:
    """Return `qincheck.Mechanism` values."""
    raise NotImplementedError


@hookspec
def qincheck_plans() -> Iterable[Any]:
    """Return `qincheck.Plan` values."""
    raise NotImplementedError


@hookspec
def qincheck_properties() -> Iterable[Any]:
    """Return `qincheck.Property` values."""
    raise NotImplementedError


@hookspec
def qincheck_claims() -> Iterable[Any]:
    """Return `qincheck.proofs.Claim` values. Only `prove` calls it, so import SymPy inside."""
    raise NotImplementedError
