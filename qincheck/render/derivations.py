"""What `derive` prints."""

from typing import Any

from qincheck.paths.symbolic.derivation import Derivation
from qincheck.render.equations import aligned, latex_of
from qincheck.render.layout import note_lines, paragraphs


def derivation_text(derived: Derivation) -> str:
    return paragraphs([list(map(str, derived.formulas)), list(note_lines(derived.notes))])


def derivation_latex(derived: Derivation) -> str:
    comments = (f"% {line}" for line in note_lines(derived.notes))
    return "\n".join([*comments, aligned(derived.formulas)])


def derivation_data(derived: Derivation) -> dict[str, Any]:
    formulas = [
        {"text": str(formula), "latex": latex_of(formula), "where": formula.where}
        for formula in derived.formulas
    ]
    return {"depth": derived.depth, "formulas": formulas, "notes": derived.notes}
