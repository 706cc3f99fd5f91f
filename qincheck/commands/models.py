"""Which of the two models a call is about, and the arguments that only the other one takes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from qincheck.commands.flags import Request
from qincheck.errors import InputError, quoted
from qincheck.files.reading import all_heeded
from qincheck.model.setting import Setting, parts
from qincheck.registry.plugins import installed
from qincheck.registry.sources import Source, find_mechanism

if TYPE_CHECKING:
    from qincheck.plans.trees import TreeSource
    from qincheck.registry.plans import PlanSource

_PLAN_OPTIONS = ("fake_cost", "budget")


def is_about_a_plan(rule: object, request: Request) -> bool:
    if request.tree is not None:
        return True
    if not (isinstance(rule, str) and rule in installed().mechanisms().entries):
        from qincheck.registry.plans import is_plan

        if is_plan(rule):
            return True
    for name in request.for_plans:
        raise InputError(
            f"{_flag(name)} is for a plan; give the members with --tree FILE, "
            "or to search, name a qincheck.Plan"
        )
    return False


def plan_keywords(request: Request, setting: Setting | None = None, **unused: object) -> Any:
    """What the functions of `plans` take. An argument that they would ignore is an error."""
    if not isinstance(setting, Setting | None):
        raise InputError(f"{quoted(setting)} is not a setting; give a plan its members as tree=")
    foreign = [*parts(setting or Setting()), *(k for k, v in unused.items() if v is not None)]
    for name in foreign + [name for name in request.options if name not in _PLAN_OPTIONS]:
        raise InputError(f"{_flag(name)} is for rewards along a path, not for a plan; leave it out")
    return request.options | request.for_plans


def mechanisms_in(rules: Iterable[Any], request: Request) -> list[Source]:
    """The last of a command's files are read here, so a flag that none took is an error."""
    with all_heeded(request.reading, last=True):
        return [find_mechanism(rule, request.reading) for rule in rules]


def plans_in(rules: Iterable[Any], request: Request) -> tuple[list[PlanSource], TreeSource]:
    """The same for plans, with their tree."""
    from qincheck.plans.trees import find_tree
    from qincheck.registry.plans import find_plan

    if request.tree is None:
        raise InputError("a plan needs a tree of members; add --tree FILE, or use search")
    with all_heeded(request.reading, last=True):
        plans = [find_plan(rule, request.reading) for rule in rules]
        return plans, find_tree(request.tree, request.reading)


def property_name(property: object) -> str:
    if not isinstance(property, str):
        raise InputError("a plan's property is given by its name, such as sybil-proof")
    return property


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
