"""Run the symbolic proofs. The exit status is 0 when every claim has its expected status."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from qincheck.cli.common import Outcome
from qincheck.commands.proving import prove
from qincheck.proving.claims import Proof
from qincheck.render.layout import paragraphs


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("claims", nargs="*", metavar="CLAIM", help="default: all")
    parser.add_argument("--brief", action="store_true", help="leave out the givens and the steps")


def run(arguments: Namespace) -> Outcome:
    proofs = prove(*arguments.claims)
    surprises = {proof.status for proof in proofs if proof.status != proof.expected}

    def text() -> str:
        statuses = [proof.status for proof in proofs]
        tally = ", ".join(f"{statuses.count(s)} {s}" for s in ("proved", "refuted", "unknown"))
        ending = "Some are not as expected." if surprises else "All are as expected."
        return paragraphs([*(_lines(p, arguments.brief) for p in proofs), [f"{tally}. {ending}"]])

    status = 0 if not surprises else 3 if surprises == {"unknown"} else 1
    return Outcome(lambda: {"claims": list(map(asdict, proofs))}, text, status)


def _lines(proof: Proof, brief: bool) -> list[str]:
    surprise = "" if proof.status == proof.expected else f" (expected: {proof.expected})"
    lines = [f"{proof.status}{surprise}: {proof.name}", f"  {proof.statement}"]
    lines += [f"  scope: {proof.scope}", *([f"  {proof.remark}"] if proof.remark else [])]
    if not brief:
        lines += [f"  given: {given}" for given in proof.givens]
        lines += [f"  {number}. {step}" for number, step in enumerate(proof.steps, start=1)]
    return lines
