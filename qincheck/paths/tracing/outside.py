"""The gate through which everything from outside a run enters it: globals, closures, modules."""

from __future__ import annotations

import builtins
import dataclasses
import functools
import gc
import itertools
from collections import defaultdict, deque, namedtuple
from collections.abc import Iterator
from logging import Logger, RootLogger
from types import (
    BuiltinFunctionType,
    FunctionType,
    GenericAlias,
    MappingProxyType,
    MethodType,
    ModuleType,
    SimpleNamespace,
    UnionType,
)
from typing import Any

import sympy

from qincheck.model.offspring import Offspring
from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import Approximate
from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.paths.tracing.classes import Annotation, Class, Instance, bound
from qincheck.paths.tracing.definitions import DECORATORS, Decorated, defined
from qincheck.paths.tracing.foreign import is_foreign, wrapped
from qincheck.paths.tracing.guests import (
    ATOMS,
    COLLECTIONS,
    MAPPINGS,
    NULL,
    STATE,
    Cell,
    Guest,
    Native,
    Unknown,
    concretely,
)
from qincheck.paths.tracing.library import CHAIN, LOGGER, STAND_INS, Cached, read_only
from qincheck.paths.tracing.records import (
    Enumeration,
    Member,
    Record,
    is_enumeration,
    is_named_ints,
    is_record,
)
from qincheck.paths.tracing.routines import Routine
from qincheck.paths.tracing.terms import Kind, Term
from qincheck.paths.tracing.typetests import type_of

_LRU = type(functools.cache(len))


class Outside:
    """For one run. What it admits is frozen: a change would outlast the table being built."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, Any]] = {}

    def __call__(self, real: Any) -> Any:
        if type(real) in (*ATOMS, Term, RewardTable, Offspring, Approximate) or issubclass(
            type(real), Guest
        ):
            return real
        if id(real) in current().frozen:  # It is inside already, as a local class's members are.
            return real
        if id(real) not in self._seen:
            self._note(real, self._admitted(real))
        return self._seen[id(real)][1]

    def _note(self, real: object, admitted: object) -> None:
        self._seen[id(real)] = real, admitted
        current().frozen[id(admitted)] = admitted

    def _admitted(self, real: Any) -> object:
        kind = type(real)
        if kind is deque:
            return deque(map(self, real), real.maxlen)
        if kind in COLLECTIONS:
            items = list(map(self, real))
            # A copy of a set may have another order.
            return real if all(a is b for a, b in zip(items, real, strict=True)) else kind(items)
        if kind is MappingProxyType:
            return read_only(self(*gc.get_referents(real)))
        if kind in MAPPINGS:
            copy: Any = defaultdict(self(real.default_factory)) if kind is defaultdict else kind()
            copy.update({self(key): self(value) for key, value in real.items()})
            if not real:
                current().memos[id(copy)] = copy
            return copy
        if is_record(kind):
            return Record(kind, self, tuple(map(self, real)))
        if is_enumeration(kind):
            return Member(kind, self, real)
        if is_named_ints(kind):
            return real
        if is_foreign(real):
            return wrapped(real)
        if real is builtins.__build_class__:
            return bound(defined, self)
        if real is dataclasses.replace:
            return Native(self._replaced)
        if kind in (Logger, RootLogger):
            return LOGGER
        if real is itertools.chain:
            return CHAIN
        if real is namedtuple:
            return concretely(lambda *a, **k: self(real(*a, **k)), "namedtuple")
        if issubclass(kind, type) and (is_enumeration(real) or is_named_ints(real)):
            return Enumeration(real, self, None)
        if issubclass(kind, type):
            return Class(real, self, self._maker(real))
        if id(real) in STAND_INS:
            return Native(STAND_INS[id(real)])
        if kind is FunctionType:
            return self._routine(real)
        if kind is MethodType:
            return bound(self(real.__func__), self(real.__self__))
        if kind is functools.partial:
            return bound(self(real.func), *self(real.args), **self(real.keywords))
        if kind is _LRU:
            size, typed = map(real.cache_parameters().get, ("maxsize", "typed"))
            return Cached(self(real.__wrapped__), size, typed, lasting=True)
        if issubclass(kind, ModuleType):
            return _Module(real, self)
        if issubclass(kind, sympy.Rational):
            return Term(real, Kind.OTHER)
        if kind is UnionType:
            return Annotation(*map(self, real.__args__))
        if kind is GenericAlias or kind.__module__ == "typing":
            return Annotation()
        if kind is BuiltinFunctionType:
            return Unknown(f"it calls {real.__name__}, which is not followed")
        return Unknown(STATE) if issubclass(kind, Iterator) else Instance(kind, self, real)

    def _maker(self, real: type) -> Any:
        if real is type:
            return lambda value: self(type_of(value))
        if is_record(real):
            return functools.partial(Record.made, real, self)
        if any(real is each for each in DECORATORS):
            return functools.partial(Decorated, real)
        if real is SimpleNamespace:
            return lambda **values: Instance(real, self).holding(values)
        if real is RewardTable:
            return concretely(RewardTable, "RewardTable")
        return STAND_INS.get(id(real))

    def _replaced(self, value: Instance, /, **changes: object) -> object:
        fields = dataclasses.fields(value.real_type)
        kept = {each.name: value.attribute(each.name) for each in fields if each.init}
        if len(kept) < len(vars(value.real_type).get("__dataclass_fields__", ())):
            raise NotSymbolic("it replaces parts of a dataclass with special fields")
        return self(value.real_type)(**kept | changes)

    def _routine(self, real: FunctionType) -> Routine:
        routine = Routine(real.__code__, _Globals(real, self))
        self._note(real, routine)  # It may be in its own closure.
        routine.defaults = self(real.__defaults__ or ())
        routine.named_defaults = {k: self(v) for k, v in (real.__kwdefaults__ or {}).items()}
        routine.closure = tuple(map(self._cell, real.__closure__ or ()))
        return routine

    def _cell(self, real: Any) -> Cell:
        try:
            value = real.cell_contents
        except ValueError:
            value = NULL
        cell = Cell(value if value is NULL else self(value))
        current().frozen[id(cell)] = cell
        return cell


class _Globals:
    def __init__(self, function: Any, admit: Outside) -> None:
        self._names, self._builtins = function.__globals__, function.__builtins__
        self._admit = admit

    def lookup(self, name: str) -> object:
        for names in (self._names, self._builtins):
            if name in names:
                return self._admit(names[name])
        raise NameError(f"name {name!r} is not defined")

    def imported(self, name: str, members: object, level: int) -> object:
        return self._admit(self._builtins["__import__"](name, self._names, None, members, level))


class _Module(Guest):
    def __init__(self, real: ModuleType, admit: Outside) -> None:
        self._real, self._admit = real, admit

    def attribute(self, name: str) -> Any:
        loads_lazily = self._real.__name__ == "qincheck"
        if type(self._real) is not ModuleType or not (loads_lazily or name in vars(self._real)):
            raise NotSymbolic(f"it uses {self._real.__name__}.{name}, which is not followed")
        return self._admit(getattr(self._real, name))
