"""Print a mechanism's table and its costs, or what a plan pays each member of a tree."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.verdicts import rewards
from qincheck.files.payouts import write_payouts
from qincheck.files.rewards import write_table
from qincheck.paths.earnings.listing import Rewards
from qincheck.render.data import rewards_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_tree(parser, "tree")
    common.add_latex(parser)
    parser.add_argument("--output", metavar="FILE.csv", help="also write them to this file")


def run(arguments: Namespace) -> common.Outcome:
    path = common.table_output_of(
        arguments, arguments.mechanism, arguments.offspring, arguments.tree
    )
    paid = rewards(
        arguments.mechanism,
        common.setting_of(arguments),
        params=common.assignments(arguments.param),
        **common.flags_of(arguments),
    )
    if not isinstance(paid, Rewards):
        from qincheck.render.plan_data import payouts_data

        if path:
            write_payouts(path, paid.rewards)
        return common.Outcome(lambda: payouts_data(paid), common.text_of(paid, arguments))
    if path:
        write_table(path, paid.table.cells())
    return common.Outcome(
        lambda: rewards_data(paid) | {"notes": paid.notes}, common.text_of(paid, arguments)
    )
