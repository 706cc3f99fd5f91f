"""A class that the mechanism defines as it runs. It becomes a real one with traced methods."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.classes import Admit, Class, declared_in
from qincheck.paths.tracing.guests import Guest, freeze
from qincheck.paths.tracing.routines import Routine

DECORATORS = (property, cached_property, staticmethod, classmethod)


class Decorated(Guest):
    def __init__(self, decorator: Any, method: object) -> None:
        if not isinstance(method, Routine):
            raise NotSymbolic("it decorates a method twice")
        self.decorator, self.method = decorator, method

    def parts(self) -> tuple[object]:
        return (self.method,)


def defined(admit: Admit, body: Routine, name: str, /, *bases: object, **named: object) -> object:
    parents = tuple(base.real for base in bases if isinstance(base, Class) and _is_plain(base.real))
    if named or len(parents) < len(bases):
        raise NotSymbolic("it defines a class on a base that is not followed")
    members = body.class_members()
    cell = members.pop("__classcell__", None)
    made = admit(type(name, parents, {key: _member(each) for key, each in members.items()}))
    if cell is not None:
        cell.value = made
    freeze(members)  # An object does not count its class among its parts.
    return made


def _is_plain(base: type) -> bool:
    hook = "__init_subclass__"
    return type(base) is type and declared_in(base, hook) is declared_in(object, hook)


def _member(value: object) -> object:
    if isinstance(value, Decorated):
        return value.decorator(value.method)
    if isinstance(value, Guest) and not isinstance(value, Routine | Class):  # It might bind.
        raise NotSymbolic("it defines a class with a member that is not followed")
    return value
