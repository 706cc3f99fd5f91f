"""Print a mechanism's recursions and closed forms. Whatever is not given stays a symbol."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.paths.symbolic.derivation import derive
from qincheck.render.derivations import derivation_data


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_latex(parser)


def run(arguments: Namespace) -> common.Outcome:
    source, params = (
        common.source_of(arguments.mechanism, arguments),
        common.assignments(arguments.param),
    )
    derived = derive(source, common.setting_of(arguments), params=params)
    return common.Outcome(lambda: derivation_data(derived), common.text_of(derived, arguments))
