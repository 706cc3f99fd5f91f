"""Symbols that are safe to hand to a mechanism's own code.

A bare SymPy symbol answers `hops == 0` and `if hops:` without complaint, and the code would take
one branch for all values. A `Term` raises instead, unless the answer is the same for all of them.
"""

from __future__ import annotations

import operator
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

import sympy

from qincheck.numeric.parsing import parse_number
from qincheck.proving.statements import Expr

_divisors: ContextVar[set[Expr] | None] = ContextVar("divisors", default=None)


class NotSymbolic(BaseException):
    """The mechanism needs a number where it was given a symbol.

    It is no `Exception`, so that the mechanism's own `except` cannot take a branch unseen.
    """


@contextmanager
def noting_divisors() -> Iterator[set[Expr]]:
    """Everything that terms are divided by. SymPy forgets one that cancels, as in x/x."""
    divisors: set[Expr] = set()
    token = _divisors.set(divisors)
    try:
        yield divisors
    finally:
        _divisors.reset(token)


def _quotient(top: Expr, bottom: Expr) -> Expr:
    if (divisors := _divisors.get()) is not None:
        divisors.add(bottom)
    return top / bottom


def _power(base: Expr, exponent: Expr) -> Expr:
    return _quotient(1, base**-exponent) if exponent.is_negative else base**exponent


def expression(value: object) -> Expr:
    if isinstance(value, Term):
        return value.expr
    if isinstance(value, sympy.Expr):
        return value
    number = parse_number(value, "a reward")
    return sympy.Rational(number.numerator, number.denominator)


def _operation(apply: Callable[[Expr, Expr], Expr], swapped: bool = False) -> Any:
    def method(self: Term, other: object) -> Term:
        pair = self.expr, expression(other)
        return Term(apply(*(reversed(pair) if swapped else pair)))

    return method


def _comparison(relation: Callable[[Expr, Expr], Expr]) -> Any:
    def method(self: Term, other: object) -> bool:
        if other is None or isinstance(other, str):
            return relation is sympy.Ne
        answer = relation(self.expr, expression(other))
        if answer not in (sympy.true, sympy.false):
            raise NotSymbolic("it branches on the value of a symbol")
        return bool(answer)

    return method


class Term:
    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    __add__, __radd__ = _operation(operator.add), _operation(operator.add, True)
    __sub__, __rsub__ = _operation(operator.sub), _operation(operator.sub, True)
    __mul__, __rmul__ = _operation(operator.mul), _operation(operator.mul, True)
    __truediv__, __rtruediv__ = _operation(_quotient), _operation(_quotient, True)
    __pow__ = _operation(_power)
    __lt__, __le__ = _comparison(sympy.Lt), _comparison(sympy.Le)
    __gt__, __ge__ = _comparison(sympy.Gt), _comparison(sympy.Ge)
    __eq__, __ne__ = _comparison(sympy.Eq), _comparison(sympy.Ne)
    __hash__ = None  # type: ignore[assignment]  # A dictionary would silently miss.

    def __rpow__(self, base: object) -> Term:
        if isinstance(base, float):  # Fraction ** anything unknown arrives as a float.
            simple = Fraction(base).limit_denominator(10**9)
            base = simple if float(simple) == base else base
        return Term(expression(base) ** self.expr)

    def __neg__(self) -> Term:
        return Term(-self.expr)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def _sympy_(self) -> Expr:
        return self.expr


class _LikeFraction(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, Fraction)

    def __call__(cls, *parts: Any) -> Any:
        if not any(isinstance(part, Term) for part in parts):
            return Fraction(*parts)
        return parts[0] / parts[1] if len(parts) == 2 else parts[0]


class _Fraction(metaclass=_LikeFraction):
    """`Fraction`, except that it lets terms through."""


def accepting_terms(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of the function in which `Fraction(prize)` works for a symbolic prize."""
    if not isinstance(function, types.FunctionType):
        return function
    names = {k: _Fraction if v is Fraction else v for k, v in function.__globals__.items()}
    copy = types.FunctionType(
        function.__code__, names, function.__name__, function.__defaults__, function.__closure__
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy
