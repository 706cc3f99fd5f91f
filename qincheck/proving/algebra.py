"""The kernel's one decision: does a comparison follow from what is known?

Whatever is not arithmetic (a sequence's term, a sum, a power with a symbolic exponent) becomes an
unknown, so what is shown holds whatever those values are. Nothing is shown unless Z3 answers
`unsat` to its denial. Failing to show something says nothing about it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction

import sympy

from qincheck.proving import terms
from qincheck.proving.decisions import GLANCE, Checker
from qincheck.proving.divisors import Divisor, divisors_in, require_language
from qincheck.proving.polynomials import normal_form
from qincheck.proving.solver import Obligation
from qincheck.proving.statements import Expr, Scope, Statement, substituted, text_of
from qincheck.proving.statements import Stuck as Stuck
from qincheck.proving.terms import Power, readable

_MOST_TERMS = 12
_ZERO = sympy.S.Zero


class Algebra:
    """Conditions, and equations that replace terms by their values. All are known to be defined."""

    def __init__(self) -> None:
        self._checker = Checker()
        self._conditions: Scope = ()
        self._known: Scope = ()
        self._rewrites: Mapping[Expr, Expr] = {}

    @property
    def obligations(self) -> tuple[Obligation, ...]:
        """All that Z3 has confirmed, here and in each `Algebra` that is made from this one."""
        return tuple(self._checker.obligations)

    def assuming(self, conditions: Iterable[Statement]) -> Algebra:
        """Each has to be defined wherever those before it hold."""
        field = self
        for condition in conditions:
            field.require_defined(condition)
            field = field.knowing(condition)
        return field

    def knowing(self, condition: Statement) -> Algebra:
        """For a condition that has been shown to be defined."""
        field = copy(self)
        field._conditions += (condition,)
        field._known += (self._comparison(condition),)
        return field

    def rewriting(self, rewrites: Mapping[Expr, Expr]) -> Algebra:
        """For equations that have been shown to be defined."""
        if not rewrites:
            return self
        field = copy(self)
        field._conditions, field._known, field._rewrites = (), (), dict(rewrites)
        for condition in self._conditions:
            field = field.knowing(condition)
        return field

    def require(self, conditions: Iterable[Statement], purpose: str) -> None:
        for condition in conditions:
            self.require_defined(condition)
            if not self._shows(condition):
                raise Stuck(f"{condition} is needed {purpose}, and the scope does not give it")

    def require_one_of(self, alternatives: Sequence[Scope]) -> None:
        for condition in (each for option in alternatives for each in option):
            self.require_defined(condition)
        goal = [list(map(self._comparison, option)) for option in alternatives]
        if not self._checker.decide("the cases cover the scope", self._known, goal).follows:
            raise Stuck("the cases are not known to cover the scope")

    def require_defined(self, statement: Statement) -> None:
        require_language(statement.left, statement.right)
        self.require_divisors(divisors_in(statement))

    def require_divisors(self, divisors: Iterable[Divisor]) -> None:
        for divisor in divisors:
            if (condition := divisor.condition) is None:
                continue
            require_language(divisor.base, divisor.exponent)
            if not self.assuming(divisor.within)._shows(condition):
                base = text_of(divisor.base)
                if condition.relation == "!=":
                    raise Stuck(f"the divisor {base} is not known to differ from 0")
                raise Stuck(f"the base {base} is not known to be positive")

    def conclude(self, goal: Statement, added: Sequence[Statement]) -> str:
        """Show the goal less the statements added, which are defined, and say how."""
        self.require_defined(goal)
        relations = {each.relation for each in added} - {"=="}
        if "!=" in relations or (relations and goal.relation in ("==", "!=")):
            raise Stuck(f"only equations can be added to show {goal}")
        first, *others = (terms.surplus(self._comparison(each)) for each in (goal, *added))
        rest = terms.difference(first, *others)
        already_strict = any(each.is_strict for each in added)
        relation = ">=" if already_strict else goal.relation.replace("<", ">")
        form = normal_form(rest)
        if form == 0 and relation in ("==", ">="):
            if not self._checker.is_zero(str(goal), rest):
                raise Stuck(f"{goal} holds by normal form, but Z3 does not confirm it")
            return "normal form"
        if not self._checker.shows(str(goal), self._known, Statement(rest, relation, _ZERO)):
            raise Stuck(f"{goal} does not follow; what is left is {readable(form)}")
        return f"sign of {readable(form)}"

    def is_empty(self) -> bool:
        """True if the conditions are seen to contradict each other."""
        return Checker().decide("", self._known, [], GLANCE).follows

    def exception_to(self, goal: Statement) -> Mapping[Expr, Fraction] | None:
        """A guess at where the goal fails. Nothing rests on it."""
        self.require_defined(goal)
        return Checker().decide("", self._known, [[self._comparison(goal)]]).point

    def _shows(self, condition: Statement) -> bool:
        return self._checker.shows(str(condition), self._known, self._comparison(condition))

    def _comparison(self, statement: Statement) -> Statement:
        left, right = (self._term(side, ()) for side in (statement.left, statement.right))
        return Statement(left, statement.relation, right)

    def _term(self, term: Expr, replacing: tuple[Expr, ...]) -> Expr:
        if term in self._rewrites and term not in replacing:
            return self._term(self._rewrites[term], (*replacing, term))
        if term.is_Add or term.is_Mul:
            return term.func(*(self._term(part, replacing) for part in term.args), evaluate=False)
        if term.is_Pow:
            return self._power(self._term(term.base, replacing), term.exp)
        if isinstance(term, sympy.Sum) and (parts := _written_out(term)) is not None:
            return terms.total(*(self._term(part, replacing) for part in parts))
        return term

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        """With a symbolic exponent the base is positive, and b^(2i - 1) becomes (b^i)^2 / b."""
        if exponent.is_Integer:
            return terms.raised(base, exponent)
        base = terms.evaluated(base)
        require_language(base.replace(Power, sympy.Pow))
        if base.is_Rational and base.q != 1:
            top, bottom = (self._power(sympy.S(part), exponent) for part in (base.p, base.q))
            return terms.product(top, terms.raised(bottom, sympy.S.NegativeOne))
        if base.is_Mul and all(map(self._is_positive, base.args)):
            return terms.product(*(self._power(factor, exponent) for factor in base.args))
        factors = []
        for symbol, count in sympy.expand(exponent).as_coefficients_dict().items():
            if not count.is_Integer or not (symbol == 1 or symbol.is_Symbol):
                raise Stuck(f"the exponent {text_of(exponent)} is not linear with whole factors")
            power = base if symbol == 1 or base == 1 else Power(normal_form(base), symbol)
            factors.append(terms.raised(power, count))
        return terms.product(*factors)

    def _is_positive(self, term: Expr) -> bool:
        return self._checker.shows(
            f"{readable(term)} > 0", self._known, Statement(term, ">", _ZERO)
        )


def _written_out(total: Expr) -> list[Expr] | None:
    """A sum of a known, small number of terms."""
    (index, low, high), *outer = total.limits
    count = high - low + 1
    if outer or not count.is_Integer or not 0 <= count <= _MOST_TERMS:
        return None
    parts = [substituted(total.function, {index: low + n}) for n in range(count)]
    require_language(*parts)
    return parts
