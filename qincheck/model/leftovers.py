"""State that a rule's calls on numbers have left, which a proof must not take for a constant.

Once it is there, the branch that wrote it may never be taken again, so a trace cannot see it.
"""

from __future__ import annotations

import gc
import operator
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache, cached_property, partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

_LIBRARIES = {*sys.stdlib_module_names, "qincheck", "flint", "numpy", "scipy", "sympy", "pandas"}
_PLAIN = {int, float, str, Fraction}
_HOLDERS = (tuple, list, set, frozenset, deque, CellType, MethodType, partial, property)
_WRAPPERS = (staticmethod, classmethod, SimpleNamespace, type(cache(len)))
_Place = tuple[int, str]
"""An object's identity, and a name if the object is the globals of a module."""
_State = dict[_Place, tuple[object, list[Any]]]
_MOST_PLACES = 20_000
_changed: dict[_Place, object] = {}
"""The objects are kept, so that no other gets their identity."""


@contextmanager
def watching(function: object) -> Iterator[None]:
    before = _state(function)
    try:
        yield
    finally:
        for place, (owner, now) in _state(function).items():
            _, then = before.get(place, (owner, now))
            if len(then) != len(now) or any(map(operator.is_not, then, now)):
                _changed[place] = owner


def has_leftovers(function: object) -> bool:
    return not _changed.keys().isdisjoint([*_state(function), (id(function), "")])


def _give_up_on(function: object) -> None:
    _changed[id(function), ""] = function


def _state(function: object) -> _State:
    """Watching must never fail or stall a check. What cannot be watched counts as changed."""
    if (id(function), "") not in _changed:
        with suppress(Exception):
            return _reachable(function)
        _give_up_on(function)
    return {}


def _reachable(function: object) -> _State:
    """What is held in each place that the function can reach."""
    state: _State = {}
    waiting = [function]
    while waiting:
        value = waiting.pop()
        if (id(value), "") in state or (held := _held(value)) is None:
            continue
        if len(state) > _MOST_PLACES:
            raise OverflowError
        state[id(value), ""] = value, held
        waiting += [each for each in held if type(each) not in _PLAIN]
        if type(value) is FunctionType and _is_users(value.__module__):
            names, spaces = _names(value.__code__), [value.__globals__]
            for space in spaces:
                for name in names:
                    state[id(space), name] = space, [found := space.get(name)]
                    if not isinstance(found, ModuleType):
                        waiting.append(found)
                    elif _is_users(found.__name__) and all(vars(found) is not s for s in spaces):
                        spaces.append(vars(found))
    return state


def _held(value: Any) -> list[Any] | None:
    kind = type(value)
    if kind is FunctionType:
        return [value.__defaults__, value.__kwdefaults__, value.__closure__]
    if isinstance(value, dict):
        return [*value, *value.values()]
    if kind.__module__ == "qincheck.model.mechanism":  # One rule may build on another.
        return [value.function]
    if isinstance(value, _HOLDERS) or kind.__name__ == "mappingproxy":
        return [each for each in gc.get_referents(value) if type(each) is not ModuleType]
    if kind.__name__ == "ndarray":
        return [sys.intern(str(hash(value.tobytes())))]
    if isinstance(value, type):
        members = [v for k, v in vars(value).items() if callable(v) or not k.startswith("__")]
        return [*members, *value.__bases__] if _is_users(value.__module__) else None
    if isinstance(value, _WRAPPERS) or _is_users(kind.__module__):
        own = getattr(value, "__dict__", None)
        if own is None:
            return gc.get_referents(value)
        return [kind, *(own[k] for k in own if type(getattr(kind, k, None)) is not cached_property)]
    return None


def _is_users(module: object) -> bool:
    return str(module).partition(".")[0] not in _LIBRARIES


@cache
def _names(code: CodeType) -> set[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)
