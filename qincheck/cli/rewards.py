"""Print a mechanism's table, the chance of an answer, and the expected and worst-case costs."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.files.rewards import write_table
from qincheck.paths.checking.verdicts import instantiate
from qincheck.paths.earnings.listing import cost_summary
from qincheck.render.data import rewards_data
from qincheck.render.layout import note_lines, paragraphs
from qincheck.render.text import rewards_text


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    parser.add_argument("--output", metavar="FILE.csv", help="also write the exact table")


def run(arguments: Namespace) -> common.Outcome:
    path = common.table_output_of(arguments, arguments.mechanism, arguments.offspring)
    params = common.assignments(arguments.param)
    instance = instantiate(arguments.mechanism, common.setting_of(arguments), params)
    rewards = cost_summary(instance.table, instance.setting)
    if path:
        write_table(path, instance.table.cells())
    return common.Outcome(
        lambda: rewards_data(rewards) | {"notes": instance.notes},
        lambda: paragraphs([[rewards_text(rewards)], list(note_lines(instance.notes))]),
    )
