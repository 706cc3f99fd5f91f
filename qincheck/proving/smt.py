"""Comparisons of terms as SMT-LIB. Terms are written as they stand, with no simplification.

Two things are done for the solver. Divisors, which the kernel has shown not to be 0, are multiplied
out. And a < b between whole numbers becomes a + 1 <= b, so that reals can stand in for them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from flint import fmpz
from sympy import Integer

from qincheck.proving.statements import Expr, Statement, Stuck
from qincheck.proving.terms import Power, is_linear, is_whole, surplus

Goal = Sequence[Sequence[Statement]]
"""Alternatives, in one of which every comparison holds. With none it is false."""

_Quotient = tuple[str, Counter[str]]
_LONGEST_INLINE = 60
_HIGHEST_POWER = 10_000


class Problem:
    """That the hypotheses hold and the goal does not.

    Whole unknowns are reals unless `whole` is set. A split (n, k) says that n <= k or n >= k + 1.
    """

    def __init__(
        self,
        hypotheses: Iterable[Statement],
        goal: Goal,
        splits: Iterable[tuple[Expr, int]] = (),
        whole: bool = False,
    ) -> None:
        known = tuple(hypotheses)
        self.is_linear = all(map(is_linear, chain(known, *goal)))
        self.names: dict[Expr, str] = {}
        self._whole = whole
        self._lines: list[str] = []
        self._quotients: dict[Expr, _Quotient] = {}
        self._nonzero: dict[str, None] = {}
        options = [_joined("and", list(map(self._wanted, each)), "true") for each in goal]
        assertions = list(dict.fromkeys(map(self._says, known)))
        for unknown, below in splits:
            sides = (Statement(unknown, each, Integer(below)) for each in ("<=", ">"))
            assertions.append(f"(or {' '.join(map(self._says, sides))})")
        assertions += [f"(> {name} 0.0)" for x, name in self.names.items() if isinstance(x, Power)]
        assertions += [f"(distinct {each} 0.0)" for each in self._nonzero]
        assertions += [f"(not {_joined('or', options, 'false')})"]
        lines = [*self._lines, *(f"(assert {each})" for each in assertions)]
        self.text = "\n".join([*lines, "(check-sat)", ""])

    def _wanted(self, statement: Statement) -> str:
        """Between whole numbers a >= b becomes a > b - 1, so that its denial is tight."""
        left, relation, right = statement.left, statement.relation, statement.right
        if relation == "!=":
            return f"(not {self._says(statement.negated())})"
        if not (is_whole(left) and is_whole(right)):
            return self._says(statement)
        (first, _), (second, _) = map(self._quotient, (left, right))
        if statement.is_strict:
            return f"({relation} {first} {second})"
        above, below = f"(> {first} (- {second} 1.0))", f"(< {first} (+ {second} 1.0))"
        return {">=": above, "<=": below, "==": f"(and {above} {below})"}[relation]

    def _says(self, statement: Statement) -> str:
        relation = statement.relation
        if relation == "!=":
            sides = (Statement(statement.left, each, statement.right) for each in "<>")
            return f"(or {' '.join(map(self._says, sides))})"
        (left, over), (right, under) = map(self._quotient, (statement.left, statement.right))
        if over or under:
            top, bottom = self._quotient(surplus(statement))
            signs = [each for each, count in bottom.items() if count % 2 and relation != "=="]
            left, relation, right = _product([top, *signs]), relation.replace("<", ">"), "0.0"
        elif statement.is_strict and is_whole(statement.left) and is_whole(statement.right):
            right, relation = f"({'+' if relation == '>' else '-'} {right} 1.0)", relation + "="
        return f"({relation.replace('==', '=')} {left} {right})"

    def _quotient(self, term: Expr) -> _Quotient:
        if term not in self._quotients:
            top, bottom = self._written(term)
            if len(top) > _LONGEST_INLINE:
                name = f"t{len(self._lines)}"
                self._lines.append(f"(define-fun {name} () Real {top})")
                top = name
            self._quotients[term] = top, bottom
        return self._quotients[term]

    def _written(self, term: Expr) -> _Quotient:
        if term.is_Rational:
            size = f"{fmpz(abs(term.p))}.0"
            size = size if term.q == 1 else f"(/ {size} {fmpz(term.q)}.0)"
            return f"(- {size})" if term.p < 0 else size, Counter()
        if term.is_Pow:
            return self._power(*self._quotient(term.base), int(term.exp))
        if not (term.is_Add or term.is_Mul):
            return self._declared(term), Counter()
        parts, common = list(map(self._quotient, term.args)), Counter[str]()
        for _, bottom in parts:
            common = common | bottom if term.is_Add else common + bottom
        if term.is_Mul:
            return _product([top for top, _ in parts]), common
        tops = [_product([top, *(common - bottom).elements()]) for top, bottom in parts]
        return _joined("+", tops, "0.0"), common

    def _power(self, top: str, bottom: Counter[str], count: int) -> _Quotient:
        if abs(count) > _HIGHEST_POWER:
            raise Stuck(f"an exponent is above {_HIGHEST_POWER}")
        if count >= 0:
            return _product([top] * count), Counter([*bottom.elements()] * count)
        self._nonzero[top] = None
        return _product([*bottom.elements()] * -count), Counter({top: -count})

    def _declared(self, unknown: Expr) -> str:
        name = self.names[unknown] = f"x{len(self.names)}"
        sort = "Int" if self._whole and is_whole(unknown) else "Real"
        self._lines.append(f"(declare-const {name} {sort})")
        return name if sort == "Real" else f"(to_real {name})"


def _product(factors: Sequence[str]) -> str:
    return _joined("*", factors, "1.0")


def _joined(operator: str, parts: Sequence[str], empty: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty
