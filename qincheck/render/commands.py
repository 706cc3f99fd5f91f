"""Command lines that reproduce a result, quoted so that users' text stays text."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace

from qincheck.model.parameters import parameter_text
from qincheck.model.property import DESIGNABLE, option_flag
from qincheck.model.result import Counterexample, Result
from qincheck.model.setting import parts


def reproduce_command(result: Result) -> str | None:
    if result.setting is None:
        return None
    return shlex.join(["qincheck", "check", *_arguments(result)])


def repair_command(result: Result) -> str | None:
    if result.property not in DESIGNABLE or not isinstance(result.counterexample, Counterexample):
        return None
    # A repair is for every attacker, and every point of a range.
    cost = {name: value for name, value in result.options.items() if name == "fake_cost"}
    whole = replace(result, setting=result.within or result.setting, options=cost)
    return shlex.join(["qincheck", "design", "--near", *_arguments(whole)])


def search_command(result: Result, flags: Mapping[str, object]) -> str:
    given = (f"--{flag}={parameter_text(v)}" for flag, v in flags.items() if v is not None)
    return shlex.join(["qincheck", "search", *_arguments(result), *given])


def _arguments(result: Result) -> Iterator[str]:
    name = result.mechanism
    yield f"./{name}" if name.startswith("-") else name
    for part, text in parts(result.setting).items() if result.setting else ():
        yield from (f"--{part}", text)
    if result.property != "sybil-proof":
        yield from ("--property", result.property)
    for name, value in result.params.items():
        yield from ("--param", f"{name}={parameter_text(value)}")
    for name, value in result.options.items():
        yield option_flag(name, parameter_text(value))
    for file in result.plugins:
        yield f"--plugin={file}"
    yield from result.flags
