"""Check every property at once. The exit status is 1 if any is refuted."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.verdicts import audit
from qincheck.render.forms import audit_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_options(parser)
    common.add_tree(parser, "tree", "member", *common.ATTACKER_FLAGS)
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    results = audit(
        arguments.mechanism,
        common.setting_of(arguments),
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        time_limit=arguments.time_limit,
        **common.flags_of(arguments),
    )
    statuses = {common.STATUS[result.verdict] for result in results}
    return common.Outcome(
        lambda: audit_data(results),
        common.text_of(results, arguments),
        1 if 1 in statuses else max(statuses, default=0),
    )
