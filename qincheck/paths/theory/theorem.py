"""A theorem: that every table with a given definition has a property."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from sympy import Rational, Symbol

from qincheck.errors import InputError, unknown
from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting, parse_selection
from qincheck.model.table import RewardTable
from qincheck.numeric.ranges import Range, parse_range
from qincheck.paths.theory import game
from qincheck.paths.theory.game import Criterion, Goal
from qincheck.paths.theory.steps import p
from qincheck.paths.theory.values import NoValue, Sequences, Values
from qincheck.proving.algebra import Stuck
from qincheck.proving.claims import Claim, Proof, attempt
from qincheck.proving.kernel import Fact
from qincheck.proving.statements import Expr, statement_of

_PROPERTIES = (*game.IN_EXPECTATION, *game.OF_THE_TABLE)
_OFFSPRING = {"any": "every offspring", "chain": "a chain"}
_RULES = {"sp": "the shortest path", "rw": "the random walk"}
_ABOUT_A_DEFINITION = (
    "This is proved of the definition of r among the givens, not of the mechanism's code. "
    "The two are compared on sample settings."
)


@dataclass(frozen=True)
class Theorem:
    """`claims` prove each goal that the property sets, from the model and `definition` alone."""

    name: str
    property: str
    definition: Sequence[Fact]
    """Givens about the table r, and about sequences of their own."""
    claims: Sequence[Claim]
    _: KW_ONLY
    function: Callable[..., object]
    """The mechanism's function that the definition describes. An edited copy is another one."""
    selections: Sequence[str] = ("sp",)
    offspring: str = "any"
    """`any` or `chain`."""
    ranges: Mapping[str, object] = field(default_factory=dict, hash=False)
    """Each parameter's values. In formulas it is the real symbol of its name."""
    sequences: Callable[[RewardTable, Mapping[str, Fraction]], Sequences] | None = None
    """Reads from a table and its parameters the sequences that no equation determines."""
    remark: str = ""

    def __post_init__(self) -> None:
        if self.property not in _PROPERTIES:
            raise unknown("property of a theorem", self.property, _PROPERTIES)
        if self.offspring not in _OFFSPRING:
            raise unknown("offspring of a theorem", self.offspring, _OFFSPRING)
        if not [parse_selection(selection) for selection in self.selections]:
            raise InputError(f"theorem {self.name} needs a selection rule; give ['sp'] or ['rw']")
        for fact in self.definition:
            if any(side.has(*game.SEQUENCES_OF_PAYOFFS) for side in _sides(fact)):
                raise InputError(
                    f"theorem {self.name} assumes {fact.statement}, which is about payoffs; "
                    "define only the table, and prove the rest"
                )

    @cached_property
    def spans(self) -> dict[str, Range]:
        return {name: parse_range(span, f"parameter {name}") for name, span in self.ranges.items()}

    def is_about(self, mechanism: Mechanism) -> bool:
        return mechanism.function is self.function

    def covers(
        self, property: str, selection: str, offspring: str, params: Mapping[str, object]
    ) -> bool:
        """Whether it answers for `any` offspring or a `chain`, and for these values or ranges."""
        return (
            property == self.property
            and (selection in self.selections or property in game.OF_THE_TABLE)
            and self.offspring in ("any", offspring)
            and params.keys() == self.spans.keys()
            and all(_within(params[name], span) for name, span in self.spans.items())
        )

    def attempt(self) -> Proof:
        criteria = [game.criterion(self.property, rule, self.offspring) for rule in self.selections]
        ranges = [each for name, span in self.spans.items() for each in _bounds(name, span)]
        goals = dict.fromkeys(goal for each in criteria for goal in each.goals)
        criterion = Criterion(
            tuple(Goal(goal.statement, (*goal.scope, *ranges, p > 0, p < 1)) for goal in goals),
            tuple(dict.fromkeys(text for each in criteria for text in each.trusted)),
        )
        proof = conclude(
            self.name, f"r is {self.property}", criterion, self.claims, self.definition
        )
        scope = f"every depth and rarity, on {_OFFSPRING[self.offspring]}"
        if self.property in game.IN_EXPECTATION:
            scope += ", under " + " or ".join(_RULES[rule] for rule in self.selections)
        scope = ", ".join([scope, *(str(statement_of(bound)) for bound in ranges)])
        return replace(proof, scope=scope, remark=f"{self.remark} {_ABOUT_A_DEFINITION}".strip())

    def values(
        self, table: RewardTable, setting: Setting, params: Mapping[str, Fraction]
    ) -> Values:
        sequences = dict(self.sequences(table, params)) if self.sequences else {}
        sequences[game.r] = lambda level, hops: _reward(table, level, hops)
        symbols = {parameter(name): Fraction(value) for name, value in params.items()}
        return Values(setting, symbols, sequences, self.definition)

    def disagreement(
        self, table: RewardTable, setting: Setting, params: Mapping[str, Fraction]
    ) -> str | None:
        """Where a real table breaks the definition. It is exact, so keep the setting small."""
        values = self.values(table, setting, params)
        for fact in self.definition:
            try:
                if found := values.exception(fact.statement, fact.scope):
                    return found
            except (NoValue, ZeroDivisionError, RecursionError) as error:
                return f"{fact.statement} cannot be checked: {error}"
        return None


def parameter(name: str) -> Expr:
    return Symbol(name, real=True)


def conclude(
    name: str,
    statement: str,
    criterion: Criterion,
    claims: Sequence[Claim],
    assumed: Sequence[Fact],
) -> Proof:
    """Proved if each goal is, from nothing but the model and `assumed`."""
    allowed = {text for fact in (*game.GIVENS, *assumed) for text in fact.givens}
    parts = [attempt(_meeting(goal, claims, allowed)) for goal in criterion.goals]
    proved = all(part.status == "proved" for part in parts)
    steps = dict.fromkeys(step for part in parts for step in part.steps)
    givens = dict.fromkeys([*criterion.trusted, *(text for part in parts for text in part.givens)])
    status = "proved" if proved else "unknown"
    obligations = tuple(dict.fromkeys(each for part in parts for each in part.obligations))
    return Proof(
        name, statement, status, "every depth", (*steps,), (*givens,), "proved", "", obligations
    )


def _meeting(goal: Goal, claims: Sequence[Claim], allowed: set[str]) -> Claim:
    wanted = statement_of(goal.statement)

    def proof(*_: object) -> Fact:
        for claim in claims:
            if statement_of(claim.statement) == wanted:
                if others := [text for text in claim.fact.givens if text not in allowed]:
                    raise Stuck(f"{claim.name} assumes {others[0]}, which is not in the definition")
                return claim.fact
        raise Stuck(f"no claim shows {wanted}")

    return Claim(str(wanted), wanted, goal.scope, proof)


def _sides(fact: Fact) -> list[Expr]:
    return [side for each in (fact.statement, *fact.scope) for side in (each.left, each.right)]


def _reward(table: RewardTable, level: int, hops: int) -> Fraction:
    if level < 1 or hops < 0 or level + hops > table.depth:
        raise NoValue(f"r({level},{hops}) lies outside the table")
    return table[level, hops]


def _bounds(name: str, span: Range) -> list[object]:
    symbol, high = parameter(name), Rational(span.high)
    return [symbol >= Rational(span.low), symbol < high if span.open_high else symbol <= high]


def _within(value: object, span: Range) -> bool:
    if isinstance(value, Range):
        reaches = value.high in span or (value.open_high and value.high == span.high)
        return value.low in span and reaches
    return isinstance(value, Fraction | int) and Fraction(value) in span
