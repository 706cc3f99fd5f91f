"""Find exactly for which values of one parameter, or of the rarity, a property holds.

To bound the values, give the free one a range: --param ratio=0..2 or --rarity 2..1000.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from qincheck.cli import common
from qincheck.numeric.quantity import exact_text, short_text
from qincheck.numeric.ranges import is_range
from qincheck.paths.symbolic.regions import Boundary, Interval, Region, region
from qincheck.render.data import quantity_data
from qincheck.render.layout import note_lines, paragraphs


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    parser.add_argument("--free", required=True, metavar="NAME", help="a parameter, or rarity")
    common.add_setting(parser)
    common.add_property(parser)
    common.add_options(parser, time_limit=None)


def run(arguments: Namespace) -> common.Outcome:
    params, within = common.assignments(arguments.param), None
    if arguments.free == "rarity" and is_range(arguments.rarity):
        within, arguments.rarity = arguments.rarity, None
    elif is_range(params.get(arguments.free)):
        within = params.pop(arguments.free)
    found = region(
        arguments.mechanism,
        common.setting_of(arguments),
        arguments.free,
        arguments.property,
        within=within,
        params=params,
        options=common.options_of(arguments),
    )
    return common.Outcome(lambda: _data(found), lambda: _text(found))


def _data(found: Region) -> dict[str, Any]:
    return {
        "property": found.property,
        "free": found.free,
        "within": _interval_data(found.within),
        "intervals": list(map(_interval_data, found.intervals)),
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


def _text(found: Region) -> str:
    values = _inequality(found.within, found.free)
    among = f"{'Among' if values.startswith('all ') else 'Within'} {values}, {found.mechanism} is"
    if not found.intervals:
        return paragraphs([[f"{among} never {found.property}."], list(note_lines(found.notes))])
    lines = [f"{among} {found.property} exactly for:"]
    for interval in found.intervals:
        lines.append(f"  {_inequality(interval, found.free)}")
        for side, end in (("just below", interval.low), ("just above", interval.high)):
            if end.cause and end.value is not None:
                where = side if end.closed else "at"
                lines.append(f"    {where} {short_text(end.value)}, {end.cause.story}")
    return paragraphs([lines, list(note_lines(found.notes))])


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
