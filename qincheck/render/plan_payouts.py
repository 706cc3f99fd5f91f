"""What plans pay, as text and as LaTeX."""

from __future__ import annotations

import shlex

from qincheck.numeric.quantity import short_text
from qincheck.plans.alternatives import Alternatives, Offer
from qincheck.plans.payouts import Payouts
from qincheck.render import latex
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.plan_commands import reproduce_command, value_text
from qincheck.render.plan_story import name, share_text

_LEVELS_SHOWN = 20


def payouts_text(payouts: Payouts) -> str:
    members = [[name(member), short_text(paid, 9)] for member, paid in payouts.rewards.items()]
    levels = [
        [str(at), f"{count:,}", short_text(paid, 9)]
        for at, count, paid in payouts.by_level[:_LEVELS_SHOWN]
    ]
    more = len(payouts.by_level) - len(levels)
    return paragraphs(
        [
            columns([["member", "reward"], *members], ">"),
            columns([["level", "members", "paid"], *levels], ">")
            + [f"and {counted(more, 'more level')}"] * (more > 0),
            [_total(payouts)],
            list(note_lines(payouts.notes)),
        ]
    )


def payouts_latex(payouts: Payouts) -> str:
    rows = [[latex.escaped(member), latex.number(paid)] for member, paid in payouts.rewards.items()]
    closing = latex.prose(map(latex.escaped, (_total(payouts), *payouts.notes)))
    return "\n".join([latex.tabular([["member", "reward"], *rows], "lr"), closing])


def _total(payouts: Payouts) -> str:
    share = share_text(payouts.total, payouts.stake, ", which is {} of their stake")
    members = counted(len(payouts.rewards), "member")
    return f"{payouts.plan} pays {short_text(payouts.total, 9)} to {members}{share}."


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
    params = (f"{key}={value_text(value)}" for key, value in offer.payouts.params.items())
    return f"  {command or shlex.join([offer.payouts.plan, *params])}"
