"""Classes and their objects. Only attributes, methods and calls are followed."""

from __future__ import annotations

from abc import ABCMeta
from collections import namedtuple
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, partial
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType, SimpleNamespace
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.paths.tracing.guests import (
    NULL,
    Guest,
    Native,
    Unknown,
    changing,
    concretely,
    freeze,
)

Admit = Callable[[object], Any]

_FIELDS = (MemberDescriptorType, type(vars(namedtuple("Pair", "first"))["first"]))
_LOOKUPS = [kind.__getattribute__ for kind in (object, tuple, SimpleNamespace)]


class Annotation(Unknown):
    """Such as `list[int]`, which Python works out when it defines an inner function."""

    def __init__(self, *choices: object) -> None:
        super().__init__("it uses a type annotation as a value")
        self.choices = choices

    def __getitem__(self, *_: object, **__: object) -> Annotation:
        return Annotation()

    def __or__(self, other: object) -> Annotation:
        return Annotation(self, other)

    __ror__ = __or__


class Class(Guest):
    def __init__(self, real: type, admit: Admit, make: Callable[..., Any] | None) -> None:
        self.real, self._admit, self._make = real, admit, make

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        if self._make:
            return self._make(*arguments, **named)
        real = self.real
        if issubclass(real, Exception) and _is_plain_error(real):
            return real(*arguments, **named)
        if type(real) not in (type, ABCMeta) or overrides(real, "__new__", "__del__"):
            raise NotSymbolic(f"it makes a {real.__name__}, which is not followed")
        made = Instance(real, self._admit)
        if overrides(real, "__init__") or arguments or named:
            made.attribute("__init__")(*arguments, **named)
        return made

    def attribute(self, name: str) -> Any:
        if self.real is object and name == "__setattr__":  # As a frozen dataclass is filled.
            return Native(Instance.store)
        if self.real is dict and name == "fromkeys":
            return Native(dict.fromkeys)
        if self.real is Fraction and name in ("from_float", "from_decimal"):
            return concretely(getattr(Fraction, name), name)
        if type(self.real) not in (type, ABCMeta) or name.startswith("__"):
            return super().attribute(name)
        return _member(declared_in(self.real, name), name, self.real, NULL, self._admit)

    def __getitem__(self, _: object) -> Annotation:
        if self.real.__module__ not in ("builtins", "collections.abc"):
            raise NotSymbolic("it subscripts a class")
        return Annotation()

    def __or__(self, other: object) -> Annotation:
        return Annotation(self, other)

    __ror__ = __or__


