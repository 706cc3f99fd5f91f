"""Statements, the one door through which all input reaches the kernel, and how they print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from qincheck.errors import InputError, quoted
from qincheck.numeric.quantity import long_integers_printed

Expr = Any

_NEGATIONS = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


class Stuck(Exception):
    """The kernel cannot take this step. The claim may still be true."""


@dataclass(frozen=True)
class Statement:
    """Unlike SymPy's relations, it never evaluates itself to True or False."""

    left: Expr
    relation: str
    right: Expr

    @property
    def surplus(self) -> Expr:
        """The difference that the statement says is zero, not negative, or positive."""
        return self.right - self.left if "<" in self.relation else self.left - self.right

    @property
    def is_strict(self) -> bool:
        return self.relation in ("<", ">")

    @property
    def symbols(self) -> frozenset[Expr]:
        return frozenset(self.left.free_symbols | self.right.free_symbols)

    def negated(self) -> Statement:
        return Statement(self.left, _NEGATIONS[self.relation], self.right)

    def at(self, values: Mapping[Expr, Expr]) -> Statement:
        return Statement(
            substituted(self.left, values), self.relation, substituted(self.right, values)
        )

    def __str__(self) -> str:
        left, right = (text_of(side, self.left.func) for side in (self.left, self.right))
        return f"{left} {'=' if self.relation == '==' else self.relation} {right}"


Scope = tuple[Statement, ...]


def symbols_in(statements: Iterable[Statement]) -> frozenset[Expr]:
    return frozenset().union(*(each.symbols for each in statements))


def substituted(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    bound = {index for total in expression.atoms(sympy.Sum) for index in total.variables}
    if any(bound & {key, *value.free_symbols} for key, value in values.items()):
        raise InputError(
            f"a substitution in {text_of(expression)} touches a sum's index; rename the index"
        )
    return expression.xreplace(values)


def is_whole_number(term: Expr) -> bool:
    """Never SymPy's `is_integer` of an expression: it takes (2 n + 2)^2 / 12 for whole."""
    if not _is_polynomial(term) or term.has(AppliedUndef):
        return False
    sizes = sympy.expand(term).as_coefficients_dict().values()
    return all(x.is_integer for x in term.free_symbols) and all(x.is_Integer for x in sizes)


def _is_polynomial(term: Expr) -> bool:
    """In symbols and in terms of sequences, which are real numbers too."""
    if term.is_Pow:
        return bool(term.exp.is_Integer and term.exp >= 0) and _is_polynomial(term.base)
    if term.is_Add or term.is_Mul or isinstance(term, AppliedUndef):
        return all(map(_is_polynomial, term.args))
    return bool(term.is_Rational or term.is_Symbol)


def statement_of(claim: object) -> Statement:
    if claim is sympy.true or claim is sympy.false:  # SymPy has already decided it.
        return Statement(sympy.S.Zero, "==", sympy.S.Zero if claim else sympy.S.One)
    if isinstance(claim, Statement) and claim.relation in _NEGATIONS:
        return Statement(expression_of(claim.left), claim.relation, expression_of(claim.right))
    if not isinstance(claim, sympy.Rel):
        raise InputError(f"{quoted(claim)} is not a relation; write sympy.Eq(a, b) or a <= b")
    return Statement(expression_of(claim.lhs), claim.rel_op, expression_of(claim.rhs))


def scope_of(conditions: object) -> Scope:
    return tuple(map(statement_of, listed(conditions, "the scope")))


def listed(items: object, what: str) -> tuple[Any, ...]:
    """Read once, so that an iterator means what a list does."""
    if not isinstance(items, Iterable):
        raise InputError(f"{what} {quoted(items)} is not a list; put it in brackets")
    return tuple(items)


def expression_of(value: object) -> Expr:
    """Never from text: SymPy would execute it."""
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"{quoted(value)} is not a SymPy expression or a number")
    _require_plain(expression)
    return expression


