"""Chances that mix with Python's own numbers, for formulas in users' rules.

flint's numbers refuse a `Fraction`. Wrapping them makes each operation several times slower, so a
formula gets these only when it needs them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from types import CodeType
from typing import Any

from flint import arb, fmpq

from qincheck.model.chances import Chances
from qincheck.numeric.arithmetic import Arithmetic, Enclosed, Number, TooLarge, to_fraction
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.powers import power


def run_mixed(formula: Callable[[Any], Any], chances: Chances) -> Any:
    if not _takes_powers(getattr(getattr(formula, "func", formula), "__code__", None)):
        try:
            return formula(chances)
        except TypeError:
            pass
    return _unwrapped(formula(_MixedChances(chances)), chances.arithmetic)


@lru_cache(maxsize=64)
def _takes_powers(code: CodeType | None) -> bool:
    """In `**` a `Fraction` raises no error. It turns itself into a float, and digits are lost."""
    from dis import get_instructions

    return code is not None and (
        any(step.argrepr in ("**", "**=", "pow", "NULL + pow") for step in get_instructions(code))
        or any(_takes_powers(inner) for inner in code.co_consts if isinstance(inner, CodeType))
    )


class _MixedChances:
    def __init__(self, chances: Chances) -> None:
        self._chances = chances

    def __getattr__(self, name: str) -> Any:
        member, arithmetic = getattr(self._chances, name), self._chances.arithmetic
        if not callable(member):
            return _wrapped(member, arithmetic)

        def call(*arguments: Any, **keywords: Any) -> Any:
            plain = (_unwrapped(argument, arithmetic) for argument in arguments)
            return _wrapped(member(*plain, **keywords), arithmetic)

        return call


def _raised(base: Number, exponent: Number) -> Number:
    if isinstance(base, arb):
        return base**exponent
    if not isinstance(exact := power(to_fraction(base), to_fraction(exponent)), Fraction):
        raise TooLarge
    return fmpq(exact.numerator, exact.denominator)


def _operators(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    def forward(self: _Mixed, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return _wrapped(operation(self.value, self.like(other)), self.arithmetic)

    def reflected(self: _Mixed, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return _wrapped(operation(self.like(other), self.value), self.arithmetic)

    return forward, reflected


class _Mixed:
    __slots__ = ("arithmetic", "value")

    def __init__(self, value: Number, arithmetic: Arithmetic) -> None:
        self.value, self.arithmetic = value, arithmetic

    def like(self, other: Any) -> Number:
        return self.arithmetic.number(_unwrapped(other, self.arithmetic))

    __add__, __radd__ = _operators(operator.add)
    __sub__, __rsub__ = _operators(operator.sub)
    __mul__, __rmul__ = _operators(operator.mul)
    __truediv__, __rtruediv__ = _operators(operator.truediv)
    __pow__, __rpow__ = _operators(_raised)
    __lt__, __gt__ = _operators(operator.lt)
    __le__, __ge__ = _operators(operator.le)
    __eq__, _ = _operators(operator.eq)

    def __neg__(self) -> _Mixed:
        return _Mixed(-self.value, self.arithmetic)

    def __pos__(self) -> _Mixed:
        return self

    def __abs__(self) -> _Mixed:
        return _Mixed(abs(self.value), self.arithmetic)

    def __float__(self) -> float:
        return float(self.value if isinstance(self.value, arb) else to_fraction(self.value))

    def __getattr__(self, name: str) -> Any:
        """flint's own methods, such as `sqrt`."""
        method = getattr(self.value, name)
        return lambda *others: _wrapped(method(*map(self.like, others)), self.arithmetic)


_OPERANDS = (_Mixed, int, Fraction, float, Decimal, Enclosed, arb, fmpq)


def _wrapped(value: Any, arithmetic: Arithmetic) -> Any:
    if isinstance(value, list):
        return [_wrapped(each, arithmetic) for each in value]
    return _Mixed(value, arithmetic) if isinstance(value, arb | fmpq) else value


def _unwrapped(value: Any, arithmetic: Arithmetic) -> Any:
    if isinstance(value, _Mixed):
        return value.value
    if isinstance(value, list | tuple | Iterator):
        return [_unwrapped(each, arithmetic) for each in value]
    if isinstance(value, float | Decimal):
        value = parse_number(value, "a number in a formula")
    return arithmetic.number(value) if isinstance(value, Fraction | Enclosed) else value
