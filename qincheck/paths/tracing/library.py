"""The functions of Python's library that a traced mechanism may call."""

from __future__ import annotations

import bisect
import builtins
import collections
import contextlib
import copy
import functools
import itertools
import logging
import math
import operator
import warnings
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType
from typing import Any

import sympy

from qincheck.numeric import powers
from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.paths.tracing.classes import Super, bound
from qincheck.paths.tracing.foreign import Foreign, natively, opened
from qincheck.paths.tracing.guests import (
    ATOMS,
    STATE,
    Guest,
    Native,
    concretely,
    freeze,
    is_concrete,
)
from qincheck.paths.tracing.operations import attribute, item, text
from qincheck.paths.tracing.terms import Kind, Term, floor_of, power, refusing, term_of
from qincheck.paths.tracing.typetests import has_attribute, is_callable, is_instance
from qincheck.progress import track

# These use their arguments only through operators, iteration and calls, and change none of them.
_TRANSPARENT = {
    builtins: "abs all any bool dict enumerate filter float frozenset iter list map max min next "
    "range reversed round set slice sorted sum tuple zip",
    itertools: "accumulate combinations count cycle dropwhile groupby islice pairwise product "
    "repeat starmap takewhile zip_longest",
    operator: "abs add eq floordiv ge gt le lt mul ne neg not_ sub truediv",
    collections: "Counter OrderedDict defaultdict deque",
    copy: "copy deepcopy",
    functools: "reduce",
    math: "prod",
    bisect: "bisect_left bisect_right",
}
_SYMPY_NUMBERS = (sympy.Rational, sympy.Integer, sympy.binomial, sympy.factorial)


class Sized(Guest):
    """Something whose length may be a symbol."""

    length: object


class Suppressing(Guest):
    def __init__(self, *kinds: object) -> None:
        self._kinds = kinds

    def swallows(self, kind: object, error: object, traceback: object) -> bool:
        return error is not None and is_instance(error, self._kinds)


class Cached(Guest):
    """`functools.lru_cache`. With symbols it steps aside, once that can make no difference."""

    def __init__(self, function: Any, size: int | None, typed: bool, lasting: bool = False) -> None:
        self._function, self._typed, self._lasting = function, typed, lasting
        self._cached = functools.lru_cache(size, typed)(lambda *a, **k: self._computed(*a, **k))
        self._results: list[object] = []
        self._settled = lasting
        self._writes: int | None = None

    def parts(self) -> Iterable[object]:
        return self._function, *self._results

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        run, keys = current(), (*arguments, *named.values())
        self._require_one_type(tuple(map(_key_type, keys)))
        concrete = is_concrete(keys)
        if not self._settled and (run.any_order or not concrete):
            if self._writes not in (None, run.writes):  # What it has stored may be out of date.
                raise NotSymbolic(STATE)
            self._settled = True
            freeze(self)
        if self._writes is None:
            self._writes = run.writes
        return (self._cached if concrete else self._computed)(*arguments, **named)

    def _computed(self, /, *arguments: object, **named: object) -> object:
        self._results.append(result := self._function(*arguments, **named))
        if self._settled:
            freeze(result)
        return result

    def _require_one_type(self, kinds: tuple[object, ...]) -> None:
        """The cache takes 2 and Fraction(2) for one key, and would give one the other's result."""
        key = getattr(self._function, "code", None), len(kinds)
        if not self._typed and current().trace.cache_keys.setdefault(key, kinds) != kinds:
            raise NotSymbolic("it calls a cached function with numbers of different types")


def _key_type(key: object) -> object:
    if type(key) is tuple:
        return tuple(map(_key_type, key))
    if isinstance(key, Term):
        return {Kind.INT: int, Kind.FRACTION: Fraction}.get(key.kind, key.kind)
    if type(key) in ATOMS:
        return type(key) if isinstance(key, int | float | Fraction | Decimal) else None
    if not (is_concrete(key) or getattr(key, "is_setting", False)):
        raise NotSymbolic("it gives a cached function an object that is not followed")
    hash(key)
    return None


class _Namespace(Native):
    def __init__(self, call: Callable[..., Any], **members: Callable[..., Any]) -> None:
        super().__init__(call)
        self._members = members

    def attribute(self, name: str) -> Any:
        return Native(self._members[name]) if name in self._members else super().attribute(name)


def _silent(*_: object, **__: object) -> None:
    """What is logged does not come back to the mechanism."""


_LOG_LEVELS = ("debug", "info", "warning", "error", "log")
LOGGER = _Namespace(refusing("it calls a logger"), **dict.fromkeys(_LOG_LEVELS, _silent))
CHAIN = _Namespace(itertools.chain, from_iterable=itertools.chain.from_iterable)


