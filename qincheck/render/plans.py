"""Results about plans as plain text."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from fractions import Fraction

from qincheck.model.parameters import parameter_text
from qincheck.model.result import Verdict
from qincheck.numeric.quantity import plain_text, short_text
from qincheck.plans.alternatives import Alternatives, Offer
from qincheck.plans.payouts import Payouts
from qincheck.plans.results import PlanAttack, PlanResult
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.plan_commands import alternatives_command, reproduce_command
from qincheck.render.plan_story import name, share_text, story_blocks, summary
from qincheck.render.plan_tried import tried_text

_SHOWN = 10
_LEVELS_SHOWN = 20


def headline(result: PlanResult) -> str:
    plan, property = result.plan, result.property
    fails = "does not meet" if property.startswith("pays") else "is not"
    return (
        f"{result.verdict}: "
        + {
            Verdict.HOLDS: f"{plan} is {property} on this tree",
            Verdict.REFUTED: f"{plan} {fails} {property}",
            Verdict.UNDECIDED: f"{property} could not be settled for {plan}",
            Verdict.NOT_REFUTED: f"no counterexample to {property} was found for {plan}; "
            "this is not a proof",
        }[result.verdict]
    )


def result_text(result: PlanResult) -> str:
    found, heading = result.counterexample, [headline(result)]
    if setting := _setting(result):
        heading.append(f"  {setting}")
    blocks = [heading, *(story_blocks(found) if found else ())]
    if found is None and result.total is not None:
        blocks.append([f"The rewards add up to {short_text(result.total)}."])
    blocks += [_exposed_lines(result), wrapped(break_even_text(result))]
    if result.undecided:
        blocks.append(["Undecided:", *_first(result.undecided)])
    blocks += [wrapped(tried_text(result)), list(note_lines(result.notes))]
    if found:
        commands = {
            "Reproduce:": reproduce_command(result),
            "Replace:  ": alternatives_command(result),
        }
        blocks.append([f"{label} {command}" for label, command in commands.items() if command])
    return paragraphs(blocks)


def break_even_text(result: PlanResult) -> str:
    """What a fake must cost, where the story does not say so already."""
    if result.break_even is None or (result.counterexample and result.terms.member is not None):
        return ""
    member, gain = result.break_even
    return (
        f"A fake must cost at least {short_text(gain)} to deter every attack tried: "
        f"that is what member {name(member)} gains for each."
    )


def audit_text(results: Sequence[PlanResult]) -> str:
    rows = [[each.property, str(each.verdict), _remark(each)] for each in results]
    if all(each.terms.budget is None for each in results):
        rows.append(["within-budget", "not checked", "needs --budget X"])
    notes = dict.fromkeys(note for each in results for note in each.notes)
    hint = "`check --property NAME` tells a story in full, and says what was and was not tried."
    return paragraphs([columns(rows), [hint], list(note_lines(notes))])


def payouts_text(payouts: Payouts) -> str:
    members = [[name(member), short_text(paid, 9)] for member, paid in payouts.rewards.items()]
    levels = [
        [str(at), f"{count:,}", short_text(paid, 9)]
        for at, count, paid in payouts.by_level[:_LEVELS_SHOWN]
    ]
    more = len(payouts.by_level) - len(levels)
    total = (
        f"{payouts.plan} pays {short_text(payouts.total, 9)} to {counted(len(members), 'member')}"
        f"{share_text(payouts.total, payouts.stake, ', which is {} of their stake')}."
    )
    return paragraphs(
        [
            columns([["member", "reward"], *members], ">"),
            columns([["level", "members", "paid"], *levels], ">")
            + [f"and {counted(more, 'more level')}"] * (more > 0),
            [total],
            list(note_lines(payouts.notes)),
        ]
    )


def alternatives_text(found: Alternatives) -> str:
    present = found.present.payouts
    header = ["plan", "pays", "for recruiting", "moved", "sybil-proof"]
    rows = [_offer_row(each) for each in (found.present, *found.offers)]
    legend = (
        "`for recruiting` is how much less a plan would pay if nobody had referred anybody. "
        f"`moved` is what members lose between them against {present.plan}, and others gain. "
        "Each verdict is from a brief check on this tree, and is not a proof. For the full check:"
    )
    commands = [_check_line(each) for each in found.offers]
    heading = f"These plans are meant to be sybil-proof, and pay about what {present.plan} pays:"
    return paragraphs(
        [
            [heading],
            columns([header, *rows]),
            wrapped(legend),
            commands,
            list(note_lines(present.notes)),
        ]
    )


def _offer_row(offer: Offer) -> list[str]:
    paid = offer.payouts
    verdict = "(the present plan)" if offer.result is None else str(offer.result.verdict)
    figures = (
        short_text(paid.total, 4),
        short_text(offer.for_recruiting, 4),
        short_text(offer.moved, 4),
    )
    return [paid.plan, *figures, verdict]


def _check_line(offer: Offer) -> str:
    command = None if offer.result is None else reproduce_command(offer.result)
    params = (f"{key}={_value(value)}" for key, value in offer.payouts.params.items())
    return f"  {command or shlex.join([offer.payouts.plan, *params])}"


def _setting(result: PlanResult) -> str:
    tree = (
        []
        if result.search or (result.tree or "rows:").startswith("rows:")
        else [f"tree {result.tree}"]
    )
    given = result.terms.given()
    flags = [
        f"{key.replace('_', ' ')} {_value(given[key])}"
        for key in ("fake_cost", "budget")
        if key in given
    ]
    params = [f"{key}={_value(value)}" for key, value in result.params.items()]
    return ", ".join([*tree, *params, *flags])


def _value(value: object) -> str:
    return plain_text(value) if isinstance(value, Fraction) else parameter_text(value)


def _exposed_lines(result: PlanResult) -> list[str]:
    if result.terms.member is not None or not isinstance(result.counterexample, PlanAttack):
        return []
    assert result.tried is not None
    rows = [[name(member), short_text(gain)] for member, gain in result.exposed[:_SHOWN]]
    more = len(result.exposed) - len(rows)
    return [
        f"Found a gain for {len(result.exposed):,} of {counted(result.tried.members, 'member')}, "
        "each acting alone:",
        *(f"  {line}" for line in columns([["member", "gains at least"], *rows])),
        *[f"  and {more:,} more, which --json lists"] * (more > 0),
    ]


def _first(lines: Sequence[str]) -> list[str]:
    more = len(lines) - _SHOWN
    return [*(f"  {name(line)}" for line in lines[:_SHOWN]), *[f"  and {more:,} more"] * (more > 0)]


def _remark(result: PlanResult) -> str:
    if result.counterexample:
        return summary(result.counterexample)
    if result.undecided:
        return name(result.undecided[0])
    if result.tried is None:
        return "" if result.total is None else f"The rewards add up to {short_text(result.total)}."
    reached = f"{result.tried.screened:,} of {counted(result.tried.members, 'member')}"
    return f"{counted(result.tried.changes, 'try', 'tries')}, for {reached}; this is not a proof."
