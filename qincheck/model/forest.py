"""Who referred whom, and what each has put in."""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Forest:
    """Three columns of one length, in the order of the user's file. It has no cycle."""

    ids: tuple[str, ...] = field(repr=False)
    referrers: tuple[int | None, ...] = field(repr=False)
    """Each member's referrer as a place in `ids`, which may be a later one."""
    stakes: tuple[Fraction, ...] = field(repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    """How it was read."""
