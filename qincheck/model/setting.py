"""The world in which a mechanism runs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from qincheck.errors import Incomplete, InputError, quoted, unknown
from qincheck.model.evaluation import Evaluator, Formula
from qincheck.model.offspring import Offspring, parse_offspring
from qincheck.model.parameters import parameter_text
from qincheck.numeric.parsing import parse_number, parse_whole
from qincheck.numeric.quantity import DIGITS, Quantity, plain_text

MAX_DEPTH = 3000
MAX_RARITY_DIGITS = 1000
SELECTIONS = ("sp", "rw")

_RARITY_LIMIT = 10**MAX_RARITY_DIGITS
_EXAMPLES = {"offspring": "1/4,1/4,1/2", "rarity": "10", "depth": "6"}


@dataclass(frozen=True, init=False)
class Setting:
    """Offspring, rarity, depth and selection rule, from the same words as the command line.

    Whatever is left out is `None`, until a mechanism or a table fills it in.
    """

    offspring: Offspring | None
    rarity: Fraction | None
    depth: int | None
    selection: str | None

    def __init__(
        self,
        offspring: object = None,
        rarity: object = None,
        depth: object = None,
        selection: str | None = None,
    ) -> None:
        for name, value, parse in (
            ("offspring", offspring, parse_offspring),
            ("rarity", rarity, parse_rarity),
            ("depth", depth, parse_depth),
            ("selection", selection, parse_selection),
        ):
            object.__setattr__(self, name, None if value is None else parse(value))

    @cached_property
    def p(self) -> Fraction:
        """The chance that a node holds an answer."""
        if self.rarity is None:
            raise _incomplete("rarity")
        return 1 / self.rarity

    @property
    def q(self) -> Fraction:
        return 1 - self.p

    @property
    def levels(self) -> range:
        """1 to the depth."""
        if self.depth is None:
            raise _incomplete("depth")
        return range(1, self.depth + 1)

    @property
    def tree(self) -> Offspring:
        """The offspring, for code that cannot do without it."""
        if self.offspring is None:
            raise _incomplete("offspring")
        return self.offspring

    @property
    def evaluator(self) -> Evaluator:
        missing = [name for name in _EXAMPLES if getattr(self, name) is None]
        if missing:
            raise _incomplete(*missing)
        return _evaluator(self.tree, self.p, len(self.levels))

    def first_answer(self, level: int) -> Quantity:
        """λ: the chance that the shallowest answer lies at this level."""
        level = parse_whole(level, "level", 0, MAX_DEPTH)
        evaluator = _evaluator(self.tree, self.p, max(level, self.depth or 0))
        return evaluator.quantity(lambda chances: chances.first_answer(level))

    def round_up(self, formula: Formula, digits: int = DIGITS) -> Fraction:
        """`formula(chances)`, rounded up to a decimal of that many significant digits."""
        return self.evaluator.round_up(formula, digits)

    def ceil(self, formula: Formula) -> Fraction:
        """`formula(chances)`, rounded up to a whole number."""
        return self.evaluator.round_up(formula, None)


def _incomplete(*names: str) -> Incomplete:
    flags = " ".join(f"--{name} {_EXAMPLES[name]}" for name in names)
    lacks = "is missing; give one" if len(names) == 1 else "are missing; give them"
    return Incomplete(f"the {' and '.join(names)} {lacks}, such as {flags}")


@lru_cache(maxsize=16)
def _evaluator(offspring: Offspring, p: Fraction, depth: int) -> Evaluator:
    """Kept apart from the setting, because its cached balls cannot be pickled."""
    return Evaluator(offspring, 1 / p, depth)


def parse_rarity(value: object) -> Fraction:
    rarity = parse_number(value, "rarity")
    if rarity <= 1:
        raise InputError(
            f"rarity {quoted(value)} must be above 1; "
            "if one node in ten holds an answer, the rarity is 10"
        )
    if rarity.numerator > _RARITY_LIMIT:
        raise InputError(
            f"rarity {quoted(value)} is beyond the limit; "
            f"use a number of at most {MAX_RARITY_DIGITS:,} digits"
        )
    return rarity


def parse_depth(value: object) -> int:
    return parse_whole(value, "depth", 1, MAX_DEPTH)


def parse_selection(value: object) -> str:
    if value not in SELECTIONS:
        raise unknown("selection rule", value, SELECTIONS)
    return str(value)


def parts(setting: Setting) -> dict[str, str]:
    """The parts that are given, as they would be typed."""
    texts = {
        "offspring": setting.offspring and setting.offspring.text,
        "rarity": setting.rarity and rarity_text(setting.rarity),
        "depth": setting.depth,
        "selection": setting.selection,
    }
    return {name: str(text) for name, text in texts.items() if text}


def describe(setting: Setting, params: Mapping[str, object] | None = None) -> str:
    texts = parts(setting) | {name: parameter_text(value) for name, value in (params or {}).items()}
    return ", ".join(
        f"{name} {text if len(text) <= 70 else text[:67] + '...'}" for name, text in texts.items()
    )


def rarity_text(rarity: Fraction) -> str:
    text = plain_text(rarity)
    lead = text.rstrip("0")
    return f"{lead}e{len(text) - len(lead)}" if text.isdigit() and text.endswith("0" * 5) else text
