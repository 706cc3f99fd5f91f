"""Find exactly for which values of one parameter, or of the rarity, a property holds.

To bound the values, give the free one a range: --param ratio=0..2 or --rarity 2..1000.
"""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.numeric.ranges import is_range
from qincheck.paths.symbolic.regions import region
from qincheck.render.regions import region_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    parser.add_argument("--free", required=True, metavar="NAME", help="a parameter, or rarity")
    common.add_setting(parser)
    common.add_property(parser)
    common.add_options(parser, time_limit=None)


def run(arguments: Namespace) -> common.Outcome:
    params, within = common.assignments(arguments.param), None
    if arguments.free == "rarity" and is_range(arguments.rarity):
        within, arguments.rarity = arguments.rarity, None
    elif is_range(params.get(arguments.free)):
        within = params.pop(arguments.free)
    found = region(
        common.source_of(arguments.mechanism, arguments),
        common.setting_of(arguments),
        arguments.free,
        arguments.property,
        within=within,
        params=params,
        options=common.options_of(arguments),
    )
    return common.Outcome(lambda: region_data(found), found.__str__)
