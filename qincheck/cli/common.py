"""The arguments and outcomes that commands share."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qincheck.commands import flags
from qincheck.commands.flags import FOR_PLANS
from qincheck.errors import InputError, quoted
from qincheck.files.output import refuse_to_overwrite, require_format, require_writable
from qincheck.files.reading import Reading, all_heeded, parse_reading
from qincheck.model.property import NAMED_OPTIONS, TIME_LIMIT
from qincheck.model.result import Result, Verdict
from qincheck.model.setting import Setting
from qincheck.model.shown import Shown
from qincheck.registry.plugins import installed
from qincheck.registry.sources import FileFlags, Source, find_mechanism, load_plugin_file
from qincheck.render.forms import result_data
from qincheck.render.layout import note_lines, paragraphs

if TYPE_CHECKING:
    from qincheck.plans.results import PlanResult

STATUS = {Verdict.HOLDS: 0, Verdict.NOT_REFUTED: 0, Verdict.REFUTED: 1, Verdict.UNDECIDED: 3}

MECHANISM_HELP = "a registered name, file.py:function, or a table or tier file"
OFFSPRING_HELP = (
    "1/4,1/4,1/2 (no children first), chain, regular:3, binomial:2,3/4, poisson:1.5, "
    "geometric:1.5, power-law:2.5,50, 0:83,1:70,9:1 (children:count), or a file"
)
ATTACKER_FLAGS = ("max-fakes", "unit", "min-stake")

_PLAN_FLAGS = {
    "tree": ("FILE", "members, referrers and stakes; the rule is then a plan"),
    "member": ("ID", "only this member"),
    "max-fakes": ("K", "the most fakes in an attack"),
    "unit": ("X", "stake moves in multiples of X"),
    "min-stake": ("X", "what each account must hold"),
    "attack": ("TEXT", "also try this attack of --member, as a reproduce command gives it"),
}


@dataclass(frozen=True)
class Outcome:
    """Only the form that was asked for is built."""

    data: Callable[[], dict[str, Any]]
    text: Callable[[], str]
    status: int = 0

    def noting(self, notes: list[str], arguments: Namespace) -> Outcome:
        """With notes on the command line itself."""

        def data() -> dict[str, Any]:
            own = self.data()
            return own | {"notes": [*own.get("notes", ()), *notes]}

        def text() -> str:
            comment = "% " if getattr(arguments, "latex", False) else ""
            return paragraphs([[self.text()], [comment + line for line in note_lines(notes)]])

        return Outcome(data, text, self.status) if notes else self


def verdict_outcome(result: Result | PlanResult, arguments: Namespace) -> Outcome:
    return Outcome(lambda: result_data(result), text_of(result, arguments), STATUS[result.verdict])


def text_of(value: Shown, arguments: Namespace) -> Callable[[], str]:
    return value.latex if arguments.latex else value.__str__


def add_latex(parser: ArgumentParser) -> None:
    parser.add_argument("--latex", action="store_true", help="print LaTeX")


def add_shared(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--plugin", action="append", default=[], metavar="FILE.py", help="also load this plugin"
    )


def add_mechanism(parser: ArgumentParser, many: bool = False) -> None:
    parser.add_argument("mechanism", nargs="+" if many else None, help=MECHANISM_HELP)
    add_params(parser)
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    if parser.get_default("columns") is not None:  # Both a rule and a setting can name a file.
        return
    group = parser.add_argument_group("files")
    group.add_argument(
        "--columns",
        action="append",
        default=[],
        metavar="ROLE=COLUMN,...",
        help="by header or by number from 1, as in member=ID,referrer=BY,stake=SPEND; other "
        "files have children,count or tier,reward or level,hops,reward",
    )
    group.add_argument(
        "--root",
        action="append",
        metavar="MARK",
        help="a referrer that means nobody; none says that every name is a person",
    )
    group.add_argument(
        "--cut-bad-links",
        action="store_true",
        help="members on a cycle lose their referrer, and one referred twice keeps the first",
    )
    group.add_argument("--sheet", action="append", metavar="TITLE", help="in a workbook")


def add_params(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--param", action="append", default=[], metavar="NAME=VALUE", help="set a parameter"
    )


def add_setting(parser: ArgumentParser, action: str = "store") -> None:
    group = parser.add_argument_group("setting")
    group.add_argument("--offspring", action=action, help=OFFSPRING_HELP)
    group.add_argument("--rarity", action=action, help="one node in this many holds an answer")
    group.add_argument("--depth", action=action, help="the deepest level that is paid")
    group.add_argument("--selection", action=action, help="sp or rw (default: the mechanism's)")
    group.add_argument(
        "--drop-last-generation",
        action="store_true",
        help="in a file of referrals, leave out the members who have had no time to recruit",
    )
    add_reading(parser)


def add_tree(parser: ArgumentParser, *names: str) -> None:
    group = parser.add_argument_group("plans")
    for flag in names:
        metavar, words = _PLAN_FLAGS[flag]
        group.add_argument(f"--{flag}", metavar=metavar, help=words)


def add_property(parser: ArgumentParser) -> None:
    parser.add_argument("--property", default="sybil-proof", help="default: %(default)s")


def add_options(parser: ArgumentParser, time_limit: float | None = TIME_LIMIT) -> None:
    parser.add_argument(
        "--budget", help="for within-budget: the most for one path, or a plan's share of all stakes"
    )
    parser.add_argument("--group-size", help="for collusion-proof: the largest group")
    parser.add_argument("--fake-cost", metavar="X", help="what each fake costs the attacker")
    parser.add_argument("--level", metavar="N", help="only an attacker at this level")
    parser.add_argument("--holder", action="store_true", help="only one that holds an answer")
    parser.add_argument("--relay", action="store_true", help="only one that does not")
    parser.add_argument(
        "--option", action="append", default=[], metavar="NAME=VALUE", help="a property's option"
    )
    if time_limit is None:
        return
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for close calls, before they are undecided (default: {time_limit:g}, "
        "and none for a plan)",
    )


@contextmanager
def plugins_loaded(arguments: Namespace, command: str) -> Iterator[None]:
    for file in arguments.plugin:
        load_plugin_file(file)
    try:
        yield
    finally:
        for failure in installed().failures if command != "list" else ():
            print(f"qincheck: warning: {failure}", file=sys.stderr)


def file_flags(arguments: Namespace) -> FileFlags:
    return {
        "columns": ",".join(arguments.columns) or None,
        "root": arguments.root,
        "cut_bad_links": arguments.cut_bad_links,
        "sheet": arguments.sheet,
    }


def flags_of(arguments: Namespace) -> dict[str, Any]:
    """The keywords for files and plans that this command has."""
    own = {name: getattr(arguments, name) for name in ("tree", *FOR_PLANS) if name in arguments}
    return own | dict(file_flags(arguments))


def reading_of(arguments: Namespace) -> Reading:
    return parse_reading(**file_flags(arguments))


def files_heeded(arguments: Namespace) -> AbstractContextManager[None]:
    """A flag that none of the command's files takes is an error, not a silent misreading."""
    return all_heeded(reading_of(arguments) if "columns" in arguments else Reading())


