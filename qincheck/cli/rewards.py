"""Print a mechanism's table, the chance of an answer, and the expected and worst-case costs."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.verdicts import rewards
from qincheck.files.rewards import write_table
from qincheck.render.data import rewards_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_latex(parser)
    parser.add_argument("--output", metavar="FILE.csv", help="also write the exact table")


def run(arguments: Namespace) -> common.Outcome:
    path = common.table_output_of(arguments, arguments.mechanism, arguments.offspring)
    paid = rewards(
        arguments.mechanism,
        common.setting_of(arguments),
        params=common.assignments(arguments.param),
        **common.file_flags(arguments),
    )
    if path:
        write_table(path, paid.table.cells())
    return common.Outcome(
        lambda: rewards_data(paid) | {"notes": paid.notes}, common.text_of(paid, arguments)
    )
