"""From ranges to the cells of a sweep."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count, islice, product, takewhile
from typing import Any

from qincheck.errors import InputError, quoted
from qincheck.model.families import family_arguments
from qincheck.model.offspring import parse_offspring
from qincheck.model.parameters import parameter_text, shared_out
from qincheck.model.setting import parse_depth, parse_rarity, parse_selection, rarity_text
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import plain_text
from qincheck.numeric.ranges import is_range, parse_range
from qincheck.paths.sweeping.jobs import Job, Pairs
from qincheck.registry.sources import Source

MAX_CELLS = 1_000_000


@dataclass(frozen=True)
class Cell:
    job: Job
    params: Pairs
    offspring: str | None
    rarity: str | None
    depth: int | None
    selection: str | None
    offspring_note: str

    @cached_property
    def key(self) -> str:
        """Stored in result files, so what goes into it must never change."""
        job = self.job
        parts: list[object] = [
            job.mechanism,
            job.contents,
            job.property,
            sorted(job.options),
            sorted(self.params),
        ]
        parts += [self.offspring, self.rarity, self.depth, self.selection]
        # The letter keeps a spreadsheet from reading it as a number.
        return "c" + hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def cells_of(
    jobs: Mapping[Job, Source], given: Mapping[str, object], params: Mapping[str, object]
) -> list[Cell]:
    # A worker gets an offspring as text, which no longer says how it was counted.
    notes = {
        each.text: each.note for each in map(parse_offspring, _offspring_values(given["offspring"]))
    }
    axes: list[list[Any]] = [
        list(notes),
        [rarity_text(parse_rarity(each)) for each in _values(given["rarity"], "rarity", True)],
        [parse_depth(each) for each in _values(given["depth"], "depth", True)],
        [parse_selection(each) for each in _values(given["selection"], "selection", True)],
    ]
    settings = [list(dict.fromkeys(axis)) or [None] for axis in axes]
    ranges = {name: _values(value, name, False) for name, value in params.items()}
    cells: dict[str, Cell] = {}
    own_ranges = shared_out([source.mechanism.parameters for source in jobs.values()], ranges)
    for (job, source), own in zip(jobs.items(), own_ranges, strict=True):
        if len(cells) + math.prod(map(len, (*settings, *own.values()))) > MAX_CELLS:
            raise _too_many()
        for values in product(*own.values()):
            bound = source.mechanism.bind(dict(zip(own, values, strict=True)))
            texts = tuple((name, parameter_text(value)) for name, value in bound.items())
            for tree, rarity, depth, selection in product(*settings):
                cell = Cell(job, texts, tree, rarity, depth, selection, notes.get(tree, ""))
                cells[cell.key] = cell
    return list(cells.values())


def _listed(given: object) -> list[object]:
    if isinstance(given, list | range):
        if len(given) > MAX_CELLS:
            raise _too_many()
        return list(given)
    return [] if given is None else [given]


def _values(given: object, name: str, commas_separate: bool) -> list[object]:
    values: list[object] = []
    for item in _listed(given):
        for part in item.split(",") if commas_separate and isinstance(item, str) else [item]:
            values += _stepped(part, name) if isinstance(part, str) and is_range(part) else [part]
    return values


def _offspring_values(given: object) -> Iterator[object]:
    for item in _listed(given):
        if (family := family_arguments(item)) is None:
            yield item
            continue
        name, arguments = family
        axes = [_values(argument, "offspring", False) for argument, _ in arguments]
        if math.prod(map(len, axes)) > MAX_CELLS:
            raise _too_many()
        yield from (f"{name}:{','.join(map(str, chosen))}" for chosen in product(*axes))


def _stepped(text: str, name: str) -> list[str]:
    """`3..12`, `0..1:1/10` by a step, or `10..1e6:x10` by a factor."""
    ends, _, step_text = text.partition(":")
    span = parse_range(ends, name)
    if not step_text and (span.low.denominator, span.high.denominator) != (1, 1):
        raise InputError(f"{name} range {quoted(text)} needs a step; write it like 0..1/2:1/10")
    step = parse_number(step_text.removeprefix("x") or 1, f"{name} step")
    by_factor = step_text.startswith("x")
    if step <= by_factor or (by_factor and span.low <= 0):
        raise InputError(f"{name} range {quoted(text)} never ends; write it like 10..1e6:x10")
    most = 1000 if by_factor else MAX_CELLS
    if not by_factor and (span.high - span.low) / step > most:
        raise _too_many()
    points: Iterator[Fraction] = (
        span.low * step**n if by_factor else span.low + n * step for n in count()
    )
    values = list(islice(takewhile(span.__contains__, points), most + 1))
    if len(values) > most:
        raise InputError(f"{name} range {quoted(text)} has over {most:,} values; use a larger step")
    return list(map(plain_text, values))


def _too_many() -> InputError:
    return InputError(f"the grid has over {MAX_CELLS:,} cells; use larger steps or split it")
