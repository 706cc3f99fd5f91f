"""Libraries that compute on plain values and keep nothing. They run natively."""

from __future__ import annotations

import io
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from pathlib import Path
from typing import Any

from qincheck.paths.tracing.branches import NotSymbolic
from qincheck.paths.tracing.guests import ATOMS, Native, is_concrete
from qincheck.paths.tracing.terms import Kind, Term, refusing

_NUMPY = (
    "abs append arange array asarray ceil clip concatenate cumprod cumsum diff dot exp flip floor "
    "full geomspace linspace log log10 log2 max maximum mean min minimum ones power prod repeat "
    "round sort sqrt sum where zeros float64 int64"
)
PURE = {
    "numpy": _NUMPY.split(),
    "csv": ["reader", "DictReader"],
    "json": ["load", "loads"],
    "pathlib": ["Path"],
    "re": ["findall", "split", "sub"],
    "statistics": ["fmean", "harmonic_mean", "mean", "median"],
}
_MEMBERS = (
    "T astype cumprod cumsum dot item max mean min ndim prod reshape round shape size sum tolist "
    "parent read_text resolve with_name with_suffix "
    "close read readline readlines"
)
_ARITHMETIC = (operator.__add__, operator.__sub__, operator.__mul__, operator.__truediv__)


def is_foreign(real: object) -> bool:
    kind = type(real)
    if kind is type(Path()):
        return True
    if numpy := sys.modules.get("numpy"):
        is_number = issubclass(kind, numpy.generic) and kind.__module__ == "numpy"
        if is_number or kind is numpy.ndarray:
            return True
    modules = ((sys.modules.get(name), names) for name, names in PURE.items())
    return any(vars(module).get(n) is real for module, names in modules if module for n in names)


def natively(function: Callable[..., Any], /, *arguments: object, **named: object) -> Any:
    home = getattr(function, "__module__", None)
    on_arrays = home == "_operator" and any(map(_is_array, arguments))
    is_numpy = home == "numpy" or on_arrays or _is_array(getattr(function, "__self__", None))
    return wrapped(function(*_real(arguments, is_numpy), **_real(named, is_numpy)))


def combined(apply: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """NumPy hands a `Fraction` one of Python's ints, so nothing overflows there."""
    sides = (left, right)
    if apply is operator.__mul__ and any(type(x) in (list, tuple) for x in sides):
        raise NotSymbolic("it multiplies a list by a library's value")
    if not any(map(_is_fraction, sides)):
        return natively(apply, left, right)
    if apply not in _ARITHMETIC:
        raise NotSymbolic("it compares a symbol with a library's value, or takes such a power")
    if any(map(_is_array, sides)):
        array = sys.modules["numpy"].array
        return natively(apply, *(Foreign(array(x)) if _is_fraction(x) else x for x in sides))
    return apply(*(x.whole() if isinstance(x, Foreign) else x for x in sides))


def _is_fraction(value: object) -> bool:
    """To NumPy such a symbol is what a `Fraction` is: an object with operators."""
    return type(value) is Term and value.kind is Kind.FRACTION


def _is_array(value: object) -> bool:
    real = value.real if isinstance(value, Foreign) else value
    return type(real) is getattr(sys.modules.get("numpy"), "ndarray", None)


def opened(file: object, mode: str = "r", **named: object) -> Foreign:
    if mode not in ("r", "rt") or named.get("newline") not in (None, ""):
        raise NotSymbolic("it opens a file other than to read text")
    with open(_real(file), **_real(named)) as stream:
        return Foreign(io.StringIO(stream.read(), newline=""))


def wrapped(value: Any) -> Any:
    if type(value) in (*ATOMS, Term):
        return value
    if type(value) in (list, tuple):
        return type(value)(map(wrapped, value))
    if type(value) is dict:
        return {wrapped(key): wrapped(each) for key, each in value.items()}
    return Foreign(value)


def _real(value: Any, is_numpy: bool = False) -> Any:
    if isinstance(value, Foreign):
        if _is_array(value) and value.real.dtype.hasobject:
            _real(list(value.real.flat), is_numpy)
        return value.real
    if type(value) in (list, tuple):
        return type(value)(_real(each, is_numpy) for each in value)
    if type(value) is dict:
        return {_real(key): _real(each, is_numpy) for key, each in value.items()}
    if not (is_concrete(value) or (is_numpy and _is_fraction(value))):
        raise NotSymbolic("it gives a library a symbol, or an object that is not followed")
    return value


def _both_ways(apply: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return lambda own, x: combined(apply, own, x), lambda own, x: combined(apply, x, own)


class Foreign(Native):
    """A library's function or value. It cannot be changed, except that a file can be read on."""

    def __init__(self, real: Any) -> None:
        if _is_array(real):
            if real.dtype.hasobject and not all(type(each) in (*ATOMS, Term) for each in real.flat):
                raise NotSymbolic("it uses an array of objects")
            real = real.copy()
            real.flags.writeable = False
        self.real = real

    def whole(self) -> int:
        if not isinstance(self.real, Integral):
            raise NotSymbolic("it combines a symbol with something that is no int and no Fraction")
        return int(self.real)

    def attribute(self, name: str) -> Any:
        if name not in _MEMBERS.split():
            return super().attribute(name)
        found = getattr(self.real, name)
        # A method holds on to its object, which may be a file.
        return (
            Native(lambda *a, **k: natively(found, *a, **k), self)
            if callable(found)
            else wrapped(found)
        )

    def parts(self) -> Iterable[object]:
        return [self.real] if isinstance(self.real, Iterator) else []

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        return natively(self.real, *arguments, **named)

    def __getitem__(self, key: object) -> Any:
        if isinstance(key, Term):
            raise NotSymbolic("it indexes an array with a symbol; use a list")
        return natively(operator.getitem, self, key)

    def __iter__(self) -> Iterator[object]:
        return map(wrapped, self.real)

    def __next__(self) -> object:
        return natively(next, self)

    def __len__(self) -> int:
        return len(self.real)

    def __bool__(self) -> bool:
        return bool(self.real)

    def __index__(self) -> int:
        return operator.index(self.real)

    def __float__(self) -> float:
        return float(self.real)

    __add__, __radd__ = _both_ways(operator.__add__)
    __mul__, __rmul__ = _both_ways(operator.__mul__)
    __lt__, __gt__ = _both_ways(operator.__lt__)
    __hash__ = refusing("it hashes a library's value")
