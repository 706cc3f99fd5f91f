"""Parses, dispatches, prints, and turns every ending into an exit status."""

from __future__ import annotations

import gc
import json
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module
from typing import NoReturn

from qincheck.errors import InputError, PluginError, unknown
from qincheck.progress import progress_shown

COMMANDS = {
    "list": "the installed mechanisms, plans and properties",
    "rewards": "a mechanism's table and its costs, or what a plan pays",
    "payoffs": "what every agent earns with every number of fakes",
    "check": "whether a property holds in a setting or a range, or who gains on a tree",
    "audit": "every property at once",
    "search": "look for a setting or a tree where a property fails",
    "prove": "a proof for every depth and every tree, step by step",
    "derive": "a mechanism's recursions and closed forms",
    "region": "the values of one parameter for which a property holds",
    "design": "the cheapest table with a property",
    "alternatives": "the safe plans that pay the same total as yours",
    "simulate": "play an attack on sampled trees",
    "sweep": "verdicts and costs over a grid of settings",
    "report": "one HTML page with verdicts and pictures",
}

BAD_INPUT, CRASH, INTERRUPTED = 2, 4, 130


def run() -> NoReturn:
    # The arrays are small; starting a pool of BLAS threads only slows the import down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most of a short run is imports, and searching those for garbage, then and at exit, is waste.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        status, output = _dispatch(words)
    except InputError as error:
        return _fail(BAD_INPUT, str(error), words)
    except KeyboardInterrupt as error:
        return _fail(INTERRUPTED, str(error) or "interrupted", words)
    except BaseException as error:  # Python's own status for a crash, 1, means "refuted" here.
        cause = error.__cause__ if isinstance(error, PluginError) else error
        if cause:
            import traceback

            traceback.print_exception(cause)
        known = isinstance(error, PluginError)
        return _fail(CRASH, str(error) if known else f"crashed: {error!r}", words)
    return status if _emit(output) else CRASH


def _dispatch(words: list[str]) -> tuple[int, str]:
    name = words[0] if words else "--help"
    if name in ("-h", "--help"):
        return (0 if words else BAD_INPUT), _overview()
    if name == "--version":
        return 0, f"qincheck {import_module('qincheck').__version__}"
    if name not in COMMANDS:
        raise unknown("command", name, COMMANDS)
    from qincheck.cli import common, parsing

    command = import_module(f"qincheck.cli.{name}")
    parser = parsing.Parser(name, command.__doc__)
    command.configure(parser)
    common.add_shared(parser)
    if {"-h", "--help"} & set(words):
        return 0, parser.format_help().rstrip()
    arguments = parsing.parse(parser, words[1:])
    # Whatever a plugin prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr), progress_shown(), common.plugins_loaded(arguments, name):
        with common.files_heeded(arguments):
            outcome: common.Outcome = command.run(arguments)
        outcome = outcome.noting(parser.notes, arguments)
        if arguments.json:
            return outcome.status, _json(outcome.data())
        return outcome.status, outcome.text()


def _overview() -> str:
    lines = [f"  {name:<12} {summary}" for name, summary in COMMANDS.items()]
    return "\n".join(
        [
            "usage: qincheck COMMAND [--help] [--json] ...\n",
            "Can anyone earn more by inserting fake identities?\n",
            *lines,
            "\nExit status: 0 holds or done, 1 refuted, 2 bad input, 3 undecided, 4 crash.",
        ]
    )


def _json(data: dict[str, object]) -> str:
    return json.dumps({"format": 1, **data})


def _fail(status: int, message: str, words: list[str]) -> int:
    line = " ".join(message.splitlines())
    print(f"qincheck: {line}", file=sys.stderr)
    if "--json" in words:
        _emit(_json({"error": line}))
    return status


def _emit(output: str) -> bool:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(output.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        with suppress(OSError):  # Or Python would fail again on flushing at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # `| head` is no failure.
            print(f"qincheck: cannot write the output: {error.strerror}", file=sys.stderr)
            return False
    return True
