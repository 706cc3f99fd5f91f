"""Scale the plans that claim to be sybil-proof to your total, and check each on your tree."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.alternatives import alternatives
from qincheck.render.plan_data import alternatives_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_tree(parser, "tree", *common.ATTACKER_FLAGS)
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="default: none")
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    found = alternatives(
        arguments.mechanism,
        params=common.assignments(arguments.param),
        time_limit=arguments.time_limit,
        **common.flags_of(arguments),
    )
    return common.Outcome(lambda: alternatives_data(found), common.text_of(found, arguments))
