"""Print a mechanism's recursions and closed forms. Whatever is not given stays a symbol."""

from argparse import ArgumentParser, Namespace
from typing import Any

from qincheck.cli import common
from qincheck.paths.symbolic.derivation import derive
from qincheck.paths.symbolic.latex import aligned, latex_of
from qincheck.render.layout import note_lines, paragraphs


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    parser.add_argument("--latex", action="store_true", help="print an align* environment")


def run(arguments: Namespace) -> common.Outcome:
    params = common.assignments(arguments.param)
    derived = derive(arguments.mechanism, common.setting_of(arguments), params=params)

    def data() -> dict[str, Any]:
        formulas = [
            {"text": str(formula), "latex": latex_of(formula), "where": formula.where}
            for formula in derived.formulas
        ]
        return {"depth": derived.depth, "formulas": formulas, "notes": derived.notes}

    def text() -> str:
        notes = list(note_lines(derived.notes))
        if arguments.latex:
            return "\n".join([*(f"% {line}" for line in notes), aligned(derived.formulas)])
        return paragraphs([list(map(str, derived.formulas)), notes])

    return common.Outcome(data, text)
