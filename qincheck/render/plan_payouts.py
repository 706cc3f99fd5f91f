"""What plans pay, for a terminal, a notebook and a paper."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from qincheck.numeric.quantity import scientific, short_text
from qincheck.plans.alternatives import Alternatives, Offer
from qincheck.plans.payouts import Payouts
from qincheck.render import latex
from qincheck.render.layout import columns, counted, note_lines, paragraphs, wrapped
from qincheck.render.plan_commands import reproduce_command, value_text
from qincheck.render.plan_story import name, share_text

_LEVELS_SHOWN = 20
_MEMBERS_IN_A_NOTEBOOK = 30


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
            [payouts_brief(payouts)],
            list(note_lines(payouts.notes)),
        ]
    )


def payouts_html(payouts: Payouts) -> str:
    first = islice(payouts.rewards.items(), _MEMBERS_IN_A_NOTEBOOK)
    rows = [[name(member), short_text(paid, 9)] for member, paid in first]
    cut = [f"These are the first {len(rows)}."] * (len(rows) < len(payouts.rewards))
    return table_html([["member", "reward"], *rows], [*cut, payouts_brief(payouts), *payouts.notes])


def table_html(rows: Sequence[Sequence[str]], closing: Iterable[str]) -> str:
    """Plain text throughout. The first row is the header."""
    lines = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for at, row in enumerate(rows)
        for tag in ["td" if at else "th"]
    )
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table>{table}</table>" + "".join(f"<p>{escape(text)}</p>" for text in closing)


def payouts_latex(payouts: Payouts) -> str:
    rows = [[latex.escaped(member), latex.number(paid)] for member, paid in payouts.rewards.items()]
    closing = latex.prose(map(latex.escaped, (payouts_brief(payouts), *payouts.notes)))
    return "\n".join([latex.tabular([["member", "reward"], *rows], "lr"), closing])


def payouts_brief(payouts: Payouts) -> str:
    share = share_text(payouts.total, payouts.stake, ", which is {} of their stake")
    members = counted(len(payouts.rewards), "member")
    return f"{payouts.plan} pays {short_text(payouts.total, 9)} to {members}{share}."


def alternatives_text(found: Alternatives) -> str:
    return paragraphs(
        [
            [_heading(found)],
            columns(_offer_rows(found)),
            wrapped(f"{_legend(found)} For the full check:"),
            [_check_line(each) for each in found.offers],
            list(note_lines(found.present.payouts.notes)),
        ]
    )


def alternatives_latex(found: Alternatives) -> str:
    rows = [list(map(latex.escaped, row)) for row in _offer_rows(found)]
    scaled = " ".join(f"{_with_params(each.payouts)}." for each in found.offers)
    closing = (_legend(found).replace("`", '"'), scaled, *found.present.payouts.notes)
    return "\n".join(
        [
            latex.prose([latex.escaped(_heading(found))]),
            latex.tabular(rows, r"p{0.2\linewidth}rrrl"),
            latex.prose(map(latex.escaped, closing)),
        ]
    )


def _heading(found: Alternatives) -> str:
    present = found.present.payouts.plan
    return f"These plans are meant to be sybil-proof, and pay about what {present} pays:"


def _legend(found: Alternatives) -> str:
    return (
        "`for recruiting` is how much less a plan would pay if nobody had referred anybody. "
        f"`moved` is what members lose between them against {found.present.payouts.plan}, and "
        "others gain. Each verdict is from a brief check on this tree, and is not a proof."
    )


def _offer_rows(found: Alternatives) -> list[list[str]]:
    header = ["plan", "pays", "for recruiting", "moved", "sybil-proof"]
    return [header, *map(_offer_row, (found.present, *found.offers))]


def _offer_row(offer: Offer) -> list[str]:
    paid = offer.payouts
    verdict = "(the present plan)" if offer.result is None else str(offer.result.verdict)
    amounts = (paid.total, offer.for_recruiting, offer.moved)
    # Four digits, but no zeros in place of the last digits of a whole number.
    figures = (short_text(each, min(max(4, scientific(each)[1] + 1), 12)) for each in amounts)
    return [paid.plan, *figures, verdict]


def _check_line(offer: Offer) -> str:
    command = None if offer.result is None else reproduce_command(offer.result)
    return f"  {command or _with_params(offer.payouts)}"


def _with_params(payouts: Payouts) -> str:
    params = (f"{key}={value_text(value)}" for key, value in payouts.params.items())
    return shlex.join([payouts.plan, *params])