def source_of(text: str, arguments: Namespace) -> Source:
    return find_mechanism(text, reading_of(arguments))


def offspring_of(text: str | None, arguments: Namespace) -> object:
    return flags.offspring_of(text, reading_of(arguments), arguments.drop_last_generation)


def setting_of(arguments: Namespace) -> Setting:
    offspring = offspring_of(arguments.offspring, arguments)
    return Setting(offspring, arguments.rarity, arguments.depth, arguments.selection)


def options_of(arguments: Namespace) -> dict[str, str]:
    named = {name: getattr(arguments, name) for name in NAMED_OPTIONS}
    pairs = (f"{name}={value}" for name, value in named.items() if value not in (None, False))
    return assignments([*arguments.option, *pairs])


def assignments(pairs: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in map(assignment, pairs):
        if name in values:
            raise InputError(f"{quoted(name)} is set twice; keep one value")
        values[name] = value
    return values


def assignment(pair: str) -> tuple[str, str]:
    name, equals, value = pair.partition("=")
    if not equals:
        raise InputError(f"{quoted(pair)} has no value; write it as NAME=VALUE")
    return name.strip(), value.strip()


def table_output_of(arguments: Namespace, *inputs: str | None) -> Path | None:
    if not arguments.output:
        return None
    path = output_of(arguments, *inputs)
    require_format(path, ".csv")
    return path


def output_of(arguments: Namespace, *inputs: str | list[str] | None) -> Path:
    """The output path, once it is known to be writable and not one of the inputs."""
    path = Path(arguments.output)
    require_writable(path)
    names = [
        name for each in inputs if each for name in ([each] if isinstance(each, str) else each)
    ]
    refuse_to_overwrite(path, [*names, *(name.rpartition(":")[0] for name in names)])
    return path