def values_of(values: object) -> dict[Expr, Expr]:
    if not isinstance(values, Mapping):
        raise InputError(f"{quoted(values)} does not give symbols values; write {{n: 1}}")
    chosen = {symbol: expression_of(value) for symbol, value in values.items()}
    for symbol, value in chosen.items():
        if not isinstance(symbol, sympy.Symbol) or (
            symbol.is_integer and not is_whole_number(value)
        ):
            raise Stuck(f"{symbol} cannot take the value {text_of(value)}")
        if not _is_polynomial(value):  # A quotient or a root might not be a real number.
            raise Stuck(f"the value {text_of(value)} is not a polynomial with rational factors")
    return chosen


def require_one_per_name(statements: Iterable[Statement], others: Iterable[Expr] = ()) -> None:
    """SymPy tells apart letters that print alike, and a reader cannot."""
    sides = [side for each in statements for side in (each.left, each.right)]
    seen: dict[tuple[str, bool], Expr] = {}
    for letter in (letter for term in (*sides, *others) for letter in _letters(term)):
        if seen.setdefault((letter.name, isinstance(letter, sympy.Symbol)), letter) != letter:
            raise InputError(
                f"two different symbols are named {letter.name}; declare it once, and use that one"
            )


@lru_cache(maxsize=20_000)
def _letters(term: Expr) -> frozenset[Expr]:
    return frozenset(term.atoms(sympy.Symbol) | {call.func for call in term.atoms(AppliedUndef)})


@lru_cache(maxsize=20_000)
def _require_plain(expression: Expr) -> None:
    if expression.has(sympy.Float):
        raise InputError(f"{quoted(expression)} holds a float; use sympy.Rational")
    for letter in _letters(expression):
        # A sign on a symbol would let SymPy simplify with a condition that no scope records.
        if not isinstance(letter, sympy.Symbol):
            if letter.default_assumptions:
                raise InputError(f"declare {letter} without assumptions; give them as facts")
        elif letter.assumptions0 not in _PLAIN_SYMBOLS:
            raise InputError(f"declare {letter} only as integer or real; put the rest in the scope")


_PLAIN_SYMBOLS = [
    sympy.Symbol("x", **kind).assumptions0 for kind in ({}, {"integer": True}, {"real": True})
]


@lru_cache(maxsize=20_000, typed=True)
def text_of(expression: Expr, subject: object = None) -> str:
    return str(_Printer(subject).doprint(expression))


def scope_text(scope: Scope) -> str:
    return ", ".join(map(str, scope)) or "all values"


class _Printer(StrPrinter):  # type: ignore[misc]
    """R_{i+1} for a sequence, and a recursion's own sequence first."""

    def __init__(self, subject: object) -> None:
        super().__init__()
        self._subject = subject

    @long_integers_printed()
    def doprint(self, expression: Expr) -> str:
        return str(super().doprint(expression)).replace("**", "^")

    def _as_ordered_terms(self, expression: Expr, order: object = None) -> list[Expr]:
        terms = super()._as_ordered_terms(expression, order)
        return sorted(terms, key=lambda t: (t.could_extract_minus_sign(), t.func != self._subject))

    def _print_Function(self, call: Expr) -> str:
        if not isinstance(call, AppliedUndef):
            return str(super()._print_Function(call))
        inside = ",".join(self._print(argument).replace(" ", "") for argument in call.args)
        if len(call.args) > 1:
            return f"{call.func.__name__}({inside})"
        return f"{call.func.__name__}_{inside if len(inside) == 1 else '{' + inside + '}'}"

    def _print_Sum(self, total: Expr) -> str:
        ranges = (
            f"{index}={self._print(low)}..{self._print(high)}".replace(" ", "")
            for index, low, high in total.limits
        )
        return f"sum({self._print(total.function)}, {', '.join(ranges)})"
