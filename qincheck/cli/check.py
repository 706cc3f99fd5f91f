"""Give a certified verdict on one property in one setting."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.verdicts import check


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_property(parser)
    common.add_options(parser)
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    result = check(
        arguments.mechanism,
        common.setting_of(arguments),
        arguments.property,
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        time_limit=arguments.time_limit,
        **common.file_flags(arguments),
    )
    return common.verdict_outcome(result, arguments)
