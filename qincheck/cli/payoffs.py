"""Print what every agent earns with every number of fakes, in expectation and ex post."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.payoffs import payoffs
from qincheck.render.payoffs import payoffs_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    parser.add_argument("--exact", action="store_true", help="fractions instead of decimals")
    parser.add_argument("--level", metavar="N", help="only the agents at this level")
    parser.add_argument("--holder", action="store_true", help="only those that hold an answer")
    parser.add_argument("--relay", action="store_true", help="only those that do not")


def run(arguments: Namespace) -> common.Outcome:
    listed = payoffs(
        arguments.mechanism,
        common.setting_of(arguments),
        params=common.assignments(arguments.param),
        exact=arguments.exact,
        level=arguments.level,
        holder=arguments.holder,
        relay=arguments.relay,
        **common.file_flags(arguments),
    )
    return common.Outcome(lambda: payoffs_data(listed), listed.__str__)
