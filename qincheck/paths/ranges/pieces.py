"""A range as planes, one for each value of a whole number; and parts of it in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from qincheck.model.families import FAMILIES
from qincheck.model.setting import Setting, describe
from qincheck.model.span import FamilyRange
from qincheck.numeric.ranges import Range
from qincheck.paths.ranges.boxes import FAMILY, RARITY, Plane, Rows


def pieces(setting: Setting) -> Iterator[tuple[Setting, Setting]]:
    """Each setting without a range of whole numbers, and the setting of it and all later ones."""
    whole = next((axis.range for axis in setting.axes if axis.whole), None)
    if whole is None:
        yield setting, setting
        return
    for value in map(Fraction, range(int(whole.low), int(whole.high) + 1)):
        yield (
            _narrowed(setting, Range(value, value), whole=True),
            _narrowed(setting, Range(value, whole.high), whole=True),
        )


def open_parts(plane: Plane, rows: Rows) -> list[Setting]:
    """A few settings that cover the rows' boxes: one for each stretch of the last axis."""
    along = RARITY if plane.rulers[RARITY].axis else FAMILY
    segments = [ruler.segments for ruler in plane.rulers]
    boxes = [
        [Range(each[n].low, each[n].high) for each, n in zip(segments, box, strict=True)]
        for box in np.unique(rows.sources, axis=1).T
    ]
    hulls: list[list[Range]] = []
    for box in sorted(boxes, key=lambda box: box[along].low):
        if hulls and box[along].low <= hulls[-1][along].high:
            hulls[-1] = list(map(_hull, hulls[-1], box))
        else:
            hulls.append(box)
    parts = []
    for family, rarity in hulls:
        part = _with(plane.setting, plane.setting.offspring, rarity)
        parts.append(_narrowed(part, family, whole=False) if plane.rulers[FAMILY].axis else part)
    return parts


def part_text(part: Setting) -> str:
    return describe(replace(part, depth=None, selection=None))


def _hull(first: Range, second: Range) -> Range:
    return Range(min(first.low, second.low), max(first.high, second.high))


def _narrowed(setting: Setting, to: Range, *, whole: bool) -> Setting:
    """With this range for the family's whole number, or for its other one."""
    assert setting.span
    assert setting.span.offspring
    family = setting.span.offspring
    arguments = tuple(
        to if (position in FAMILIES[family.name].whole) == whole else each
        for position, each in enumerate(family.arguments)
    )
    return _with(setting, FamilyRange(family.name, arguments), setting.rarity)


def _with(setting: Setting, offspring: object, rarity: object) -> Setting:
    return Setting(offspring, rarity, setting.depth, setting.selection, span=setting.span)
