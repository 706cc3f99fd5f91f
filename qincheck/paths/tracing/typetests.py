"""Questions about a value's type, answered as the number that a symbol stands for would."""

from __future__ import annotations

from abc import ABCMeta
from fractions import Fraction
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.classes import Annotation, Class, is_routine, overrides
from qincheck.paths.tracing.foreign import Foreign
from qincheck.paths.tracing.guests import Guest, Native, is_concrete
from qincheck.paths.tracing.terms import Kind, Term, WholeMatters

_TYPES = {Kind.INT: (int,), Kind.EITHER: (int, Fraction), Kind.FRACTION: (Fraction,)}


def is_callable(value: object, /) -> bool:
    if isinstance(value, Foreign):
        return callable(value.real)
    if isinstance(value, Class) or type(value) is Native or is_routine(value):
        return True
    return bool(_agreed({overrides(kind, "__call__") for kind in _types(value)}))


def has_attribute(value: object, name: Any, /) -> bool:
    if isinstance(value, Term):
        return bool(_agreed({hasattr(kind(), name) for kind in _types(value)}))
    if not isinstance(value, Guest):
        _types(value)  # It is refused unless it is what Python would have had.
        return hasattr(value, name)
    if type(name) is not str:
        raise NotSymbolic("it asks for an attribute whose name is not known")
    if value.lacks(name):
        return False
    value.attribute(name)  # It is refused unless it is there.
    return True


def is_instance(value: object, classes: object) -> bool:
    if isinstance(classes, Annotation) and classes.choices:
        classes = classes.choices
    if type(classes) is tuple:
        return any(is_instance(value, each) for each in classes)
    if classes is None:
        return value is None
    if not isinstance(classes, Class) or type(classes.real) not in (type, ABCMeta):
        raise NotSymbolic("it tests a type in a way that is not followed")
    if isinstance(value, Term) and value.kind is Kind.OTHER and classes.real in (tuple, list, str):
        return False
    return bool(_agreed({issubclass(kind, classes.real) for kind in _types(value)}))


def type_of(value: object) -> type:
    kind: type = _agreed(set(_types(value)))
    return kind


def _agreed(answers: set[Any]) -> Any:
    if len(answers) > 1:
        raise WholeMatters("it tests the type of a parameter, which is an int where it is whole")
    return answers.pop()


def _types(value: object) -> tuple[type, ...]:
    if isinstance(value, Term) and value.kind in _TYPES:
        return _TYPES[value.kind]
    if isinstance(value, Guest) and value.real_type and not overrides(value.real_type, "__class__"):
        return (value.real_type,)
    if is_concrete(value) or type(value) in (tuple, list, dict) or isinstance(value, Exception):
        return (type(value),)
    raise NotSymbolic("it tests the type of a chance, a float or an object that is not followed")
