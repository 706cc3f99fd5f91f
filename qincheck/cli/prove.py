"""Prove that a mechanism has a property at every depth, or run the installed claims.

The exit status is 0 if all is proved or as expected, 1 if not, and 3 if the rest is unknown.
"""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from qincheck.cli import common
from qincheck.commands.proving import Proofs, prove
from qincheck.errors import InputError, quoted
from qincheck.render.proofs import proofs_data, proofs_latex, proofs_text

_OURS = re.compile(r"qincheck-\d{4,}-[A-Za-z0-9-]*\.smt2")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "claims",
        nargs="*",
        metavar="MECHANISM_OR_CLAIM",
        help=f"{common.MECHANISM_HELP}, or a claim's name (default: all claims)",
    )
    parser.add_argument("--property", help="default: sybil-proof")
    parser.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE|LOW..HIGH",
        help="default: its declared range, or else its default",
    )
    parser.add_argument("--selection", help="sp or rw (default: the mechanism's)")
    parser.add_argument("--offspring", help="only this one, such as chain (default: all)")
    common.add_options(parser, time_limit=None)
    common.add_reading(parser)
    parser.add_argument("--brief", action="store_true", help="leave out the givens and the steps")
    parser.add_argument("--smt", metavar="FOLDER", help="write each obligation as an SMT-LIB file")
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    folder = None if arguments.smt is None else _empty_folder(arguments.smt)
    proofs = prove(
        *arguments.claims,
        property=arguments.property,
        params=common.assignments(arguments.param),
        selection=arguments.selection,
        offspring=arguments.offspring,
        options=common.options_of(arguments),
        **common.file_flags(arguments),
    )
    surprises = {proof.status for proof in proofs if proof.status != proof.expected}
    status = 0 if not surprises else 3 if surprises == {"unknown"} else 1
    write = proofs_latex if arguments.latex else proofs_text
    outcome = common.Outcome(
        lambda: proofs_data(proofs), lambda: write(proofs, arguments.brief), status
    )
    return outcome.noting([_written(proofs, folder)] if folder else [], arguments)


def _empty_folder(text: str) -> Path:
    """Files of an earlier proof would pass for a part of this one."""
    folder = Path(text)
    if not text or (folder.exists() and not folder.is_dir()):
        raise InputError(f"--smt {quoted(text)} is not a folder; name a new or an empty one")
    if any(not _OURS.fullmatch(file.name) for file in folder.glob("*.smt2")):
        raise InputError(f"{quoted(text)} holds other .smt2 files; name a new or an empty folder")
    return folder


def _written(proofs: Proofs, folder: Path) -> str:
    owners = {each: proof.name for proof in reversed(proofs) for each in proof.obligations}
    obligations = dict.fromkeys(each for proof in proofs for each in proof.obligations)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for earlier in folder.glob("*.smt2"):
            earlier.unlink()
        for number, each in enumerate(obligations, start=1):
            label = re.sub(r"[^A-Za-z0-9]+", "-", owners[each])[-40:].strip("-")
            (folder / f"qincheck-{number:04}-{label}.smt2").write_text(each.script, "utf-8")
    except OSError as error:
        raise InputError(f"cannot write to {quoted(folder)}: {error.strerror}") from None
    if not obligations:
        return f"There are no obligations, so {folder} has none."
    return f"{len(obligations)} obligations are in {folder}; `unsat` confirms each."
