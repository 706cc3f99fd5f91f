"""A function's keyword parameters, and users' values for them."""

import inspect
import numbers
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from qincheck.errors import InputError, quoted, unknown
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import exact_text
from qincheck.numeric.ranges import Range, is_range, parse_range

Value = TypeVar("Value")

REQUIRED = inspect.Parameter.empty


class Parameterized:
    """What a mechanism and a plan both read off their function and their ranges."""

    function: Callable[..., Any]
    ranges: Mapping[str, object]

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return declared_parameters(self.function)

    @cached_property
    def spans(self) -> dict[str, Range]:
        return {name: parse_range(span, f"parameter {name}") for name, span in self.ranges.items()}

    @property
    def description(self) -> str:
        return (self.function.__doc__ or "").strip().partition("\n")[0]


def declared_parameters(function: Callable[..., Any]) -> dict[str, Any]:
    """The names and defaults of the parameters after the first."""
    _, *rest = inspect.signature(function).parameters.values()
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return {parameter.name: parameter.default for parameter in rest if parameter.kind in named}


def takes_an_argument(function: object) -> bool:
    try:
        return callable(function) and bool(inspect.signature(function).parameters)
    except ValueError:
        return False


def bind(
    owner: str,
    declared: Mapping[str, Any],
    given: Mapping[str, object],
    lists: Collection[str] = (),
) -> dict[str, Any]:
    """The given values, each converted to the kind of its default."""
    if not isinstance(given, Mapping):
        raise InputError(f"{quoted(given)} names no parameters; give a dict of names and values")
    for name in given:
        if name not in declared:
            raise unknown(f"{owner} parameter", name, declared)
    return {
        name: _converted(name, value, declared[name], name in lists)
        for name, value in given.items()
    }


def shared_out(
    declared: Sequence[Collection[str]], given: Mapping[str, Value]
) -> list[dict[str, Value]]:
    """With several rules, a parameter goes to those that declare it."""
    known = {name for names in declared for name in names}
    for name in given.keys() - known:
        raise unknown("parameter", name, known)
    return [{name: given[name] for name in given if name in names} for names in declared]


def parameter_text(value: object) -> str:
    """What to type to get this value again."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        # The comma marks a list of one.
        return ",".join(map(parameter_text, value)) + ("," if len(value) == 1 else "")
    return exact_text(value) if isinstance(value, Fraction | int) else str(value)


def _converted(name: str, value: object, default: object, may_be_list: bool) -> object:
    label = f"parameter {name}"
    if isinstance(default, bool):
        if str(value).lower() not in ("true", "false"):
            raise InputError(f"{label} {quoted(value)} must be true or false")
        return str(value).lower() == "true"
    if isinstance(default, str):
        return value
    is_number = isinstance(default, numbers.Real | Decimal)
    is_list = isinstance(default, tuple | list)
    if isinstance(value, str) and ("," in value or is_list):
        items = value.removesuffix(",").split(",")
    elif isinstance(value, tuple | list):
        items = list(value)
    else:
        return _single(label, value, default, must_be_number=is_number or is_list)
    if is_number and not may_be_list:
        raise InputError(f"{label} {quoted(value)} is a list; give one number, like 1000 or 0.5")
    return tuple(parse_number(item, label) for item in items)


def _single(label: str, value: object, default: object, must_be_number: bool) -> object:
    try:
        number = parse_number(value, label)
    except InputError:
        if not (must_be_number or (isinstance(value, str) and value[:1].isdigit())):
            return value
        if is_range(value):
            raise InputError(
                f"{label} {quoted(value)} is a range; give one number here. "
                "search, sweep, region and prove take a range for a rule's parameter"
            ) from None
        raise
    if isinstance(default, tuple | list):
        return (number,)
    return int(number) if isinstance(default, int) and number.denominator == 1 else number
