"""argparse, with errors of one line and a word about flags that were given twice."""

import re
from argparse import Action, ArgumentParser, Namespace
from typing import Any, NoReturn

from qincheck.errors import TAKE_PLANS, InputError, quoted, unknown


class Parser(ArgumentParser):
    def __init__(self, command: str, description: str | None) -> None:
        super().__init__(f"qincheck {command}", description=description, allow_abbrev=False)
        self.given: dict[str, list[object]] = {}
        """The values of each flag that takes only one."""
        self.remarks: list[str] = []
        for name in (None, "store"):
            self.register("action", name, _KeepLast)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")

    @property
    def notes(self) -> list[str]:
        return self.remarks + [
            f"{flag} was given {len(values)} times; only the last, {quoted(values[-1])}, was used."
            for flag, values in self.given.items()
            if len(values) > 1
        ]


class _KeepLast(Action):
    def __call__(self, parser: Any, given: Namespace, value: Any, flag: str | None = None) -> None:
        setattr(given, self.dest, value)
        if flag:
            parser.given.setdefault(flag, []).append(value)


def parse(parser: Parser, words: list[str]) -> Namespace:
    # argparse takes -1/4 for a flag; joined to its own flag it gets the error it deserves.
    joined: list[str] = []
    for word in words:
        if re.match(r"-[\d.]", word) and joined and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    flags = {flag for flag in parser._option_string_actions if flag.startswith("--")} - {"--help"}
    parser.usage = parser.prog  # Errors never show it, and argparse would lay it out in advance.
    for word in joined:
        if re.match("--[a-z]", word) and word.partition("=")[0] not in flags:
            raise _unknown_flag(word.partition("=")[0], flags, parser.prog)
    arguments = parser.parse_intermixed_args(joined)
    if arguments.json and getattr(arguments, "latex", False):
        parser.remarks.append("--latex was left unused, because --json was given.")
    return arguments


def _unknown_flag(flag: str, flags: set[str], command: str) -> InputError:
    from difflib import get_close_matches

    if flag == "--tree":
        return InputError(
            "search draws its own trees; leave --tree out, or use check"
            if "--max-fakes" in flags
            else f"{command} does not take plans; {TAKE_PLANS}"
        )
    if command.endswith(" prove") and flag in ("--rarity", "--depth"):
        return InputError(f"prove covers every {flag[2:]}; leave {flag} out, or use check")
    if flag in ("--fake-cost", "--latex"):
        return InputError(f"{command} takes no {flag}; leave it out")
    # The dashes alone make any two flags look alike, so the bar is higher than for other names.
    if get_close_matches(flag[:100], flags, cutoff=0.75):
        return unknown("option", flag, flags)
    remedy = "a mechanism's parameter is set with --param NAME=VALUE; " * ("--param" in flags)
    return InputError(f"unknown option {quoted(flag)}; {remedy}see {command} --help")
