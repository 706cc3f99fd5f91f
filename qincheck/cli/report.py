"""Write one HTML page, which works offline, with verdicts and pictures for several mechanisms."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.reporting.page import report
from qincheck.render.data import result_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser, many=True)
    common.add_setting(parser)
    common.add_options(parser)
    parser.add_argument("--output", required=True, metavar="FILE.html")


def run(arguments: Namespace) -> common.Outcome:
    results = report(
        arguments.mechanism,
        common.setting_of(arguments),
        common.output_of(arguments, arguments.mechanism, arguments.offspring),
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        time_limit=arguments.time_limit,
    )
    return common.Outcome(
        lambda: {"output": arguments.output, "results": list(map(result_data, results))},
        lambda: f"Wrote {arguments.output}.",
    )
