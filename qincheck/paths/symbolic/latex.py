"""Formulas as LaTeX."""

import re
from collections.abc import Iterable

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter, latex_escape

from qincheck.numeric.quantity import long_integers_printed
from qincheck.paths.symbolic.formulas import Formula
from qincheck.proving.statements import Expr


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if not isinstance(call, AppliedUndef) or len(call.args) > 1:
            return str(super()._print_Function(call, exp))
        name = self._print(sympy.Symbol(call.func.__name__))
        return f"{name}_{{{self._print(call.args[0])}}}" + (f"^{{{exp}}}" if exp else "")

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        if len(symbol.name) == 1 or symbol.name in ("lambda", "phi"):
            return str(super()._print_Symbol(symbol, style))
        return rf"\mathit{{{latex_escape(symbol.name)}}}"


@long_integers_printed()
def latex_of(formula: Formula, equals: str = "=") -> str:
    left, right = (_Printer().doprint(side) for side in (formula.left, formula.right))
    return f"{left} {equals} {right}"


def aligned(formulas: Iterable[Formula]) -> str:
    lines = (latex_of(formula, "&=") + _aside(formula.where) for formula in formulas)
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"


def _aside(where: str) -> str:
    text = re.sub("([<>])=", lambda m: r"$\le$" if m[1] == "<" else r"$\ge$", latex_escape(where))
    return rf" && \text{{{text}}}" if where else ""