def _attribute(value: object, name: object, default: object = None, /) -> object:
    """`getattr`. A missing attribute is refused, so the default is never needed."""
    if type(name) is not str:
        raise NotSymbolic("it asks for an attribute whose name is not known")
    return attribute(value, name)


def _lru_cache(maxsize: Any = 128, typed: bool = False) -> object:
    if isinstance(maxsize, Guest):
        return Cached(maxsize, 128, typed)
    return Native(lambda function: Cached(function, maxsize, typed))


def _fraction(numerator: object = 0, denominator: object = None) -> object:
    if is_concrete((numerator, denominator)):
        return Fraction(numerator, denominator)  # type: ignore[call-overload]
    top, bottom = term_of(numerator), term_of(1 if denominator is None else denominator)
    if Kind.OTHER in (top.kind, bottom.kind):
        if current().trace.exact:
            raise NotSymbolic("it gives Fraction a chance or a SymPy number")
        return top / bottom
    return Term(top.expr) / bottom


def _exact_power(base: object, exponent: object) -> object:
    if is_concrete((base, exponent)):
        return powers.power(base, exponent)
    low = term_of(base)
    return power(low if low.kind is Kind.OTHER else Term(low.expr), exponent)


def _whole(convert: Callable[..., object]) -> Callable[..., object]:
    def call(*arguments: object, **named: object) -> object:
        if len(arguments) == 1 and isinstance(only := arguments[0], Term) and not named:
            if only.kind is Kind.OTHER and only.expr.is_Integer and convert is int:
                return int(only.expr)
            if only.kind in (Kind.INT, Kind.OTHER) or convert is math.floor:
                return floor_of(only)
            return -floor_of(-only) if convert is math.ceil or only < 0 else floor_of(only)
        if any(isinstance(each, Foreign) for each in arguments):
            return natively(convert, *arguments, **named)
        return concretely(convert, convert.__name__)(*arguments, **named)

    return call


def read_only(mapping: Any, /) -> object:
    if type(mapping) is not dict:
        raise NotSymbolic("it makes a read-only view of what is no dict")
    return MappingProxyType(mapping)


def _method_caller(name: object, /, *arguments: object, **named: object) -> Native:
    def call(value: object, /) -> object:
        method: Any = _attribute(value, name)
        return method(*arguments, **named)

    return Native(call, arguments, named)


def _divmod(top: Any, bottom: Any, /) -> object:
    return divmod(top, bottom) if is_concrete((top, bottom)) else (top // bottom, top % bottom)


def _print(*values: object, **named: object) -> None:
    if not is_concrete(values):
        raise NotSymbolic("it prints a symbol")


def _sympy_number(make: Any) -> Native:
    def number(*parts: Any) -> Term:
        if not (value := make(*map(operator.index, parts))).is_Rational:
            raise NotSymbolic("it makes a SymPy value that is no number")
        return Term(value, Kind.OTHER)

    return concretely(number, "SymPy")


def _table() -> dict[int, Callable[..., Any]]:
    known: dict[object, Callable[..., Any]] = {
        each: concretely(each, f"math.{name}")
        for name, each in vars(math).items()
        if callable(each) and not name.startswith("_")
    }
    for module, names in _TRANSPARENT.items():
        known |= {getattr(module, name): getattr(module, name) for name in names.split()}
    known |= {getattr(logging, level): _silent for level in _LOG_LEVELS}
    known |= {each: _whole(each) for each in (int, math.floor, math.ceil, math.trunc)}
    known |= {each: functools.partial(text, each) for each in (str, repr, format)}
    known |= {each: concretely(each, each.__name__) for each in (Decimal, ord, chr)}
    known |= {each: _sympy_number(each) for each in _SYMPY_NUMBERS}
    known |= {
        Fraction: _fraction,
        pow: power,
        powers.power: _exact_power,
        operator.pow: power,
        isinstance: is_instance,
        len: lambda value: value.length if isinstance(value, Sized) else len(value),
        print: _print,
        MappingProxyType: read_only,
        hasattr: has_attribute,
        callable: is_callable,
        operator.methodcaller: _method_caller,
        divmod: _divmod,
        open: opened,
        super: Super,
        contextlib.suppress: Suppressing,
        getattr: _attribute,
        operator.itemgetter: lambda key, /: Native(lambda container: item(container, key), key),
        operator.attrgetter: lambda name, /: Native(lambda value: _attribute(value, name)),
        logging.getLogger: lambda name=None: LOGGER,
        warnings.warn: _silent,
        functools.partial: bound,
        functools.cache: lambda function: Cached(function, None, False),
        functools.lru_cache: _lru_cache,
        functools.wraps: lambda _: Native(lambda wrapper: wrapper),
        track: lambda items, label, total=None: items,
    }
    return {id(real): stand_in for real, stand_in in known.items()}


STAND_INS = _table()
"""By the identity of a function or a class, what is called in its place."""
