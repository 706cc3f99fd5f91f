"""What `prove` prints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qincheck.model.adversary import ADVERSARY_OPTIONS
from qincheck.paths.symbolic.proofs import MechanismProof
from qincheck.proving.claims import Proof
from qincheck.render.commands import reproduce_command
from qincheck.render.data import counterexample_data, values_data
from qincheck.render.equations import mixed
from qincheck.render.latex import escaped, prose
from qincheck.render.layout import note_lines, paragraphs
from qincheck.render.text import result_latex, result_text, terms_text

_FIELDS = ("name", "statement", "status", "scope", "steps", "givens", "expected", "remark")


def proofs_text(proofs: Sequence[Proof], brief: bool = False) -> str:
    blocks = [[proof_text(proof, brief)] for proof in proofs]
    if all(isinstance(proof, MechanismProof) for proof in proofs) and len(proofs) == 1:
        return paragraphs(blocks)
    statuses = [proof.status for proof in proofs]
    tally = ", ".join(f"{statuses.count(s)} {s}" for s in ("proved", "refuted", "unknown"))
    as_expected = all(proof.status == proof.expected for proof in proofs)
    ending = "All are as expected." if as_expected else "Some are not as expected."
    return paragraphs([*blocks, [f"{tally}. {ending}"]])


def proof_text(proof: Proof, brief: bool = False) -> str:
    if not isinstance(proof, MechanismProof):
        surprise = "" if proof.status == proof.expected else f" (expected: {proof.expected})"
        heading = [f"{proof.status}{surprise}: {proof.name}", f"  {proof.statement}"]
        return "\n".join([*heading, *_details(proof, brief)])
    if proof.refutation is not None:
        return result_text(proof.refutation)
    lines = [f"{proof.status}: {_headline(proof)}", *_details(proof, brief)]
    return paragraphs([lines, list(note_lines(proof.notes))])


def _headline(proof: MechanismProof) -> str:
    statement = _statement(proof)
    return statement if proof.status == "proved" else f"no proof or counterexample that {statement}"


def _statement(proof: MechanismProof) -> str:
    others = {k: v for k, v in values_data(proof.options).items() if k not in ADVERSARY_OPTIONS}
    limits = "".join(f", with {name.replace('_', ' ')} {value}" for name, value in others.items())
    return proof.statement + terms_text(proof.options) + limits


def _details(proof: Proof, brief: bool) -> list[str]:
    lines = [f"  scope: {proof.scope}", *([f"  {proof.remark}"] if proof.remark else [])]
    if brief:
        return lines + [f"  {step}" for step in proof.steps if step.startswith("stuck")]
    lines += [f"  given: {given}" for given in proof.givens]
    return lines + [f"  {number}. {step}" for number, step in enumerate(proof.steps, start=1)]


def proofs_latex(proofs: Sequence[Proof], brief: bool = False) -> str:
    return "\n\n".join(proof_latex(proof, brief) for proof in proofs)


def proof_latex(proof: Proof, brief: bool = False) -> str:
    notes: Sequence[str] = ()
    if not isinstance(proof, MechanismProof):
        subject = f"{escaped(proof.name)}. {mixed(proof.statement)}"
    elif proof.refutation is None:
        subject, notes = escaped(_headline(proof)), proof.notes
    else:
        return result_latex(proof.refutation)
    opening = rf"\textbf{{{escaped(proof.status.capitalize())}:}} {subject}."
    scope = rf"\emph{{Scope:}} {mixed(proof.scope)}."
    parts = [prose([opening, scope, escaped(proof.remark), *map(escaped, notes)])]
    for kind, title, lines in (
        ("itemize", "Given", proof.givens),
        ("enumerate", "Steps", proof.steps),
    ):
        if lines and not brief:
            items = "\n".join(rf"\item{{}} {mixed(line)}" for line in lines)
            parts.append(
                prose([f"\\emph{{{title}:}}\n\\begin{{{kind}}}\n{items}\n\\end{{{kind}}}"])
            )
    return "\n".join(parts)


def proofs_data(proofs: Sequence[Proof]) -> dict[str, Any]:
    return {"claims": list(map(_proof_data, proofs))}


def _proof_data(proof: Proof) -> dict[str, Any]:
    data = {name: getattr(proof, name) for name in _FIELDS}
    if isinstance(proof, MechanismProof):
        data |= {"statement": _statement(proof), "notes": proof.notes}
        if proof.refutation is not None and (found := proof.counterexample):
            data["counterexample"] = counterexample_data(found)
            data["params"] = values_data(proof.refutation.params)
            data["reproduce"] = reproduce_command(proof.refutation)
    return data
