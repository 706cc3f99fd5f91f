"""Print what every agent earns with every number of fakes, without withholding."""

from argparse import ArgumentParser, Namespace
from typing import Any

from qincheck.cli import common
from qincheck.numeric.quantity import exact_text
from qincheck.paths.checking.verdicts import instantiate
from qincheck.paths.earnings.listing import list_payoffs
from qincheck.render.data import setting_data
from qincheck.render.layout import note_lines, paragraphs
from qincheck.render.text import payoffs_text


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    parser.add_argument("--exact", action="store_true", help="fractions instead of decimals")


def run(arguments: Namespace) -> common.Outcome:
    params, setting = common.assignments(arguments.param), common.setting_of(arguments)
    instance = instantiate(arguments.mechanism, setting, params, needs_tree=True)
    payoffs = list_payoffs(instance.table, instance.setting, arguments.exact)

    def data() -> dict[str, Any]:
        rows = [
            {"level": p.level, "fakes": p.fakes, "holder": p.holder, "payoff": exact_text(p.payoff)}
            for p in payoffs
        ]
        return {"setting": setting_data(instance.setting), "payoffs": rows, "notes": instance.notes}

    def text() -> str:
        return paragraphs([[payoffs_text(payoffs, arguments.exact)], [*note_lines(instance.notes)]])

    return common.Outcome(data, text)
