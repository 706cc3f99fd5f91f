"""Statements of the proof kernel, and how they are printed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from qincheck.errors import InputError, quoted
from qincheck.numeric.quantity import long_integers_printed

Expr = Any

_NEGATIONS = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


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
        printer = _Printer(self.left.func)
        relation = "=" if self.relation == "==" else self.relation
        return f"{printer.doprint(self.left)} {relation} {printer.doprint(self.right)}"


Scope = tuple[Statement, ...]


def substituted(expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
    bound = {index for total in expression.atoms(sympy.Sum) for index in total.variables}
    if any(bound & {key, *value.free_symbols} for key, value in values.items()):
        raise InputError(
            f"a substitution in {text_of(expression)} touches a sum's index; rename the index"
        )
    return expression.xreplace(values)


def is_rational_polynomial(term: Expr) -> bool:
    if term.is_Pow:
        return bool(term.exp.is_Integer and term.exp >= 0) and is_rational_polynomial(term.base)
    if term.is_Add or term.is_Mul:
        return all(map(is_rational_polynomial, term.args))
    return bool(term.is_Rational or term.is_Symbol)


def powers_in(statement: Statement) -> Iterator[Expr]:
    """Inner ones first, without those that vary with a sum's index."""
    for side in (statement.left, statement.right):
        for term in sympy.postorder_traversal(side):
            if term.is_Pow and term.base.free_symbols <= side.free_symbols:
                yield term


def statement_of(claim: object) -> Statement:
    if isinstance(claim, Statement):
        return claim
    if claim is sympy.true or claim is sympy.false:  # SymPy has already decided it.
        return Statement(sympy.S.Zero, "==", sympy.S.Zero if claim else sympy.S.One)
    if not isinstance(claim, sympy.Rel):
        raise InputError(f"{quoted(claim)} is not a relation; write sympy.Eq(a, b) or a <= b")
    return Statement(expression_of(claim.lhs), claim.rel_op, expression_of(claim.rhs))


def scope_of(conditions: object) -> Scope:
    if not isinstance(conditions, Iterable):
        raise InputError(f"the scope {quoted(conditions)} is not a list; put it in brackets")
    return tuple(map(statement_of, conditions))


def expression_of(value: object) -> Expr:
    """Never from text: SymPy would execute it."""
    try:
        expression = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise InputError(f"{quoted(value)} is not a SymPy expression or a number") from None
    if expression.has(sympy.Float):
        raise InputError(f"{quoted(value)} holds a float; use sympy.Rational")
    for symbol in expression.atoms(sympy.Symbol):
        # A sign on a symbol would let SymPy simplify with a condition that no scope records.
        if symbol.assumptions0 not in _PLAIN_SYMBOLS:
            raise InputError(f"declare {symbol} only as integer or real; put the rest in the scope")
    for function in expression.atoms(AppliedUndef):
        if function.func.default_assumptions:
            raise InputError(f"declare {function.func} without assumptions; give them as facts")
    return expression


_PLAIN_SYMBOLS = [
    sympy.Symbol("x", **kind).assumptions0 for kind in ({}, {"integer": True}, {"real": True})
]


def text_of(expression: Expr) -> str:
    return str(_Printer(None).doprint(expression))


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
