"""A JSON list, or JSON Lines, as rows."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from qincheck.errors import InputError, quoted
from qincheck.files.grid import MAX_ROWS, Grid, Rows, Stored, Unreadable

_MAX_KEYS = 1000
_START = re.compile(
    r'(\s|//.*)*+(\{\s*["}]|\[\s*([{\[\]"]|-?\d|(null|true|false|NaN|-?Infinity)\s*[,\]]))'
)
_SPACE = re.compile(r"(?:[\s,]+|//.*)*+")
_SEVERAL = Unreadable("holds several values; give one")
_TWICE = Unreadable("is given twice in this record; keep one")


class _Nested(Exception):
    """A member holds its recruits."""


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text))


def record_grids(path: Path, text: str) -> list[Grid]:
    try:
        lines, values = _values(text)
        if len(values) > 1:
            return [_grid(path, lines, values)]
        lists = _lists_in(values[0]) or {"": values}
        return [
            _grid(path, range(1, len(records) + 1), records, title, "record")
            for title, records in lists.items()
        ]
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not valid JSON ({error.msg}); mend it there"
        ) from None
    except (_Nested, RecursionError):
        raise InputError(
            f"{path} has records inside records; give a flat list, with one record for each row"
        ) from None


def _values(text: str) -> tuple[list[int], list[Any]]:
    """Every value of the text, and the line on which it starts. Numbers keep their digits."""
    decode = json.JSONDecoder(
        parse_float=Stored, parse_int=str, parse_constant=str, object_pairs_hook=_record
    ).raw_decode
    newline = "\n" if "\n" in text else "\r"
    lines, values = [], []
    line, start, end = 1, 0, 0
    while (gap := _SPACE.match(text, end)) and gap.end() < len(text):
        line += text.count(newline, start, start := gap.end())
        value, end = decode(text, start)
        lines.append(line)
        values.append(value)
    return lines, values


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        record.update((key, _TWICE) for key, value in pairs if record[key] != value)
    return record


def _lists_in(value: Any) -> dict[str, list[Any]]:
    """The value itself if it is a list, or the lists of records in `{"users": [...]}`."""
    if isinstance(value, list):
        return {"": value}
    found: dict[str, list[Any]] = {}
    for key, inner in value.items():
        if isinstance(inner, dict):
            found |= {f"{key}.{title}": records for title, records in _lists_in(inner).items()}
        elif isinstance(inner, list) and inner and isinstance(inner[0], dict):
            if len(value.keys() & inner[0].keys()) > 1:
                raise _Nested
            found[key] = inner
    return found


def _grid(
    path: Path, lines: Sequence[int], values: list[Any], title: str = "", counted_in: str = "line"
) -> Grid:
    if len(values) > MAX_ROWS:
        raise InputError(f"{path} is over the limit of {MAX_ROWS:,} rows; use a smaller file")
    kinds = set(map(type, values))
    if dict not in kinds:
        return Grid(partial(_listed_rows, lines, values), title=title, counted_in=counted_in)
    if len(kinds) > 1:
        line = next(line for line, v in zip(lines, values, strict=True) if type(v) is not dict)
        raise InputError(f"{path}, {counted_in} {line}: this is not a record; remove it")
    cells = chain.from_iterable(map(dict.values, values))
    plain = {str, Stored, type(None)}.issuperset(map(type, cells))
    records = values if plain else [dict(_flat(record)) for record in values]
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) > _MAX_KEYS:
        raise InputError(
            f"{path} has over {_MAX_KEYS:,} different keys, such as {quoted(keys[-1])}; "
            "give a list of records that share their keys"
        )
    # Where one record has `sponsor.id`, another's `"sponsor": null` is no column of its own.
    groups = {key.rpartition(".")[0] for key in keys}
    keys = [key for key in keys if key not in groups or any(r.get(key) for r in records)]
    rows = partial(_keyed_rows, lines, records, keys)
    return Grid(rows, title=title, keyed=True, counted_in=counted_in)


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif isinstance(value, list) and _holds_its_like(record, key):
            raise _Nested
        else:
            yield prefix + key, _cell(value)


def _holds_its_like(record: dict[str, Any], key: str) -> bool:
    """Whether the list under `key` holds further members, which no row would show."""
    return any(
        isinstance(inner, dict) and (key in inner or inner.keys() >= record.keys() - {key})
        for inner in record[key]
    )


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else _SEVERAL


def _keyed_rows(lines: Sequence[int], records: list[dict[str, Any]], keys: list[str]) -> Rows:
    yield 0, keys
    for line, record in zip(lines, records, strict=True):
        yield line, [record.get(key) or "" for key in keys]


def _listed_rows(lines: Sequence[int], values: list[Any]) -> Rows:
    for line, value in zip(lines, values, strict=True):
        yield line, list(map(_cell, value if isinstance(value, list) else [value]))
