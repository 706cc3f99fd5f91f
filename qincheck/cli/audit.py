"""Check every property at once. The exit status is 1 if any is refuted."""

from argparse import ArgumentParser, Namespace

from qincheck.cli import common
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import describe
from qincheck.paths.checking.verdicts import audit_instance, instantiate, unchecked
from qincheck.render.data import result_data
from qincheck.render.layout import columns, note_lines, paragraphs
from qincheck.render.story import summary


def configure(parser: ArgumentParser) -> None:
    common.add_mechanism(parser)
    common.add_setting(parser)
    common.add_options(parser)


def run(arguments: Namespace) -> common.Outcome:
    params, options = common.assignments(arguments.param), common.options_of(arguments)
    instance = instantiate(arguments.mechanism, common.setting_of(arguments), params)
    results = audit_instance(instance, options, arguments.time_limit)
    skipped = unchecked(instance.setting, options)

    def text() -> str:
        rows = [[result.property, result.verdict, _detail(result)] for result in results]
        rows += [[name, "skipped", f"needs {needs}"] for name, needs in skipped.items()]
        notes = dict.fromkeys(note for result in results for note in result.notes)
        heading = f"{instance.source.text}: {describe(instance.setting, instance.params)}"
        return paragraphs([[heading], columns(rows), list(note_lines(notes))])

    statuses = {common.STATUS[result.verdict] for result in results}
    return common.Outcome(
        lambda: {"properties": list(map(result_data, results)), "skipped": skipped},
        text,
        1 if 1 in statuses else max(statuses, default=0),
    )


def _detail(result: Result) -> str:
    if result.counterexample:
        return summary(result.counterexample)
    return "; ".join(result.undecided[:2]) if result.verdict == Verdict.UNDECIDED else ""
