"""Look for a setting, or for a plan a tree, where a property fails.

A flag pins its value or gives a range (3..12).
"""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.commands.searches import MAX_EXAMPLES, SECONDS_PER_SETTING, search


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_property(parser)
    common.add_options(parser, SECONDS_PER_SETTING)
    common.add_tree(parser, *common.ATTACKER_FLAGS)
    common.add_latex(parser)
    parser.add_argument("--max-examples", help=f"default: {MAX_EXAMPLES} settings")
    parser.add_argument("--seed", default=0, help="default: %(default)s")


def run(arguments: Namespace) -> common.Outcome:
    result = search(
        arguments.mechanism,
        arguments.property,
        offspring=common.offspring_of(arguments.offspring, arguments),
        rarity=arguments.rarity,
        depth=arguments.depth,
        selection=arguments.selection,
        params=common.assignments(arguments.param),
        options=common.options_of(arguments),
        max_examples=arguments.max_examples,
        seed=arguments.seed,
        time_limit=arguments.time_limit,
        **common.flags_of(arguments),
    )
    return common.verdict_outcome(result, arguments)
