"""What openpyxl's fast reader leaves out: merged cells, and formulas without a result."""

from __future__ import annotations

import io
import posixpath
import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

# Most sheets have neither, and are not parsed a second time. A NUL means UTF-16.
_WORTH_PARSING = re.compile(rb"[<:](?:f[\s>/]|mergeCell\s)|\0")


class Area(NamedTuple):
    """Counted from 0, with both ends."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Marks:
    merged: list[Area] = field(default_factory=list)
    uncalculated: list[Area] = field(default_factory=list)
    """Formulas for which a stored 0, or nothing, stands in for the result."""


def read_marks(archive: ZipFile) -> dict[str, Marks]:
    """By the title of the sheet."""
    name = next(part for _, kind, part in _related(archive, "") if kind == "officeDocument")
    book = ElementTree.fromstring(archive.read(name))
    parts = {key: part for key, kind, part in _related(archive, name) if kind == "worksheet"}
    stale = any(map(_asks_to_be_calculated, book.iterfind("{*}calcPr")))
    return {
        sheet.attrib["name"]: _marks(archive.read(parts[value]), stale)
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in parts
    }


def _related(archive: ZipFile, name: str) -> list[tuple[str, str, str]]:
    """The id, kind and name of each part that the part `name` refers to."""
    folder, file = posixpath.split(name)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{file}.rels")))
    return [
        (
            link.attrib["Id"],
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    ]


def _asks_to_be_calculated(settings: ElementTree.Element) -> bool:
    denied = {settings.get("calcOnSave"), settings.get("calcCompleted")}
    return settings.get("fullCalcOnLoad") in ("1", "true") or bool(denied & {"0", "false"})


def _marks(xml: bytes, stale: bool) -> Marks:
    marks, row = Marks(), -1
    if not _WORTH_PARSING.search(xml):
        return marks
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}mergeCell"):
            marks.merged.append(_area(element.attrib["ref"]))
        elif element.tag.endswith("}row"):
            row = int(float(element.get("r", row + 2))) - 1
            marks.uncalculated.extend(_uncalculated(element, row, stale))
            element.clear()
    return marks


def _uncalculated(cells: ElementTree.Element, row: int, stale: bool) -> list[Area]:
    areas, column = [], -1
    for cell in cells:
        column = _area(cell.attrib["r"]).left if "r" in cell.attrib else column + 1
        if (formula := cell.find("{*}f")) is None:
            continue
        # A calculated empty text is stored as an empty value of the type `str`.
        value = cell.findtext("{*}v")
        if stale or value is None or (not value and cell.get("t") != "str"):
            spilled = formula.get("t") == "array" and formula.get("ref")
            areas.append(_area(spilled) if spilled else Area(row, column, row, column))
    return areas


def _area(reference: str) -> Area:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Area((top or 1) - 1, (left or 1) - 1, (bottom or 2**20) - 1, (right or 2**14) - 1)
