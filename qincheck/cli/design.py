"""Design the cheapest table with a property, or with --near the one closest to your own."""

from argparse import SUPPRESS, ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.errors import InputError, quoted
from qincheck.files.rewards import write_table
from qincheck.paths.designing.design import TIME_LIMIT, design
from qincheck.render.design import design_data, design_latex, design_text


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("mechanism", nargs="?", help=SUPPRESS)  # Only to explain the mistake.
    common.add_setting(parser)
    common.add_property(parser)
    parser.add_argument("--minimize", help="expected (the default) or worst")
    parser.add_argument("--budget", help="the most that one path may cost")
    parser.add_argument("--floor", help="the least reward (default: 1, or 0 with --near)")
    parser.add_argument("--near", metavar="MECHANISM", help=common.MECHANISM_HELP)
    common.add_params(parser)
    parser.add_argument("--fake-cost", metavar="X", help="what each fake costs an attacker")
    parser.add_argument(
        "--round", metavar="X", help="every reward is a multiple of X, such as 0.01"
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="SECONDS",
        help="until the best table so far is taken (default: %(default)g)",
    )
    parser.add_argument("--output", metavar="FILE.csv", help="write the exact table")
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    if arguments.mechanism:
        raise InputError(
            f"design takes no mechanism; put --near before {quoted(arguments.mechanism)}"
        )
    path = common.table_output_of(arguments, arguments.near, arguments.offspring)
    made = design(
        common.setting_of(arguments),
        arguments.property,
        minimize=arguments.minimize,
        budget=arguments.budget,
        floor=arguments.floor,
        near=None if arguments.near is None else common.source_of(arguments.near, arguments),
        params=common.assignments(arguments.param),
        fake_cost=arguments.fake_cost,
        round=arguments.round,
        time_limit=arguments.time_limit,
    )
    if path and made.rewards:
        write_table(path, made.rewards.table.cells())
    return common.Outcome(
        lambda: design_data(made),
        lambda: design_latex(made) if arguments.latex else design_text(made, arguments.output),
        common.STATUS[made.verdict],
    )
