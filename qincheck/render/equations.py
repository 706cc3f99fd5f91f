"""Formulas as LaTeX that needs only amsmath. TeX never breaks a display, so that is done here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from qincheck.numeric.quantity import long_integers_printed
from qincheck.paths.symbolic.formulas import Formula
from qincheck.proving.statements import Expr
from qincheck.render.latex import escaped

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = _GREEK_NAMES.split()
# In points, for the 10 pt article class, whose text is 345 wide.
_LINE, _WHOLE = 270.0, 235.0
_LETTER, _SIGN, _BRACKETS, _SCRIPT = 5.6, 12.5, 13.0, 0.8
_DIGITS_IN_A_PIECE = 10
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "*": r"\cdot"}
_TOKEN = re.compile(
    r"(?P<name>\b(?:[A-Za-z]|" + "|".join(_GREEK) + r"))"
    r"(?:_(?P<low>\{(?:\b[A-Za-z]_\{[A-Za-z0-9+\-]{1,9}\}|[\w+\-*,]){1,24}\}|[A-Za-z0-9]\b)|\b(?![-'][A-Za-z]{2}))"
    r"|\^(?P<high>\([\w+\-*/ ]{1,30}\)|[A-Za-z0-9]{1,12}\b)"
    r"|(?P<sign><=|>=|!=|[<>=+*]|-(?=[ \d(]|[A-Za-z]\b))"
    r"|(?P<word>[\w']+(?:[-.][\w']+)*|.)",
    re.DOTALL,
)

_IN_A_SCRIPT = re.compile(r"(?P<letter>[A-Za-z])_(?P<low>\{[^}]*\}|[A-Za-z0-9]\b)|[^\W\d]\w*")


class _Piece(NamedTuple):
    """A line may break before any piece."""

    latex: str
    width: float


def name_latex(name: str) -> str:
    if len(name) == 1 and (described := unicodedata.name(name, "")).startswith("GREEK"):
        letter = described.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        spelt = letter.title() if name.isupper() else letter.lower()
        name = spelt if spelt in _GREEK else name
    if name in _GREEK:
        return "\\" + name
    if re.fullmatch("[A-Za-z]", name):
        return name
    return (
        rf"\mathit{{{name}}}"
        if re.fullmatch("[A-Za-z0-9]+", name)
        else rf"\textit{{{escaped(name)}}}"
    )


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if not isinstance(call, AppliedUndef) or len(call.args) > 1:
            return str(super()._print_Function(call, exp))
        name = name_latex(call.func.__name__)
        return f"{name}_{{{self._print(call.args[0])}}}" + (f"^{{{exp}}}" if exp else "")

    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        return name_latex(symbol.name)


def _printed(term: Expr) -> str:
    # Side by side, a word and a letter would read as one word.
    return str(_Printer({"mul_symbol": "dot" if _has_words(term) else None}).doprint(term))


def _has_words(term: Expr) -> bool:
    return any("{" in name_latex(symbol.name) for symbol in term.atoms(sympy.Symbol))


@long_integers_printed()
def latex_of(formula: Formula) -> str:
    return f"{_printed(formula.left)} = {_printed(formula.right)}"


@long_integers_printed()
def aligned(formulas: Iterable[Formula]) -> str:
    lines = []
    for formula in formulas:
        first, *rest = _filled([*_pieces(formula.right), *_aside(formula.where)])
        lines += [f"{_printed(formula.left)} &= {first}", *(rf"&\quad {{}} {x}" for x in rest)]
    return "\\begin{align*}\n" + " \\displaybreak[0] \\\\\n".join(lines) + "\n\\end{align*}"


def mixed(text: str) -> str:
    """A line of a proof, which is words and formulas in plain text. Nothing in it is executed."""
    return "".join(map(_token, _TOKEN.finditer(" ".join(text.split()))))


def _token(match: re.Match[str]) -> str:
    if match["name"] and (match["low"] or match["name"] not in "aAI"):
        low = f"_{{{_script(match['low'])}}}" if match["low"] else ""
        return f"${name_latex(match['name'])}{low}${{}}"
    if match["high"]:
        return f"$^{{{_script(match['high'])}}}${{}}"
    if match["sign"]:
        return rf"${{{_RELATIONS.get(match['sign'], match['sign'])}}}$\allowbreak{{}}"
    return " " if match[0] == " " else escaped(match[0]) + r"\allowbreak{}" * (match[0] in ",/")


def _script(text: str) -> str:
    inner = text[1:-1] if text[0] in "({" else text
    return _IN_A_SCRIPT.sub(_scripted, inner).replace("*", r"\,")


def _scripted(word: re.Match[str]) -> str:
    if word["low"]:
        return f"{word['letter']}_{{{word['low'].strip('{}')}}} "
    return name_latex(word[0]) + " "


def _aside(where: str) -> Iterator[_Piece]:
    parts = re.split(r"(?<=,) ", where) if where else []
    words = [word for part in parts for word in (part.split() if len(part) > 40 else [part])]
    for place, word in enumerate(words):
        space = r"\ " if place else r"\qquad "
        yield _Piece(rf"{space}\text{{{mixed(word)}}}", _LETTER * len(word) + 20 * (not place))


def _filled(pieces: Iterable[_Piece]) -> list[str]:
    lines, used = [""], 0.0
    for piece in pieces:
        if used and used + piece.width > _LINE:
            lines, used = [*lines, ""], 0.0
        lines[-1], used = f"{lines[-1]} {piece.latex}".lstrip(), used + piece.width
    return lines


def _pieces(term: Expr) -> list[_Piece]:
    """What is too wide goes on one level, with brackets that can stay open across lines."""
    if (width := _width(term)) <= _WHOLE or term.is_Symbol:
        return [_Piece(_printed(term), width)]
    if term.is_Add:
        first, *rest = term.as_ordered_terms()
        return [*_pieces(first), *(piece for each in rest for piece in _signed(each))]
    if term.could_extract_minus_sign():
        return _signed(term)
    if term.is_Integer:
        digits = re.findall(rf"\d{{1,{_DIGITS_IN_A_PIECE}}}", str(term))
        return [_Piece(each, _LETTER * len(each)) for each in digits]
    top, bottom = _fraction(term)
    if bottom != 1:
        return [
            *_factor(top),
            *_after(r"\big/", _pieces(bottom) if bottom.is_Atom else _bracketed(bottom)),
        ]
    if term.is_Mul:
        first, *rest = term.as_ordered_factors()
        return [*_factor(first), *(x for each in rest for x in _after(r"\cdot", _factor(each)))]
    if term.is_Pow:
        *start, last = _bracketed(term.base)
        raised = f"{last.latex}^{{{_printed(term.exp)}}}"
        return [*start, _Piece(raised, last.width + _SCRIPT * _width(term.exp))]
    if isinstance(term, sympy.Sum | sympy.Product):
        sign = r"\sum" if isinstance(term, sympy.Sum) else r"\prod"
        signs = [
            _Piece(
                rf"{sign}_{{{_printed(x)}={_printed(low)}}}^{{{_printed(high)}}}", _over(low, high)
            )
            for x, low, high in reversed(term.limits)
        ]
        return [*signs, *_bracketed(term.function)]
    return [_Piece(_printed(term), width)]


def _signed(term: Expr) -> list[_Piece]:
    return (
        _after("-", _factor(-term))
        if term.could_extract_minus_sign()
        else _after("+", _pieces(term))
    )


def _factor(term: Expr) -> list[_Piece]:
    return _bracketed(term) if term.is_Add or term.is_negative else _pieces(term)


def _bracketed(term: Expr) -> list[_Piece]:
    *start, last = _after(r"\Bigl(", _pieces(term), _BRACKETS / 2)
    return [*start, _Piece(rf"{last.latex} \Bigr)", last.width + _BRACKETS / 2)]


def _after(sign: str, pieces: list[_Piece], width: float = _SIGN) -> list[_Piece]:
    return [_Piece(f"{sign} {pieces[0].latex}", pieces[0].width + width), *pieces[1:]]


def _fraction(term: Expr) -> tuple[Expr, Expr]:
    """Without multiplying out, as `sympy.fraction` would."""
    tops, bottoms = [], []
    for factor in sympy.Mul.make_args(term):
        if factor.is_Rational:
            tops += [sympy.Integer(factor.p)] * (factor.p != 1)
            bottoms += [sympy.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            bottoms.append(factor.base**-factor.exp)
        else:
            tops.append(factor)
    return sympy.Mul(*tops, evaluate=False), sympy.Mul(*bottoms, evaluate=False)


def _width(term: Expr) -> float:
    """An estimate from above."""
    if term.is_Integer or term.is_Symbol:
        text = str(term)
        size = (
            1.3
            if text in _GREEK
            else len(text) + 0.8 * sum(c in "-mw" or c.isupper() for c in text)
        )
        return _LETTER * size
    if term.is_Add:
        return sum(_width(_unsigned(each)) + _SIGN for each in term.args)
    top, bottom = _fraction(term)
    if bottom != 1:
        return max(_width(top), _width(bottom)) + 4
    if term.is_Mul:
        gap = 7.5 if _has_words(term) else 1.5
        return sum(_width(each) + gap + _BRACKETS * (not _is_bare(each)) for each in term.args)
    if term.is_Pow:
        base = _width(term.base) + _BRACKETS * (not _is_bare(term.base) or term.base.is_Rational)
        return base + _SCRIPT * _width(term.exp)
    if isinstance(term, sympy.Sum | sympy.Product):
        signs = sum(_over(low, high) for _, low, high in term.limits)
        return signs + _width(term.function) + _BRACKETS
    name = 1 if term.func.__name__ in _GREEK else len(term.func.__name__)
    return _LETTER * name + sum(_width(each) + 5 for each in term.args) + 8 * (len(term.args) > 1)


def _unsigned(term: Expr) -> Expr:
    return -term if term.could_extract_minus_sign() else term


def _is_bare(term: Expr) -> bool:
    return not (term.is_Add or term.is_Mul or isinstance(term, sympy.Sum | sympy.Product))


def _over(low: Expr, high: Expr) -> float:
    return _SCRIPT * max(_width(low) + 16, _width(high)) + 4
