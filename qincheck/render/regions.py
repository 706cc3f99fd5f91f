"""What `region` prints."""

from dataclasses import asdict
from fractions import Fraction
from typing import Any

from qincheck.numeric.quantity import exact_text, short_text
from qincheck.paths.symbolic.regions import Boundary, Interval, Region
from qincheck.render.data import quantity_data, values_data
from qincheck.render.layout import note_lines, paragraphs
from qincheck.render.text import terms_text


def region_data(found: Region) -> dict[str, Any]:
    return {
        "property": found.property,
        "free": found.free,
        "within": _interval_data(found.within),
        "intervals": list(map(_interval_data, found.intervals)),
        "options": values_data(found.options),
        "wholes": found.wholes and {"low": found.wholes[0], "high": found.wholes[-1]},
        "notes": found.notes,
    }


def _interval_data(interval: Interval) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for side, end in (("low", interval.low), ("high", interval.high)):
        data[side] = quantity_data(end.value)
        data[f"{side}_closed"] = end.closed
        data[f"{side}_cause"] = end.cause and asdict(end.cause)
        data[f"{side}_polynomial"] = list(map(exact_text, end.polynomial)) or None
    return data


def region_text(found: Region) -> str:
    values = _inequality(found.within, found.free)
    among = f"{'Among' if values.startswith('all ') else 'Within'} {values}{_wholes(found)}, "
    among, property = f"{among}{found.mechanism} is", found.property + terms_text(found.options)
    if not found.intervals:
        return paragraphs([[f"{among} never {property}."], list(note_lines(found.notes))])
    lines = [f"{among} {property} exactly for:"]
    for interval in found.intervals:
        lines.append(f"  {_inequality(interval, found.free)}")
        for side, end in (("just below", interval.low), ("just above", interval.high)):
            if end.cause and end.value is not None:
                where = side if end.closed else "at"
                lines.append(f"    {where} {short_text(end.value)}, {end.cause.story}")
    return paragraphs([lines, list(note_lines(found.notes))])


def region_brief(found: Region) -> str:
    values = " or ".join(_inequality(interval, found.free) for interval in found.intervals)
    return f"{found.property} for {values or f'no value of {found.free}'}"


def _wholes(found: Region) -> str:
    if found.wholes is None:
        return ""
    return f" except whole numbers outside {found.wholes[0]} to {found.wholes[-1]}"


def _inequality(interval: Interval, name: str) -> str:
    low, high = interval.low, interval.high
    if low.value is None and high.value is None:
        return f"all values of {name}"
    if low.closed and low.value == high.value and low.polynomial == high.polynomial:
        return f"{name} = {_number(low)}"
    left = "" if low.value is None else f"{_number(low)} {'<=' if low.closed else '<'} "
    right = "" if high.value is None else f" {'<=' if high.closed else '<'} {_number(high)}"
    return left + name + right


def _number(end: Boundary) -> str:
    value = end.value or 0
    text = exact_text(value)
    if isinstance(value, Fraction | int) and len(text) <= 60:
        return text
    return f"{short_text(value, 20)}..."
