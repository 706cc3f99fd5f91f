"""Python's operators, subscripts and attributes, on the values that a traced mechanism can hold."""

from __future__ import annotations

import operator
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.foreign import Foreign, combined
from qincheck.paths.tracing.guests import (
    ATOMS,
    MAPPINGS,
    Guest,
    Native,
    UnknownText,
    changing,
    concretely,
    is_concrete,
    is_ours,
)
from qincheck.paths.tracing.terms import Kind, Term, power

_OPERATORS = {
    **{"+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod"},
    **{"&": "and", "|": "or", "^": "xor", "<<": "lshift", ">>": "rshift", "@": "matmul"},
    **{"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">": "gt", ">=": "ge"},
}
_READING: dict[type, str] = {
    tuple: "count index",
    list: "copy count index",
    deque: "copy count index",
    **dict.fromkeys(MAPPINGS, "copy items keys values"),
    set: "copy difference intersection issubset issuperset union",
    frozenset: "difference intersection issubset issuperset union",
}
_WRITING: dict[type, str] = {
    list: "append clear extend insert pop remove reverse sort",
    deque: "append appendleft clear extend extendleft pop popleft reverse rotate",
    **dict.fromkeys(MAPPINGS, "clear pop popitem setdefault update"),
    set: "add clear discard remove update",
}


def operate(sign: str, left: Any, right: Any) -> Any:
    if isinstance(left, Foreign) or isinstance(right, Foreign):
        return _with_a_library(sign, left, right)
    if sign in ("**", "**="):
        return power(left, right)
    if type(left) in (str, bytes) and sign.startswith("%") and not is_concrete(right):
        return UnknownText()
    if sign in _OPERATORS:
        return getattr(operator, f"__{_OPERATORS[sign]}__")(left, right)
    if type(left) in _WRITING:
        changing(left)
    return getattr(operator, f"__i{_OPERATORS[sign.removesuffix('=')]}__")(left, right)


def _with_a_library(sign: str, left: Any, right: Any) -> Any:
    names = _OPERATORS | {"**": "pow"}
    if sign in names:
        return combined(getattr(operator, f"__{names[sign]}__"), left, right)
    if isinstance(left, Term):
        return _with_a_library(sign.removesuffix("="), left, right)
    if type(left) in _WRITING:
        raise NotSymbolic("it changes a collection by a library's value")
    return combined(getattr(operator, f"__i{names[sign.removesuffix('=')]}__"), left, right)


def identical(left: object, right: object) -> bool:
    """Equal numbers, texts and tuples may or may not be one object."""

    def has_identity(value: object) -> bool:
        if isinstance(value, Guest):
            return not isinstance(value, UnknownText | Native)
        return value is None or type(value) in (bool, list, dict, set) or isinstance(value, IntEnum)

    if not (has_identity(left) or has_identity(right)):
        raise NotSymbolic("it tests the identity of a value; use ==")
    return left is right


def item(container: Any, key: Any) -> Any:
    if type(container) is defaultdict and not contains(container, key):
        changing(container)
        return container[key]
    if isinstance(container, Guest) or is_concrete(key) or isinstance(key, Foreign):
        return container[key]
    if type(container) in MAPPINGS:
        for known in container:
            if _is_key(known, key):
                return container[known]
        if type(container) is Counter:
            return 0
        raise KeyError
    if is_ours(container) and not isinstance(container, tuple):
        raise NotSymbolic("it looks up a symbol in a table")
    if isinstance(key, Term) and key.kind is Kind.INT:
        size = len(container)
        if key >= size or key < -size:
            raise IndexError
        key = key.among(-size, size - 1)
    return container[key]


def contains(container: Any, key: Any) -> bool:
    if type(container) in (*MAPPINGS, set, frozenset) and not is_concrete(key):
        return any(_is_key(known, key) for known in container)
    if type(container) is range and container.step == 1 and isinstance(key, Term):
        if key.kind is not Kind.INT:
            return any(key == each for each in container)
        return bool(container.start <= key < container.stop)
    return key in container


def _is_key(known: object, key: object) -> bool:
    parts = key if type(key) is tuple else (key,)
    if not all(isinstance(part, Term) or type(part) in ATOMS for part in parts):
        hash(key)
    return bool(known == key)


def attribute(value: Any, name: str) -> Any:
    if isinstance(value, Guest):
        return value.attribute(name)
    kind = type(value)
    if kind in MAPPINGS and name == "get":
        return Native(_getter(value), value)
    if name in _READING.get(kind, "").split():
        return Native(getattr(value, name), value)
    if name in _WRITING.get(kind, "").split():
        return Native(_writer(value, name), value)
    if kind is str and name == "format":
        return Native(lambda *parts, **named: text(value.format, *parts, **named))
    if (kind in ATOMS or is_ours(value) or isinstance(value, IntEnum)) and not name.startswith("_"):
        found = getattr(value, name)
        return found if is_concrete(found) else concretely(found, name)
    owner = "a symbol" if isinstance(value, Term) else f"a {kind.__name__}"
    raise NotSymbolic(f"it uses .{name} of {owner}")


def text(write: Callable[..., object], /, *parts: object, **named: object) -> object:
    return write(*parts, **named) if is_concrete((parts, named)) else UnknownText()


def _getter(mapping: dict[Any, Any]) -> Callable[..., Any]:
    def get(key: object, default: object = None, /) -> object:
        return item(mapping, key) if contains(mapping, key) else default

    return get


def _writer(container: object, name: str) -> Callable[..., Any]:
    def write(*arguments: object, **named: object) -> object:
        changing(container)
        return getattr(container, name)(*arguments, **named)

    return write