class Instance(Guest):
    """An object that the mechanism makes, or a view of the `real` one that it finds."""

    real_type: type

    def __init__(self, kind: type, admit: Admit, real: object = NULL) -> None:
        self.real_type, self._admit, self._real = kind, admit, real
        self._own: dict[str, object] = {}

    def parts(self) -> Iterable[object]:
        return self._own.values()

    def attribute(self, name: str) -> Any:
        if declared_in(self.real_type, "__getattribute__") not in _LOOKUPS:
            return super().attribute(name)
        declared = declared_in(self.real_type, name)
        if type(declared) is property:
            return self._admit(declared.fget)(self)
        if self._real is not NULL and type(declared) in _FIELDS:
            return self._admit(declared.__get__(self._real))
        if not hasattr(type(declared), "__set__") or type(declared) in _FIELDS:
            if name in self._own:
                return self._own[name]
            if self._real is not NULL and name in (found := _dictionary(self._real)):
                return self._admit(found[name])
        return (
            self._kept(name, declared) if type(declared) is cached_property else self._method(name)
        )

    def lacks(self, name: str) -> bool:
        self._require_ordinary("__getattr__")
        own = self._own if self._real is NULL else _dictionary(self._real)
        is_plain = declared_in(self.real_type, "__getattribute__") in _LOOKUPS
        return is_plain and name not in own and declared_in(self.real_type, name) is NULL

    def holding(self, values: dict[str, object]) -> Instance:
        self._own |= values
        return self

    def _kept(self, name: str, declared: cached_property[object]) -> object:
        value = self._admit(declared.func)(self)
        if id(self) in current().frozen:  # Then it comes out the same each time.
            freeze(value)
        else:
            self.store(name, value)
        return value

    def inherited(self, name: str, below: type) -> Any:
        order = self.real_type.__mro__
        above = order[order.index(below) + 1 :]
        declared = next((vars(each)[name] for each in above if name in vars(each)), NULL)
        if declared is object.__init__:
            return Native(lambda: None)
        if type(declared) is property:
            return self._admit(declared.fget)(self)
        return _member(declared, name, self.real_type, self, self._admit)

    def assign(self, name: str, value: object) -> None:
        self._require_ordinary("__setattr__")
        self.store(name, value)

    def store(self, name: str, value: object) -> None:
        declared = declared_in(self.real_type, name)
        if hasattr(type(declared), "__set__") and type(declared) not in _FIELDS:
            raise NotSymbolic(f"it sets the property {name}")
        changing(self)
        self._own[name] = value

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        return self._method("__call__")(*arguments, **named)

    def __getitem__(self, key: object) -> Any:
        return self._method("__getitem__")(key)

    def __bool__(self) -> bool:
        self._require_ordinary("__bool__", "__len__")
        return True

    def __eq__(self, other: object) -> Any:
        self._require_ordinary("__eq__", "__ne__")
        return True if self is other else NotImplemented

    def __hash__(self) -> int:
        self._require_ordinary("__eq__", "__hash__")
        return id(self)

    def _method(self, name: str) -> Any:
        return _member(declared_in(self.real_type, name), name, self.real_type, self, self._admit)

    def _require_ordinary(self, *names: str) -> None:
        if overrides(self.real_type, *names):
            raise NotSymbolic(f"it uses a {self.real_type.__name__}, which is not followed")


class Super(Guest):
    def __init__(self, below: object, instance: object) -> None:
        if not isinstance(below, Class) or not isinstance(instance, Instance):
            raise NotSymbolic("it uses super() outside a method of an object")
        self._below, self._instance = below.real, instance

    def attribute(self, name: str) -> Any:
        return self._instance.inherited(name, self._below)

    def parts(self) -> Iterable[object]:
        return (self._instance,)


def declared_in(kind: type, name: str) -> Any:
    return next((vars(each)[name] for each in kind.__mro__ if name in vars(each)), NULL)


def overrides(kind: type, *names: str) -> bool:
    return any(declared_in(kind, name) is not declared_in(object, name) for name in names)


def _dictionary(real: object) -> dict[str, object]:
    has_one = type(declared_in(type(real), "__dict__")) in (GetSetDescriptorType, *_FIELDS)
    return vars(real) if has_one else {}


def _member(declared: Any, name: str, owner: type, instance: object, admit: Admit) -> Any:
    if type(declared) is staticmethod:
        return admit(declared.__func__)
    if type(declared) is classmethod:
        return bound(admit(declared.__func__), admit(owner))
    if type(declared) is FunctionType or is_routine(declared):
        return admit(declared) if instance is NULL else bound(admit(declared), instance)
    if declared is NULL or hasattr(type(declared), "__get__"):
        raise NotSymbolic(f"it uses {owner.__name__}.{name}, which is not followed")
    return admit(declared)


def is_routine(value: object) -> bool:
    return isinstance(value, Guest) and value.real_type is FunctionType


def bound(function: Any, /, *arguments: object, **named: object) -> Native:
    return Native(partial(function, *arguments, **named), function, arguments, named)


def _is_plain_error(kind: type) -> bool:
    """Making one runs no code of the user's."""
    own = (each for each in kind.__mro__ if each.__module__ != "builtins")
    return type(kind) is type and not any(callable(v) for each in own for v in vars(each).values())
