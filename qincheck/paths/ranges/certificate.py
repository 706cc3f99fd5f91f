"""One table over a range of settings."""

from __future__ import annotations

from dataclasses import dataclass, field

from qincheck.errors import InputError
from qincheck.model.adversary import Adversary
from qincheck.model.property import TIME_LIMIT, Property
from qincheck.model.result import Finding, Verdict
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable
from qincheck.paths.checking.verdicts import Question, Values, find_question, parse_time_limit
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.properties.sybil import sybil_proof, sybil_proof_informed
from qincheck.paths.ranges.boxes import Plane
from qincheck.paths.ranges.claims import Claim, Claims, Rules, claims_at, rewards_withholding
from qincheck.paths.ranges.pieces import open_parts, part_text, pieces
from qincheck.paths.ranges.points import Points, corners
from qincheck.paths.ranges.refinement import Refinement, Search
from qincheck.paths.ranges.weights import Offsprings
from qincheck.progress import track

_TOO_CLOSE = (
    "In that part an attack earns so nearly the honest payoff that no bound tells them apart. "
    "The rest of the range holds. Check single settings there, or leave the table some slack."
)


class NotCertifiable(InputError):
    """This rule or property has no certificate over a range. A search can still sample it."""


@dataclass(frozen=True, kw_only=True)
class Certificate(Finding):
    points: tuple[Setting, ...] = ()
    """Settings that the plain check refutes. The counterexample is that of the first."""
    boxes: int = 0


def certify(
    table: RewardTable,
    setting: Setting,
    property: str | Property = "sybil-proof",
    options: Values = None,
    time_limit: float = TIME_LIMIT,
    *,
    verdict_only: bool = False,
) -> Certificate:
    """Whether the table has the property at every real value of the setting's ranges.

    The setting needs its depth and selection. With `verdict_only`, any attack will do, and
    several refuting points may be returned, near where the table is worst.
    """
    question = find_question(property, options)
    require_certifiable(question)
    adversary = Adversary.of(question.options, table.depth)
    points = Points(table, question, parse_time_limit(time_limit))
    run = _Run(table, question, adversary, points, verdict_only)
    run.cover(setting)
    if found := tuple(points.refuting):
        finding = (points.finding if verdict_only else points.full_finding)(found[0])
        return Certificate(
            Verdict.REFUTED,
            finding.counterexample,
            notes=finding.notes,
            points=found,
            boxes=run.boxes,
        )
    if not run.open:
        return Certificate(Verdict.HOLDS, notes=adversary.caveats(table), boxes=run.boxes)
    late = f"The limit of {time_limit:g} s ran out; raise --time-limit, or narrow the range."
    return Certificate(
        Verdict.UNDECIDED,
        undecided=tuple(map(part_text, run.open)),
        notes=(late if points.is_late() else _TOO_CLOSE,),
        boxes=run.boxes,
    )


def require_certifiable(question: Question) -> None:
    # By the function, since a plugin may give any meaning to a name.
    if question.property.judge not in (sybil_proof, sybil_proof_informed):
        raise NotCertifiable(
            f"{question.property.name} cannot be certified over a range, as sybil-proof and "
            "sybil-proof-informed can; give one setting, or sample the range with `qincheck search`"
        )


@dataclass
class _Run:
    table: RewardTable
    question: Question
    adversary: Adversary
    points: Points
    verdict_only: bool
    open: list[Setting] = field(default_factory=list)
    boxes: int = 0

    def cover(self, setting: Setting) -> None:
        self._try_simple_points(setting)
        for piece, rest in track(pieces(setting), "settings"):
            if self.points.refuting:
                return
            if self.points.is_late():
                self.open.append(rest)
                return
            self._try_simple_points(piece)
            if not piece.span:
                self.open += [piece] * (self.points.finding(piece).verdict != Verdict.HOLDS)
            elif not self.points.refuting:
                self._cover_plane(Plane(piece))

    def _try_simple_points(self, setting: Setting) -> None:
        for values in (tuple(axis.centre for axis in setting.axes), *corners(setting)):
            if self.points.refuting and not self.verdict_only:
                return
            if self.points.finding(setting.at(*values)).verdict == Verdict.REFUTED:
                self.points.refute_near(setting, values, self.verdict_only)
            if self.points.is_late():
                return

    def _cover_plane(self, plane: Plane) -> None:
        offsprings = Offsprings(plane)
        rules = self._rules(plane.setting, offsprings)
        claims = self._claims(rules)
        # A row that rewards withholding is refuted at a corner, unless time ran out there.
        if claims is None or rewards_withholding(self.table, rules):
            self.open.append(plane.setting)
            return
        refinement = Refinement(
            Search(
                self.table, plane, offsprings, rules, Claims(claims), self.points, self.verdict_only
            )
        )
        for _ in track(refinement.steps(), "boxes"):
            if self.points.refuting or self.points.is_late():
                break
        self.boxes += refinement.boxes
        if not self.points.refuting:
            self.open += open_parts(plane, refinement.open)

    def _rules(self, setting: Setting, offsprings: Offsprings) -> Rules:
        informed = self.question.property.judge is sybil_proof_informed
        return Rules(
            selection=str(setting.selection),
            branches=offsprings.degree > 1,
            family_sizes=offsprings.family_sizes if informed else (0,),
            adversary=self.adversary,
        )

    def _claims(self, rules: Rules) -> list[Claim] | None:
        """`None` if time ran out."""
        paths, claims = Paths(self.table.rows), list[Claim]()
        for level in track(self.adversary.levels(paths.depth), "levels"):
            if self.points.is_late():
                return None
            claims += claims_at(paths, level, rules)
        return claims
