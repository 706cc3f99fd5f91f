"""Write one HTML page, which works offline, with verdicts and pictures for several rules."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.reporting.report import report
from qincheck.render.forms import result_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser, many=True)
    common.add_setting(parser)
    parser.add_argument("--property", help="default: all that the flags are enough for")
    common.add_options(parser)
    common.add_tree(parser, "tree", "member", *common.ATTACKER_FLAGS)
    parser.add_argument("--output", required=True, metavar="FILE.html")


def run(arguments: Namespace) -> common.Outcome:
    results = report(
        arguments.mechanism,
        common.setting_of(arguments),
        common.output_of(arguments, arguments.mechanism, arguments.offspring, arguments.tree),
        property=arguments.property,
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        time_limit=arguments.time_limit,
        **common.flags_of(arguments),
    )
    return common.Outcome(
        lambda: {
            "output": arguments.output,
            "conclusion": results.conclusion,
            "results": list(map(result_data, results)),
        },
        results.__str__,
    )
