"""The world in which a mechanism runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from qincheck.errors import Incomplete, InputError, quoted, unknown
from qincheck.model.evaluation import Evaluator, Formula
from qincheck.model.offspring import Offspring, parse_offspring
from qincheck.model.parameters import parameter_text
from qincheck.model.span import Axis, Span, parse_family_range, range_text
from qincheck.numeric.parsing import parse_number, parse_whole
from qincheck.numeric.quantity import DIGITS, Quantity, plain_text
from qincheck.numeric.ranges import Range, is_range, parse_range

MAX_DEPTH = 3000
MAX_RARITY_DIGITS = 1000
SELECTIONS = ("sp", "rw")

_RARITY_LIMIT = 10**MAX_RARITY_DIGITS
_EXAMPLES = {"offspring": "1/4,1/4,1/2", "rarity": "10", "depth": "6"}


@dataclass(frozen=True, init=False)
class Setting:
    """Offspring, rarity, depth and selection rule, from the same words as the command line.

    Whatever is left out is `None`, until a mechanism or a table fills it in.

    The rarity may be a range, such as `"5..20"`, and so may a family's number, as in
    `"binomial:2,0.7..0.8"`. That part is then `None`, and `span` holds the range. Only `check`
    and `design` take such a setting. `span=` carries ranges over from another setting, for the
    parts that are left out.
    """

    offspring: Offspring | None
    rarity: Fraction | None
    depth: int | None
    selection: str | None
    span: Span | None = None

    def __init__(
        self,
        offspring: object = None,
        rarity: object = None,
        depth: object = None,
        selection: str | None = None,
        *,
        span: Span | None = None,
    ) -> None:
        if span:
            offspring = span.offspring if offspring is None else offspring
            rarity = span.rarity if rarity is None else rarity
        if family := parse_family_range(offspring):
            offspring, family = (None, family) if family.axes else (family.at(()), None)
        if rarities := _rarity_range(rarity):
            is_wide = rarities.low < rarities.high
            rarity, rarities = (None, rarities) if is_wide else (rarities.low, None)
        object.__setattr__(self, "span", Span(family, rarities) if family or rarities else None)
        for name, value, parse in (
            ("offspring", offspring, parse_offspring),
            ("rarity", rarity, parse_rarity),
            ("depth", depth, parse_depth),
            ("selection", selection, parse_selection),
        ):
            object.__setattr__(self, name, None if value is None else parse(value))

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The numbers that vary: the family's, and then the rarity. One point has none."""
        return self.span.axes if self.span else ()

    def at(self, *values: object) -> Setting:
        """The one setting with these values on the `axes`."""
        if len(values) != len(self.axes):
            raise InputError(f"this setting has {len(self.axes)} ranges; give a value for each")
        numbers = [parse_number(v, axis.part) for v, axis in zip(values, self.axes, strict=True)]
        span = self.span or Span()
        return Setting(
            span.offspring.at(numbers) if span.offspring else self.offspring,
            numbers[-1] if span.rarity else self.rarity,
            self.depth,
            self.selection,
        )

    @property
    def centre(self) -> Setting:
        """The one setting in the middle of the ranges."""
        return self.at(*(axis.centre for axis in self.axes))

    def require_point(self) -> None:
        """Refuse a setting that has a range."""
        if self.span:
            part = self.axes[0].part
            raise InputError(
                f"{part} {quoted(parts(self)[part])} is a range, and one value is needed here; "
                f"give one, such as --{part} {parts(self.centre)[part]}, or use check or design"
            )

    @cached_property
    def p(self) -> Fraction:
        """The chance that a node holds an answer."""
        if self.rarity is None:
            self.require_point()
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
            self.require_point()
            raise _incomplete("offspring")
        return self.offspring

    @property
    def evaluator(self) -> Evaluator:
        self.require_point()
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
    _refuse_chances(value, [value])
    with _legal_examples():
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


def _rarity_range(value: object) -> Range | None:
    if not is_range(value) and not (isinstance(value, tuple | list) and len(value) == 2):
        return None
    if isinstance(value, str):
        _refuse_chances(value, value.split("..", 1))
    with _legal_examples():
        span = parse_range(value, "rarity")
    if span.low <= 1:
        raise InputError(
            f"rarity range {quoted(range_text(span))} must stay above 1; "
            "if one node in ten holds an answer, the rarity is 10"
        )
    parse_rarity(span.low), parse_rarity(span.high)
    return span


@contextmanager
def _legal_examples() -> Iterator[None]:
    """The usual examples of a number lie below 1, and no rarity does."""
    try:
        yield
    except InputError as error:
        cause, found, _ = str(error).rpartition(" is not a number; ")
        if not found:
            raise
        raise InputError(f"{cause}{found}write one above 1, like 10, 2.5 or 1e6") from None


def _refuse_chances(value: object, ends: list[Any]) -> None:
    """People who mean one in twenty write 5% or 0.05."""
    unit = 100 if isinstance(value, str) and "%" in value else 1
    try:
        shares = [parse_number(end.strip("% ") if unit > 1 else end, "rarity") for end in ends]
    except InputError:
        return
    rarities = [unit / share for share in shares if 0 < share < unit]
    if len(rarities) == len(ends) and all(each.numerator < 10**40 for each in rarities):
        meant = "..".join(map(rarity_text, sorted(rarities)))
        raise InputError(
            f"rarity {quoted(value)} looks like a chance, but a rarity must be above 1; "
            f"if that share of the nodes holds an answer, use rarity {meant}"
        )


def parse_depth(value: object) -> int:
    if is_range(value):
        raise InputError(
            f"depth {quoted(value)} is a range; give one whole number, or use search or sweep"
        )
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
    if setting.span and setting.span.offspring:
        texts["offspring"] = setting.span.offspring.text
    if setting.span and setting.span.rarity:
        texts["rarity"] = range_text(setting.span.rarity, rarity_text)
    return {name: str(text) for name, text in texts.items() if text}


def describe(setting: Setting, params: Mapping[str, object] | None = None) -> str:
    texts = parts(setting) | {name: parameter_text(value) for name, value in (params or {}).items()}
    return ", ".join(f"{name} {_shortened(text)}" for name, text in texts.items())


def _shortened(text: str) -> str:
    """A list is cut between its numbers, since the start of a fraction reads as another."""
    if len(text) <= 70:
        return text
    start, comma, _ = text[:67].rpartition(",")
    return (start + comma or text[:67]) + "..."


def rarity_text(rarity: Fraction) -> str:
    text = plain_text(rarity)
    lead = text.rstrip("0")
    return f"{lead}e{len(text) - len(lead)}" if text.isdigit() and text.endswith("0" * 5) else text
