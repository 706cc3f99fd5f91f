"""The second checker: Z3, on a fixed budget of work, so that a busy machine changes no verdict."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

WORK = 500_000
"""In Z3's own units, `rlimit`."""
_BACKSTOP_MS = 20_000
"""Z3 does not count all of its work."""


@dataclass(frozen=True)
class Obligation:
    """Something that a proof needs, as SMT-LIB whose last assertion denies it."""

    label: str
    text: str

    @property
    def script(self) -> str:
        """A file on which a solver answers `unsat`."""
        return comment(self.label) + self.text


@dataclass(frozen=True)
class Answer:
    status: str
    """`unsat`, `sat` or `unknown`. Only `unsat` is believed."""
    values: Mapping[str, Fraction]


def comment(text: str) -> str:
    """One line, whatever a user has named a symbol."""
    return f"; {' '.join(text.split()).encode('unicode_escape').decode()}\n"


@lru_cache(maxsize=20_000)
def solve(text: str, is_linear: bool, work: int) -> Answer:
    import z3

    # A context of its own: threads cannot share one, and earlier problems would sway the search.
    context = z3.Context()
    # One method each, since Z3's default moves from one to the next by the clock.
    solver = z3.SimpleSolver(context) if is_linear else z3.Tactic("qfnra-nlsat", context).solver()
    solver.set(rlimit=work, timeout=_BACKSTOP_MS, ctrl_c=False)
    solver.from_string(text)
    if (status := str(solver.check())) != "sat":
        return Answer(status, {})
    model, values = solver.model(), {}
    for unknown in model.decls():
        value = model[unknown]
        value = value.approx(20) if isinstance(value, z3.AlgebraicNumRef) else value
        if isinstance(value, z3.RatNumRef | z3.IntNumRef):
            number = fmpq(value.as_string())
            values[unknown.name()] = Fraction(int(number.p), int(number.q))
    return Answer(status, values)
