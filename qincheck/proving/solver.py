"""The second checker."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Obligation:
    """Something that a proof needs, as SMT-LIB whose last assertion denies it."""

    label: str
    text: str

    @property
    def script(self) -> str:
        """A file on which a solver answers `unsat`."""
        label = " ".join(self.label.split()).encode("ascii", "backslashreplace").decode()
        return f"; {label}\n{self.text}"
