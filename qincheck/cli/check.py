"""Give a verdict on one property: in one setting, over a range of them, or for a plan on a tree."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.verdicts import check


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_property(parser)
    common.add_options(parser)
    common.add_tree(parser, "tree", "member", *common.ATTACKER_FLAGS, "attack")
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    result = check(
        arguments.mechanism,
        common.setting_of(arguments),
        arguments.property,
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        time_limit=arguments.time_limit,
        **common.flags_of(arguments),
    )
    return common.verdict_outcome(result, arguments)
