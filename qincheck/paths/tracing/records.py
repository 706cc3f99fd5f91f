"""Named tuples and enumerations, which Python builds with code that is not worth following."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, EnumType, IntEnum
from types import FunctionType
from typing import Any

from qincheck.paths.tracing.classes import Admit, Class, Instance, declared_in
from qincheck.paths.tracing.guests import NULL, is_concrete
from qincheck.paths.tracing.operations import item
from qincheck.paths.tracing.terms import refusing

_AS_A_TUPLE = ("__init__", "__getitem__", "__iter__", "__len__", "__getattribute__", "__contains__")
_AS_AN_ENUM = ("__hash__", "__eq__", "__getattribute__", "name", "value", "_missing_")


def is_record(kind: type) -> bool:
    if type(kind) is not type or not issubclass(kind, tuple) or kind.__dictoffset__:
        return False
    home = getattr(kind.__new__, "__globals__", {}).get("__name__", "")
    return home.startswith("namedtuple_") and _inherits(kind, tuple, _AS_A_TUPLE)


def is_enumeration(kind: type) -> bool:
    """Of members that are no numbers and no text."""
    is_plain = type(kind) is EnumType and kind.__bases__ == (Enum,)
    return is_plain and _inherits(kind, Enum, _AS_AN_ENUM)


def is_named_ints(kind: type) -> bool:
    """Its members are ints with names, and run no code of the user's."""
    if type(kind) is not EnumType or kind.__bases__ != (IntEnum,):
        return False
    parts = (getattr(each, "fget", getattr(each, "__func__", each)) for each in vars(kind).values())
    return all(each.__module__ == "enum" for each in parts if type(each) is FunctionType)


def _inherits(kind: type, base: type, names: Iterable[str]) -> bool:
    return all(declared_in(kind, name) is declared_in(base, name) for name in names)


class Record(Instance):
    def __init__(self, kind: Any, admit: Admit, values: tuple[object, ...]) -> None:
        super().__init__(kind, admit, tuple.__new__(kind, values))
        self._values = values
        # Its fields have been admitted already, but not what its class holds.
        self._admit = lambda found: found if any(found is v for v in values) else admit(found)

    @classmethod
    def made(cls, kind: Any, admit: Admit, /, *values: object, **named: object) -> Record:
        defaults = dict(
            zip(kind._fields[::-1], (kind.__new__.__defaults__ or ())[::-1], strict=False)
        )
        later = kind._fields[len(values) :]
        named = {name: admit(defaults[name]) for name in later if name in defaults} | named
        return cls(kind, admit, tuple(kind(*values, **named)))

    def parts(self) -> Iterable[object]:
        return self._values

    def __getitem__(self, place: object) -> Any:
        return item(self._values, place)

    def __iter__(self) -> Iterator[object]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    store = refusing("it changes a named tuple")


class Member(Instance):
    def attribute(self, name: str) -> Any:
        return super().attribute(f"_{name}_" if name in ("name", "value") else name)

    def __hash__(self) -> int:
        return hash(self._real)


class Enumeration(Class):
    real: Any

    def attribute(self, name: str) -> Any:
        member = self.real.__members__.get(name, NULL)
        return super().attribute(name) if member is NULL else self._admit(member)

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        if len(arguments) != 1 or named or not is_concrete(arguments):
            return super().__call__(*arguments, **named)
        return self._admit(self.real(*arguments))

    def __iter__(self) -> Iterator[object]:
        return map(self._admit, self.real)
