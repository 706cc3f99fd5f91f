"""What stands in for objects that are not plain values, and which objects may still change."""

from __future__ import annotations

from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.paths.tracing.terms import Term, refusing

NULL: Any = object()
"""An empty cell, variable or place on the stack."""
ATOMS = (type(None), bool, int, float, complex, str, bytes, Fraction, Decimal, range, type(...))
COLLECTIONS = (tuple, list, set, frozenset, deque)
MAPPINGS = (dict, Counter, OrderedDict, defaultdict, MappingProxyType)
STATE = "it keeps state between calls; for a memo, use functools.cache"


class Guest:
    """Python's own functions may be handed one: whatever they try on it is followed or refused."""

    real_type: type | None = None

    def attribute(self, name: str) -> Any:
        raise NotSymbolic(f"it uses .{name}, which is not followed")

    def lacks(self, name: str) -> bool:
        """Whether it certainly has no such attribute."""
        return False

    def parts(self) -> Iterable[object]:
        """Everything that can be reached through it, and could change."""
        return ()

    __repr__ = __str__ = __format__ = refusing("it prints an object")
    __reduce_ex__ = refusing("it copies an object")
    __iter__ = refusing("it loops over an object that is not followed")


class Unknown(Guest):
    """It can be passed around, and nothing else."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    def _refuse(self, *_: object, **__: object) -> Any:
        raise NotSymbolic(self._reason)

    attribute = __call__ = __bool__ = __eq__ = __ne__ = __hash__ = __len__ = _refuse
    __add__ = __radd__ = __iter__ = __getitem__ = __contains__ = _refuse


class UnknownText(Unknown):
    """Text with a symbol in it, which is good only as the message of an error."""

    def __init__(self) -> None:
        super().__init__("it prints a symbol")


class Cell(Guest):
    def __init__(self, value: object = NULL) -> None:
        self.value = value

    def parts(self) -> Iterable[object]:
        return (self.value,)


class Native(Guest):
    """One of our own functions, or one of Python's that is known to be safe."""

    def __init__(self, call: Callable[..., Any], *held: object) -> None:
        self._call, self._held = call, held

    def __call__(self, /, *arguments: Any, **named: Any) -> Any:
        return self._call(*arguments, **named)

    def parts(self) -> Iterable[object]:
        return self._held

    __eq__ = __ne__ = __hash__ = refusing("it compares functions")


def is_ours(value: object) -> bool:
    """A value of qincheck's or of flint's, such as a table, an offspring or a ball."""
    home = type(value).__module__
    return home.startswith(("qincheck.model.", "qincheck.numeric.", "flint."))


def is_concrete(value: object) -> bool:
    """Whether it is the very value that the mechanism would have had, through and through."""
    if type(value) in ATOMS or is_ours(value) or isinstance(value, IntEnum):
        return True
    is_container = type(value) in (*COLLECTIONS, *MAPPINGS, slice)
    return is_container and all(map(is_concrete, _contents(value)))


def concretely(function: Callable[..., Any], name: str) -> Native:
    def call(*arguments: object, **named: object) -> Any:
        if not is_concrete((arguments, named)):
            raise NotSymbolic(f"it gives {name} a symbol, or an object that is not followed")
        return function(*arguments, **named)

    return Native(call)


def changing(value: object, first_time: bool = False) -> None:
    run = current()
    if id(value) in run.frozen or any(id(value) in each for each in run.frozen_meanwhile):
        raise NotSymbolic(STATE)
    run.writes += not first_time


def memoizing(container: object, key: object, value: object) -> bool:
    """Whether this adds to a lasting dict what it would add whatever the symbols are."""
    run = current()
    if (
        not run.may_memoize
        or run.has_forked
        or run.frozen_meanwhile
        or id(container) not in run.memos
    ):
        return False
    is_new = _is_constant((key, value)) and key not in run.memos[id(container)]
    run.memo_writes += is_new
    return is_new


def _is_constant(value: object) -> bool:
    return all(map(_is_constant, value)) if type(value) is tuple else type(value) in ATOMS


def freeze(value: object) -> None:
    """From now on nothing that can be reached from the value may change."""
    _gather(value, current().frozen)


@contextmanager
def frozen_meanwhile(value: object) -> Iterator[None]:
    stack = current().frozen_meanwhile
    stack.append({})
    try:
        _gather(value, stack[-1])
        yield
    finally:
        stack.pop()


def _gather(value: object, frozen: dict[int, object]) -> None:
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if type(value) in ATOMS or isinstance(value, Term) or id(value) in frozen:
            continue
        if isinstance(value, Iterator) and not isinstance(value, Guest):
            raise NotSymbolic("it keeps state between calls, in an iterator")
        frozen[id(value)] = value
        waiting += _contents(value)


def _contents(value: Any) -> Iterable[object]:
    if isinstance(value, Guest):
        return value.parts()
    if type(value) in MAPPINGS:
        return [*value, *value.values(), getattr(value, "default_factory", None)]
    if type(value) is slice:
        return value.start, value.stop, value.step
    if isinstance(value, (*COLLECTIONS, type({}.keys()), type({}.values()), type({}.items()))):
        return list(value)
    return ()
