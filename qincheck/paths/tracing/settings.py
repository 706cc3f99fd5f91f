"""What a traced mechanism may ask of its setting, any part of which may be a symbol."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy

from qincheck.model.chances import Chances
from qincheck.model.setting import Setting
from qincheck.numeric.arithmetic import Arithmetic, Number
from qincheck.numeric.quantity import DIGITS
from qincheck.paths.tracing.branches import NotSymbolic, current
from qincheck.paths.tracing.guests import Guest, Native, concretely, frozen_meanwhile, is_concrete
from qincheck.paths.tracing.library import Sized
from qincheck.paths.tracing.terms import Kind, Term, expression, refusing, term_of
from qincheck.proving.statements import Expr

_CHANCE_VALUES = ("p", "q", "mean", "offspring")
_CHANCE_METHODS = (
    *("first_answer", "first_answers", "first_answer_given", "any_answer"),
    *("silent_child", "reporting_child"),
)


class Symbols(Arithmetic):
    def number(self, value: Any) -> Number:
        return expression(value)


@dataclass(frozen=True, eq=False, repr=False)
class TracedSetting(Guest):
    known: Setting
    """The parts that are numbers."""
    rarity: Expr | None = None
    depth: Expr | None = None
    chances: Callable[[], Chances] | None = None
    """On `Symbols`. Without them, a rule that asks for the chances is refused."""
    any_offspring: bool = False

    real_type = Setting
    is_setting = True

    def attribute(self, name: str) -> Any:
        if name in ("offspring", "tree") and self.any_offspring:
            raise NotSymbolic("it depends on the offspring")
        if name in ("rarity", "p", "q") and self.rarity is not None:
            return Term(
                {"rarity": self.rarity, "p": 1 / self.rarity}.get(name, 1 - 1 / self.rarity)
            )
        if name in ("depth", "levels") and self.depth is not None:
            depth = Term(self.depth, Kind.INT)
            return depth if name == "depth" else _Levels(depth)
        if name in ("offspring", "tree", "rarity", "p", "q", "depth", "levels", "selection"):
            return getattr(self.known, name)
        if name in ("first_answer", "round_up", "ceil"):
            return Native(getattr(self, f"_{name}"))
        return super().attribute(name)

    def lacks(self, name: str) -> bool:
        return name not in dir(self.known)

    def _symbolic_chances(self) -> Chances:
        if self.chances is None:
            raise NotSymbolic("it depends on the chances of an answer")
        return self.chances()

    def _first_answer(self, level: Any) -> object:
        if self.rarity is None:
            return concretely(self.known.first_answer, "first_answer")(level)
        return Term(concretely(self._symbolic_chances().first_answer, "first_answer")(level))

    def _round_up(self, formula: Any, digits: Any = DIGITS) -> object:
        try:
            return self._on_numbers(lambda f: self.known.round_up(f, digits), formula)
        except NotSymbolic:
            chances = _Chances(self._symbolic_chances())
        with frozen_meanwhile(formula):
            value = term_of(formula(chances) if callable(formula) else formula)
        current().trace.rounds = True
        return Term(value.expr)

    def _ceil(self, formula: Any) -> object:
        if self.rarity is not None:
            self._symbolic_chances()
            raise NotSymbolic("it rounds to whole numbers")
        return self._on_numbers(self.known.ceil, formula)

    def _on_numbers(self, rounding: Callable[[Any], object], formula: Any) -> object:
        if self.rarity is not None or isinstance(formula, Term):
            raise NotSymbolic("it rounds a symbol")
        if not callable(formula):
            return concretely(rounding, "round_up")(formula)

        def computed(chances: Any) -> object:
            if isinstance(chances, Chances):
                raise TypeError  # This asks for the chances that also mix with fractions.
            if not is_concrete(value := formula(_Chances(chances))):
                raise NotSymbolic("it rounds a symbol")
            return value

        with frozen_meanwhile(formula):  # It may be run at several precisions.
            return rounding(computed)

    __eq__ = refusing("it compares settings")
    __hash__ = object.__hash__


class _Levels(Sized):
    def __init__(self, depth: Term) -> None:
        self.length = self._depth = depth

    def __getitem__(self, place: object) -> object:
        if type(place) is not int or place not in (0, -1):
            raise NotSymbolic("it loops over the levels")
        return self._depth if place else 1

    def __contains__(self, level: object) -> bool:
        if (term := term_of(level)).kind is not Kind.INT:
            raise NotSymbolic("it loops over the levels")
        return bool(term >= 1 and term <= self._depth)

    __iter__ = __reversed__ = refusing("it loops over the levels")
    __eq__ = __hash__ = __len__ = refusing("it uses the levels as a whole")

    def __bool__(self) -> bool:
        return True


class _Chances(Guest):
    def __init__(self, real: Any) -> None:
        self._real, self._symbolic = real, isinstance(real, Chances)

    def attribute(self, name: str) -> Any:
        if name in _CHANCE_VALUES:
            return self._given(getattr(self._real, name))
        if name in _CHANCE_METHODS:
            method = getattr(self._real, name)
            return concretely(lambda *a, **k: self._given(method(*a, **k)), name)
        if name == "number":
            return Native(self._number)
        return Native(self._largest) if name == "largest" else super().attribute(name)

    def _given(self, value: object) -> object:
        if isinstance(value, list):
            return list(map(self._given, value))
        return Term(sympy.S(value), Kind.OTHER) if self._symbolic else value

    def _number(self, value: object) -> object:
        if self._symbolic:
            return Term(term_of(value).expr, Kind.OTHER)
        return concretely(self._real.number, "chances.number")(value)

    def _largest(self, values: Any) -> object:
        if self._symbolic:
            raise NotSymbolic("it takes a maximum over chances")
        return concretely(self._real.largest, "chances.largest")(list(values))
