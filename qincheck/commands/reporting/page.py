"""What the pages of both models share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import jinja2

from qincheck.commands.reporting.charts import COLOURS
from qincheck.errors import InputError
from qincheck.files.output import replacing
from qincheck.numeric.quantity import short_text
from qincheck.render.forms import reproduce_command

Judged = TypeVar("Judged")

_ANSWERS = {
    "holds": "Yes",
    "refuted": "No",
    "undecided": "Not settled",
    "not-refuted": "Perhaps: no exception found",
}


@dataclass(frozen=True, kw_only=True)
class Column(Generic[Judged]):
    """One rule's part of the page."""

    name: str
    colour: str
    setting: str
    results: Mapping[str, Judged]
    """By property."""
    figures: Mapping[str, str]
    attacked: Judged | None
    """The first result that has an attack."""
    story: Callable[[Any], str]


def require_few(rules: Sequence[object]) -> None:
    if not 1 <= len(rules) <= len(COLOURS):
        raise InputError(f"a report compares 1 to {len(COLOURS)} rules; name that many")


def write_page(
    output: Path, template: str, columns: Sequence[Column[Any]], notes: Sequence[str], **values: Any
) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("qincheck.commands.reporting", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"short": short_text, "command": lambda r: reproduce_command(r) or ""}
    results = [result for column in columns for result in column.results.values()]
    page = environment.get_template(template).render(
        columns=columns,
        answers=_ANSWERS,
        asks_about_fakes=any(result.property.startswith("sybil-proof") for result in results),
        notes=dict.fromkeys([*(note for result in results for note in result.notes), *notes]),
        **values,
    )
    with replacing(output) as file:
        file.write(page)
