"""The second checker: Z3, on a fixed budget of work, so that a busy machine changes no verdict."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

WORK = 1_000_000
"""In Z3's own units, `rlimit`."""
_BACKSTOP_MS = 60_000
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
    values: Mapping[str, str]


def comment(text: str) -> str:
    """One line, whatever a user has named a symbol."""
    return f"; {' '.join(text.split()).encode('unicode_escape').decode()}\n"


@lru_cache(maxsize=20_000)
def solve(text: str, work: int = WORK) -> Answer:
    import z3

    # A context of its own: threads cannot share one, and earlier problems would sway the search.
    solver = z3.Solver(ctx=z3.Context())
    solver.set(rlimit=work, timeout=_BACKSTOP_MS, ctrl_c=False)
    solver.from_string(text)
    if (status := str(solver.check())) != "sat":
        return Answer(status, {})
    model = solver.model()
    numbers = {each.name(): model[each] for each in model.decls() if each.arity() == 0}
    exact = (z3.RatNumRef, z3.IntNumRef)
    return Answer(status, {k: v.as_string() for k, v in numbers.items() if isinstance(v, exact)})
