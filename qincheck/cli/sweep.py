"""Write verdicts and costs over a grid to CSV or JSON Lines. Run it again to resume.

Repeat a flag for more values, or give a range: 3..12, 0..1:1/10 (a step), 10..1e6:x10 (a factor).
"""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.sweeps import sweep
from qincheck.render.sweeps import sweep_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser, many=True)
    common.add_setting(parser, action="append")
    common.add_property(parser)
    common.add_options(parser)
    parser.add_argument("--output", required=True, metavar="FILE", help="NAME.csv or NAME.jsonl")
    parser.add_argument(
        "--jobs", help="local processes (default: one for each core that may be used)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def run(arguments: Namespace) -> common.Outcome:
    params: dict[str, list[str]] = {}
    for name, value in map(common.assignment, arguments.param):
        params.setdefault(name, []).append(value)
    done = sweep(
        arguments.mechanism,
        common.output_of(arguments, arguments.mechanism, arguments.offspring),
        arguments.property,
        offspring=[common.offspring_of(text, arguments) for text in arguments.offspring or ()],
        rarity=arguments.rarity,
        depth=arguments.depth,
        selection=arguments.selection,
        params=params,
        options=common.options_of(arguments),
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        time_limit=arguments.time_limit,
        **common.file_flags(arguments),
    )
    return common.Outcome(lambda: sweep_data(done), done.__str__)
