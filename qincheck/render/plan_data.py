"""Results about plans as JSON values. Quantities are strings; counts are integers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from qincheck.model.parameters import parameter_text
from qincheck.numeric.quantity import Quantity, exact_text
from qincheck.plans.alternatives import Alternatives, Offer
from qincheck.plans.payouts import Payouts
from qincheck.plans.results import Exposure, Overspend, PlanResult, Refutation, Shortfall, Tried
from qincheck.render.plan_commands import alternatives_command, reproduce_command
from qincheck.render.plan_story import sentences
from qincheck.render.plan_tried import tried_text

Data = dict[str, Any]


def result_data(result: PlanResult) -> Data:
    given = result.terms.given()
    return {
        "verdict": str(result.verdict),
        "property": result.property,
        "plan": result.plan,
        "params": _values(result.params),
        "options": _values({name: given[name] for name in given if name != "property"}),
        "counterexample": result.counterexample and counterexample_data(result.counterexample),
        "exposed": list(map(_exposure, result.exposed)),
        "break_even": result.break_even and _exposure(result.break_even),
        "total": _number(result.total),
        "tried": result.tried and _tried(result.tried) | {"story": tried_text(result)},
        "search": result.search and asdict(result.search),
        "undecided": list(result.undecided),
        "notes": list(result.notes),
        "reproduce": reproduce_command(result),
        "alternatives": alternatives_command(result),
    }


def counterexample_data(found: Refutation) -> Data:
    data: Data
    if isinstance(found, Overspend):
        data = _numbers(found, "total", "stake", "budget")
    elif isinstance(found, Shortfall):
        data = {"member": found.member, "under": found.under}
        data |= _numbers(found, "added", "before", "after")
    else:
        data = {"member": found.member, "fakes": found.fakes}
        data |= _numbers(found, "honest", "deviating", "gain", "break_even", "bought")
        data["accounts"] = [
            {"parent": parent, "stake": exact_text(stake), "recruits": list(recruits)}
            for parent, stake, recruits in found.accounts
        ]
    if found.tree is not None:
        data["tree"] = [row._asdict() | {"stake": exact_text(row.stake)} for row in found.tree]
    return data | {"story": " ".join(sentences(found))}


def payouts_data(payouts: Payouts) -> Data:
    return {
        "plan": payouts.plan,
        "params": _values(payouts.params),
        "rewards": [
            {"member": member, "reward": exact_text(reward)}
            for member, reward in payouts.rewards.items()
        ],
        **_numbers(payouts, "total", "stake"),
        "by_level": [row._asdict() | {"paid": exact_text(row.paid)} for row in payouts.by_level],
        "notes": list(payouts.notes),
    }


def alternatives_data(found: Alternatives) -> Data:
    return {
        "present": _offer(found.present),
        "alternatives": list(map(_offer, found.offers)),
        "notes": list(found.present.payouts.notes),
    }


def _offer(offer: Offer) -> Data:
    return {
        "plan": offer.payouts.plan,
        "params": _values(offer.payouts.params),
        "total": exact_text(offer.payouts.total),
        **_numbers(offer, "for_recruiting", "moved"),
        "check": None if offer.result is None else result_data(offer.result),
    }


def _tried(tried: Tried) -> Data:
    coverage = tried.coverage and tried.coverage._asdict()
    return vars(tried) | {"coverage": coverage, "most_bought": _number(tried.most_bought)}


def _exposure(exposure: Exposure) -> Data:
    return {"member": exposure.member, "gain": exact_text(exposure.gain)}


def _values(values: Mapping[str, object]) -> dict[str, str]:
    return {name: parameter_text(value) for name, value in values.items()}


def _numbers(owner: object, *names: str) -> Data:
    return {name: _number(getattr(owner, name)) for name in names}


def _number(value: Quantity | None) -> str | None:
    return None if value is None else exact_text(value)
