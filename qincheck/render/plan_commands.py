"""Command lines that reproduce a result about a plan, quoted so that users' text stays text."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from qincheck.model.parameters import parameter_text
from qincheck.numeric.quantity import plain_text
from qincheck.plans.results import Overspend, PlanAttack, PlanResult


def reproduce_command(result: PlanResult) -> str | None:
    """`None` for a tree from Python that is too large to write out."""
    found, terms = result.counterexample, result.terms
    if found is None and result.search is not None:
        counts = {"max_examples": result.search.max_examples, "seed": result.search.seed}
        return _command("search", result, terms.given() | counts)
    if found is not None and not isinstance(found, Overspend):
        terms = replace(terms, member=found.member, attack=result.attack)
    return result.tree and _command("check", result, terms.given())


def alternatives_command(result: PlanResult) -> str | None:
    if not isinstance(result.counterexample, PlanAttack) or result.search or not result.tree:
        return None
    return _command("alternatives", result, {})


def _command(name: str, result: PlanResult, flags: Mapping[str, object]) -> str:
    plan = f"./{result.plan}" if result.plan.startswith("-") else result.plan
    words = ["qincheck", name, plan, *(_flag("tree", result.tree) if result.tree else ())]
    for flag, value in flags.items():
        words += _flag(flag, value_text(value))
    return shlex.join([*words, *_param_flags(result.params), *result.flags])


def value_text(value: object) -> str:
    """What to type to get this value again, as a decimal where one is exact."""
    return plain_text(value) if isinstance(value, Fraction) else parameter_text(value)


def _param_flags(params: Mapping[str, object]) -> Iterator[str]:
    for name, value in params.items():
        yield from ("--param", f"{name}={value_text(value)}")


def _flag(name: str, text: str) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
