"""A theorem: that every table with a given definition has a property."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

from sympy import Rational, Symbol
from sympy.core.function import AppliedUndef

from qincheck.errors import InputError, unknown
from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting, describe, parse_selection
from qincheck.model.table import RewardTable
from qincheck.numeric.ranges import Range, parse_range
from qincheck.paths.theory import game
from qincheck.paths.theory.conclusions import assumptions_of, conclude
from qincheck.paths.theory.game import Criterion, Goal
from qincheck.paths.theory.samples import Sample, samples
from qincheck.paths.theory.steps import p
from qincheck.paths.theory.values import NoValue, Sequences, TooLong, Values
from qincheck.proving.claims import Claim, Proof
from qincheck.proving.facts import Assumption, Fact, facts_of
from qincheck.proving.statements import Expr, Statement, statement_of

_PROPERTIES = (*game.IN_EXPECTATION, *game.OF_THE_TABLE)
_OFFSPRING = {"any": "every offspring", "chain": "a chain"}
_RULES = {"sp": "the shortest path", "rw": "the random walk"}
_LETTERS = {"d", "h", "i", "k", "p", "s"}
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
        rules = [self.selections] if isinstance(self.selections, str) else self.selections
        object.__setattr__(self, "selections", tuple(map(parse_selection, rules)))
        object.__setattr__(self, "ranges", dict(self.ranges))
        if not self.selections:
            raise InputError(f"theorem {self.name} needs a selection rule; give ['sp'] or ['rw']")
        object.__setattr__(self, "definition", facts_of(self.definition, "a theorem's definition"))
        object.__setattr__(self, "claims", tuple(self.claims))
        if taken := self.ranges.keys() & _LETTERS:
            raise InputError(
                f"theorem {self.name} has a parameter {min(taken)}, a letter of the model; "
                "rename the parameter"
            )
        for each in assumptions_of(self.definition):
            if fault := _fault(each, self.ranges):
                raise InputError(f"theorem {self.name} assumes {each.statement}, {fault}")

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
        remark = f"{self.remark} {_ABOUT_A_DEFINITION}".strip() if proof.status == "proved" else ""
        return replace(proof, scope=scope, remark=remark)

    def values(
        self, table: RewardTable, setting: Setting, params: Mapping[str, Fraction]
    ) -> Values:
        sequences = dict(self.sequences(table, params)) if self.sequences else {}
        if taken := sequences.keys() & _OF_THE_MODEL:
            raise InputError(
                f"theorem {self.name} gives values to {min(map(str, taken))}, "
                "which is a sequence of the model; call yours something else"
            )
        sequences[game.r] = lambda level, hops: _reward(table, level, hops)
        symbols = {parameter(name): Fraction(value) for name, value in params.items()}
        return Values(setting, symbols, sequences, self.definition)

    def disagreement(
        self, table: RewardTable, setting: Setting, params: Mapping[str, Fraction]
    ) -> str | None:
        """Where a real table breaks the definition. It is exact, so keep the setting small."""
        values = self.values(table, setting, params)
        for each in assumptions_of(self.definition):
            try:
                if found := _exception(values, each):
                    return found
            except TooLong as error:
                return f"{each.statement} cannot be checked: {error}"
        return None

    def objection(self, mechanism: Mechanism, asked: Iterable[Sample]) -> str | None:
        """Samples cannot show that the definition is the code's, but can show that it is not.

        `asked` are from the scope in question. More are drawn from the theorem's own.
        """
        if not self.is_about(mechanism):
            return "it names another function"
        if not (asked := list(asked)):
            return "the code has no table in any setting that was tried"
        assumptions, compared = assumptions_of(self.definition), set()
        own = samples(mechanism, self.selections[0], self.offspring, self.spans)
        for table, setting, params in chain(asked, own):
            values = self.values(table, setting, params)
            for each in assumptions:
                try:
                    if found := _exception(values, each):
                        return f"{found} ({describe(setting, params)})"
                    if next(values.points(each.statement, each.scope), None) is not None:
                        compared.add(each)
                except TooLong as error:
                    # A wide tree is expected to be. A deep chain is where the code looks suspect.
                    if setting.tree.is_chain:
                        return f"{each.statement} cannot be checked: {error}"
        missed = (each for each in assumptions if each not in compared)
        return next((f"no table that was tried has a case of {each.text}" for each in missed), None)


def _exception(values: Values, assumption: Assumption) -> str | None:
    try:
        return values.exception(assumption.statement, assumption.scope)
    except TooLong:
        raise
    except (NoValue, ZeroDivisionError, RecursionError) as error:
        return f"{assumption.statement} cannot be checked: {error}"


def parameter(name: str) -> Expr:
    return Symbol(name, real=True)


def _fault(assumption: Assumption, parameters: Iterable[str]) -> str | None:
    """Samples might not contradict such a given, although it narrows or empties the scope."""
    if _sequences_in([assumption.statement, *assumption.scope]) & {*game.SEQUENCES_OF_PAYOFFS}:
        return "which is about payoffs; define only the table, and prove the rest"
    if _sequences_in([assumption.statement]) <= _OF_THE_MODEL - {game.r}:
        return "which is about the setting; a theorem has to hold in all of them"
    if fixed := {each.name for each in assumption.for_all} & {"h", "p", "d", *parameters}:
        return f"for all {min(fixed)}, but the table depends on it; take it out of for_all"
    return None


def _sequences_in(statements: Iterable[Statement]) -> set[Expr]:
    sides = [side for each in statements for side in (each.left, each.right)]
    return {term.func for side in sides for term in side.atoms(AppliedUndef)}


_OF_THE_MODEL = _sequences_in(fact.statement for fact in game.GIVENS)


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
