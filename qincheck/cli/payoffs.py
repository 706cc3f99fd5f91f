"""Print what every agent earns with every number of fakes, in expectation and ex post."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.model.adversary import Adversary
from qincheck.paths.checking.verdicts import instantiate
from qincheck.paths.earnings.payoffs import list_payoffs
from qincheck.render.payoffs import payoffs_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    parser.add_argument("--exact", action="store_true", help="fractions instead of decimals")
    parser.add_argument("--level", metavar="N", help="only the agents at this level")
    parser.add_argument("--holder", action="store_true", help="only those that hold an answer")
    parser.add_argument("--relay", action="store_true", help="only those that do not")


def run(arguments: Namespace) -> common.Outcome:
    params, setting = common.assignments(arguments.param), common.setting_of(arguments)
    source, adversary = (
        common.source_of(arguments.mechanism, arguments),
        Adversary.of(vars(arguments)),
    )
    instance = instantiate(source, setting, params, bool(setting.offspring or setting.rarity))
    table, notes = instance.table, instance.notes
    payoffs = list_payoffs(table, instance.setting, arguments.exact, adversary, notes)
    return common.Outcome(lambda: payoffs_data(payoffs), payoffs.__str__)
