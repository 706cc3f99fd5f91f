"""Running a user's plan, and holding it to its contract."""

from __future__ import annotations

import math
import numbers
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qincheck.errors import InputError, PluginError, quoted
from qincheck.model.member import Member
from qincheck.model.plan import Reward
from qincheck.model.tree import Tree
from qincheck.numeric.approximate import Approximate, Unsettled, approximate
from qincheck.numeric.quantity import Quantity, short_text
from qincheck.registry.plans import PlanSource

_EXACT_SUM_BITS = 100_000


class Runner:
    """A plan with its parameters. A comparison that balls cannot settle raises `Unsettled`."""

    def __init__(self, source: PlanSource, params: Mapping[str, Any]) -> None:
        self.source, self.params = source, params
        self.floats = False
        """Whether a reward has come back as a rounded number."""

    def prepare(self, tree: Tree) -> Reward:
        try:
            reward = self.source.plan.function(tree, **self.params)
        except (Exception, SystemExit) as error:  # An exit status must never read as a verdict.
            raise self._blamed(error, None) from _cause(error)
        if not callable(reward):
            raise InputError(
                f"{self.source.text} returned {quoted(reward)}; return a function of a member"
            )
        return reward

    def pay(self, reward: Reward, member: Member) -> Quantity:
        try:
            value = reward(member)
        except (Exception, SystemExit) as error:
            raise self._blamed(error, member) from _cause(error)
        return value if type(value) is Fraction else self._number(value, member)

    def _number(self, value: object, member: Member) -> Quantity:
        if isinstance(value, Approximate):
            return value
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return Fraction(int(value.numerator), int(value.denominator))
        is_real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
        if not is_real or not math.isfinite(value):  # type: ignore[arg-type]
            raise InputError(
                f"{self.source.text} pays {quoted(value)}{_to(member)}, which is not a number; "
                "return an int, a Fraction or a finite float"
            )
        self.floats = True
        return Fraction(value if isinstance(value, Decimal) else float(value))  # type: ignore[arg-type]

    def _blamed(self, error: BaseException, member: Member | None) -> BaseException:
        name, text = self.source.text, " ".join(str(error).split())
        if isinstance(error, Unsettled):
            return error
        if isinstance(error, InputError):
            return type(error)(f"{name}: {text}")
        if isinstance(error, RecursionError):
            return InputError(
                f"{name} recurses deeper than Python allows; "
                "use tree.fold, member.volume or member.tier, which do not recurse"
            )
        if isinstance(error, AttributeError) and isinstance(error.obj, Tree | Member):
            kind = Tree if isinstance(error.obj, Tree) else Member
            has = ", ".join(each for each in dir(kind) if not each.startswith("_"))
            return InputError(
                f"{name} reads {error.name} of a {kind.__name__.lower()}, which has only {has}; "
                "a plan takes the tree, and returns a function of a member"
            )
        if isinstance(error, TypeError) and error.__traceback__ and not error.__traceback__.tb_next:
            return InputError(
                f"{name} has the wrong shape for a plan ({text}); "
                "take the tree, and return a function of one member"
            )
        remedy = "; handle a stake of 0, or use --min-stake" if member and not member.stake else ""
        return PluginError(
            f"plan {name} crashed{_to(member, 'on')}: {type(error).__name__}: {text}{remedy}"
        )


def total_of(values: Iterable[Quantity]) -> Quantity:
    """The sum; a ball if the fractions have too many denominators between them."""
    balls: list[Quantity] = []
    tops: dict[int, int] = defaultdict(int)
    for value in values:
        if isinstance(value, Approximate):
            balls.append(value)
        else:
            tops[value.denominator] += value.numerator
    total: Quantity = Fraction(0)
    for bottom, top in tops.items():
        total += Fraction(top, bottom)
        if isinstance(total, Fraction) and total.denominator.bit_length() > _EXACT_SUM_BITS:
            total = approximate(total)
    return sum(balls, total)


def _to(member: Member | None, word: str = "to") -> str:
    if member is None:
        return ""
    return f" {word} an account at level {member.level} with a stake of {short_text(member.stake)}"


def _cause(error: BaseException) -> BaseException | None:
    return None if isinstance(error, InputError | Unsettled | RecursionError) else error
