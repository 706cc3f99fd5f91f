"""Named offspring distributions, each as a finite list of exact fractions."""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from qincheck.errors import InputError, quoted
from qincheck.numeric.parsing import parse_number, parse_whole, size_in_bits

MAX_DEGREE = 1000
"""The most children in a named family, where every smaller number can occur too."""
MAX_OFFSPRING_DIGITS = 10_000
MAX_OFFSPRING_BITS = math.ceil(MAX_OFFSPRING_DIGITS * math.log2(10))

_NEGLECTED_TAIL = Fraction(1, 10**12)
_MAX_EXPONENT = 20

# The chances, and a note on any truncation.
Built = tuple[list[Fraction], str]


class Family(NamedTuple):
    example: str
    build: Callable[..., Built]
    whole: tuple[int, ...] = ()
    """The positions of the arguments that are whole numbers."""

    def chances(self, text: str, arguments: Sequence[str]) -> Built:
        if len(arguments) != self.example.count(":") + self.example.count(","):
            raise InputError(f"offspring {quoted(text)} is malformed; write it like {self.example}")
        return self.build(*arguments)


def too_fine(value: object) -> InputError:
    return InputError(
        f"offspring {quoted(value)} needs fractions of over {MAX_OFFSPRING_DIGITS:,} digits; "
        "use shorter numbers"
    )


def _regular(children: str) -> Built:
    count = parse_whole(children, "number of children", 1, MAX_DEGREE)
    return [Fraction(0)] * count + [Fraction(1)], ""


def _binomial(trials: str, chance: str) -> Built:
    count = parse_whole(trials, "number of binomial trials", 1, MAX_DEGREE)
    success = parse_number(chance, "binomial chance")
    if not 0 < success <= 1:
        raise InputError(f"binomial chance {quoted(chance)} must be above 0 and at most 1")
    if count * size_in_bits(success) > MAX_OFFSPRING_BITS:
        raise too_fine(chance)
    return [
        math.comb(count, j) * success**j * (1 - success) ** (count - j) for j in range(count + 1)
    ], ""


def _truncated(name: str, mean_text: str, step: Callable[[Fraction, int], Fraction]) -> Built:
    """`step(mean, j)` is c_j / c_{j-1}. It never rises with j, which bounds the tail."""
    mean = parse_number(mean_text, f"{name} mean")
    if mean <= 0:
        raise InputError(f"{name} mean {quoted(mean_text)} gives no children; use a mean above 0")
    weights, total = [Fraction(1)], Fraction(1)
    for children in range(1, MAX_DEGREE + 1):
        weights.append(weights[-1] * step(mean, children))
        if size_in_bits(weights[-1]) > MAX_OFFSPRING_BITS:
            raise too_fine(mean_text)
        total += weights[-1]
        ratio = step(mean, children + 1)
        if ratio < 1 and weights[-1] * ratio / (1 - ratio) < _NEGLECTED_TAIL * total:
            return [weight / total for weight in weights], (
                f"The {name} distribution is truncated at {children} children and rescaled; "
                "the tail left out has a chance below 1e-12."
            )
    raise InputError(
        f"{name} mean {quoted(mean_text)} needs over {MAX_DEGREE} children; use a smaller mean"
    )


def _poisson(mean: str) -> Built:
    return _truncated("Poisson", mean, lambda mean, children: mean / children)


def _geometric(mean: str) -> Built:
    return _truncated("geometric", mean, lambda mean, _: mean / (1 + mean))


def _power_law(exponent_text: str, cutoff_text: str) -> Built:
    exponent = parse_number(exponent_text, "power-law exponent")
    if not 0 <= exponent <= _MAX_EXPONENT:
        raise InputError(
            f"power-law exponent {quoted(exponent_text)} must be from 0 to {_MAX_EXPONENT}"
        )
    cutoff = parse_whole(cutoff_text, "power-law cutoff", 1, MAX_DEGREE)
    sizes = range(1, cutoff + 1)
    note = f"The power law is truncated to 1..{cutoff} children"
    if exponent.denominator == 1:
        weights = [Fraction(1, size ** int(exponent)) for size in sizes]
    else:
        power = _context(30).divide(-exponent.numerator, exponent.denominator)
        weights = [Fraction(_context(15).power(Decimal(size), power)) for size in sizes]
        note += ", with each weight rounded to 15 digits"
    total = sum(weights)
    return [Fraction(0), *(weight / total for weight in weights)], note + "."


def _context(digits: int) -> Context:
    # Whatever is not given here would come from the caller's `decimal.DefaultContext`.
    return Context(digits, ROUND_HALF_EVEN, Emin=-999_999, Emax=999_999, clamp=0, traps=[])


FAMILIES = {
    "chain": Family("chain", lambda: _regular("1")),
    "regular": Family("regular:3", _regular, whole=(0,)),
    "binomial": Family("binomial:2,3/4", _binomial, whole=(0,)),
    "poisson": Family("poisson:1.5", _poisson),
    "geometric": Family("geometric:1.5", _geometric),
    "power-law": Family("power-law:2.5,50", _power_law, whole=(1,)),
}


def family_arguments(text: object) -> tuple[str, list[tuple[str, bool]]] | None:
    """For `regular:2..4`, the family and each argument with whether it must be whole."""
    name, _, arguments = text.partition(":") if isinstance(text, str) else ("", "", "")
    if name not in FAMILIES or ".." not in arguments:
        return None
    parts = enumerate(arguments.split(","))
    return name, [(part, position in FAMILIES[name].whole) for position, part in parts]
