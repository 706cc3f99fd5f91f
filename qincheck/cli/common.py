"""The arguments and outcomes that commands share."""

from __future__ import annotations

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import qincheck
from qincheck.errors import InputError, quoted, unknown
from qincheck.files.output import refuse_to_overwrite, require_format, require_writable
from qincheck.model.offspring import names_a_file
from qincheck.model.property import TIME_LIMIT
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.registry.plugins import installed
from qincheck.registry.sources import load_plugin_file
from qincheck.render.data import result_data
from qincheck.render.text import result_text

STATUS = {Verdict.HOLDS: 0, Verdict.NOT_REFUTED: 0, Verdict.REFUTED: 1, Verdict.UNDECIDED: 3}

MECHANISM_HELP = "a registered name, file.py:function, or a table file"
OFFSPRING_HELP = (
    "1/4,1/4,1/2 (no children first), chain, regular:3, binomial:2,3/4, poisson:1.5, "
    "geometric:1.5, power-law:2.5,50, or a file"
)


@dataclass(frozen=True)
class Outcome:
    """Only the form that was asked for is built."""

    data: Callable[[], dict[str, Any]]
    text: Callable[[], str]
    status: int = 0


def verdict_outcome(result: Result) -> Outcome:
    return Outcome(lambda: result_data(result), lambda: result_text(result), STATUS[result.verdict])


def add_shared(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--plugin", action="append", default=[], metavar="FILE.py", help="also load this plugin"
    )


def add_mechanism(parser: ArgumentParser, many: bool = False) -> None:
    parser.add_argument("mechanism", nargs="+" if many else None, help=MECHANISM_HELP)
    add_params(parser)


def add_params(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--param", action="append", default=[], metavar="NAME=VALUE", help="set a parameter"
    )


def add_setting(parser: ArgumentParser, action: str = "store") -> None:
    group = parser.add_argument_group("setting")
    group.add_argument("--offspring", action=action, help=OFFSPRING_HELP)
    group.add_argument("--rarity", action=action, help="one node in this many holds an answer")
    group.add_argument("--depth", action=action, help="the deepest level that is paid")
    group.add_argument("--selection", action=action, help="sp or rw (default: the mechanism's)")
    group.add_argument(
        "--drop-last-generation",
        action="store_true",
        help="in a file of referrals, leave out the members who have had no time to recruit",
    )


def add_property(parser: ArgumentParser) -> None:
    parser.add_argument("--property", default="sybil-proof", help="default: %(default)s")


def add_options(parser: ArgumentParser, time_limit: float | None = TIME_LIMIT) -> None:
    parser.add_argument("--budget", help="for within-budget: the most that one path may cost")
    parser.add_argument("--group-size", help="for collusion-proof: the largest group")
    parser.add_argument(
        "--option", action="append", default=[], metavar="NAME=VALUE", help="a property's option"
    )
    if time_limit is None:
        return
    parser.add_argument(
        "--time-limit",
        type=float,
        default=time_limit,
        metavar="SECONDS",
        help="for close calls in one setting, before they are undecided (default: %(default)g)",
    )


def parse(parser: ArgumentParser, words: list[str]) -> Namespace:
    # argparse takes -1/4 for a flag; joined to its own flag it gets the error it deserves.
    joined: list[str] = []
    for word in words:
        if re.match(r"-[\d.]", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    flags = set(re.findall(r"--[a-z][\w-]*", parser.format_usage()))
    for word in joined:
        if re.match("--[a-z]", word) and word.partition("=")[0] not in flags:
            raise _unknown_flag(word.partition("=")[0], flags, parser.prog)
    return parser.parse_intermixed_args(joined)


def _unknown_flag(flag: str, flags: set[str], command: str) -> InputError:
    from difflib import get_close_matches

    # The dashes alone make any two flags look alike, so the bar is higher than for other names.
    if get_close_matches(flag[:100], flags, cutoff=0.75):
        return unknown("option", flag, flags)
    remedy = "a mechanism's parameter is set with --param NAME=VALUE; " * ("--param" in flags)
    return InputError(f"unknown option {quoted(flag)}; {remedy}see {command} --help")


@contextmanager
def plugins_loaded(arguments: Namespace, command: str) -> Iterator[None]:
    for file in arguments.plugin:
        load_plugin_file(file)
    try:
        yield
    finally:
        for failure in installed().failures if command != "list" else ():
            print(f"qincheck: warning: {failure}", file=sys.stderr)


def offspring_of(text: str | None, arguments: Namespace) -> object:
    if not arguments.drop_last_generation:
        return text
    if text is None or not names_a_file(text):
        raise InputError("--drop-last-generation needs a file of referrals as the --offspring")
    return qincheck.read_offspring(text, drop_last_generation=True)


def setting_of(arguments: Namespace) -> Setting:
    offspring = offspring_of(arguments.offspring, arguments)
    return Setting(offspring, arguments.rarity, arguments.depth, arguments.selection)


def options_of(arguments: Namespace) -> dict[str, str]:
    named = {"budget": arguments.budget, "group_size": arguments.group_size}
    return assignments(arguments.option) | {k: v for k, v in named.items() if v is not None}


def assignments(pairs: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in map(assignment, pairs):
        if name in values:
            raise InputError(f"{quoted(name)} is set twice; keep one value")
        values[name] = value
    return values


def assignment(pair: str) -> tuple[str, str]:
    name, equals, value = pair.partition("=")
    if not equals:
        raise InputError(f"{quoted(pair)} has no value; write it as NAME=VALUE")
    return name.strip(), value.strip()


def table_output_of(arguments: Namespace, *inputs: str | None) -> Path | None:
    if not arguments.output:
        return None
    path = output_of(arguments, *inputs)
    require_format(path, ".csv")
    return path


def output_of(arguments: Namespace, *inputs: str | list[str] | None) -> Path:
    """The output path, once it is known to be writable and not one of the inputs."""
    path = Path(arguments.output)
    require_writable(path)
    names = [
        name for each in inputs if each for name in ([each] if isinstance(each, str) else each)
    ]
    refuse_to_overwrite(path, [*names, *(name.rpartition(":")[0] for name in names)])
    return path
