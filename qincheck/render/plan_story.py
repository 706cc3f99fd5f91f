"""A counterexample to a plan in words, with a drawing of the accounts."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from qincheck.numeric.approximate import sign
from qincheck.numeric.quantity import Quantity, distinct_texts, rounded, scientific, short_text
from qincheck.plans.results import Overspend, PlanAttack, Refutation, Row, Shortfall
from qincheck.render import latex
from qincheck.render.layout import counted, paragraphs, wrapped

_NAMES_SHOWN = 6
_SHORTEST_RUN = 4


def story_text(found: Refutation) -> str:
    return paragraphs(story_blocks(found))


def story_brief(found: Refutation) -> str:
    return summary(found)


def story_latex(found: Refutation) -> str:
    """A drawing does not survive typesetting, so the tree and the accounts are tables."""
    parts = []
    if found.tree:
        rows = [[name(who), name(above or ""), short_text(s)] for who, above, s in found.tree]
        parts.append(_tabular(["member", "referrer", "stake"], rows, "llr"))
    parts.append(latex.prose([latex.escaped(" ".join(sentences(found)))]))
    if isinstance(found, PlanAttack):
        labels = ["own", *(f"fake {at}" for at in range(1, found.fakes + 1))]
        top = "nobody" if found.referrer is None else "its referrer"
        rows = [
            [label, top if parent is None else labels[parent], short_text(stake), names(recruits)]
            for label, (parent, stake, recruits) in zip(labels, found.accounts, strict=True)
        ]
        header = ["account", "under", "stake", "recruits"]
        parts.append(_tabular(header, rows, r"llrp{0.4\linewidth}"))
    return "\n".join(parts)


def _tabular(header: list[str], rows: list[list[str]], align: str) -> str:
    return latex.tabular([header, *(list(map(latex.escaped, row)) for row in rows)], align)


def story_blocks(found: Refutation) -> list[list[str]]:
    told = [line for sentence in sentences(found) for line in wrapped(sentence)]
    tree = (
        ["In this tree:", *(f"  {line}" for line in tree_lines(found.tree))] if found.tree else []
    )
    return [tree, told, [f"  {line}" for line in drawing(found)]]


def sentences(found: Refutation) -> list[str]:
    if not isinstance(found, PlanAttack):
        return [summary(found)]
    honest, deviating = distinct_texts(found.honest, found.deviating)
    deeds = [f"opens {counted(found.fakes, 'fake account')}"] * bool(found.fakes)
    deeds += [f"buys {short_text(found.bought)} more stake"] * bool(found.bought)
    costs = [f"{short_text(found.fake_cost)} a fake"] * bool(found.fake_cost and found.fakes)
    costs += ["for the stake"] * bool(found.bought)
    story = [
        f"Member {name(found.member)} {' and '.join(deeds)}.",
        f"{'After paying ' + ' and '.join(costs) + ', it' if costs else 'It'} earns {deviating} "
        f"instead of {honest}, a gain of {short_text(found.gain)}"
        f"{share_text(found.gain, found.honest, ' ({})')}.",
    ]
    if found.break_even is None:
        return [*story, "It gains even without fakes, so no break-even cost deters it."]
    return [
        *story,
        f"The break-even cost of a fake is {text_above(found.break_even)}: "
        "at that cost none of the attacks tried for this member pays.",
    ]


def summary(found: Refutation) -> str:
    """The same in one line."""
    if isinstance(found, Overspend):
        total, allowed = distinct_texts(found.total, found.budget * found.stake)
        return (
            f"The rewards add up to {total}. A budget of {short_text(found.budget)} times "
            f"the stake of {short_text(found.stake)} allows {allowed}."
        )
    if isinstance(found, Shortfall):
        return _shortfall(found)
    honest, deviating = distinct_texts(found.honest, found.deviating)
    bought = f" and {short_text(found.bought)} more stake" if found.bought else ""
    return (
        f"Member {name(found.member)} earns {deviating} instead of {honest} "
        f"with {counted(found.fakes, 'fake')}{bought}."
    )


def drawing(found: Refutation) -> list[str]:
    if not isinstance(found, PlanAttack):
        return []
    labels = [
        f"[{'fake' if at else name(found.member)}] stake {short_text(account.stake)}"
        + (f", recruits {names(account.recruits)}" if account.recruits else "")
        for at, account in enumerate(found.accounts)
    ]
    top = "(no referrer)" if found.referrer is None else name(found.referrer)
    return [top, *_branches(labels, [account.parent for account in found.accounts])]


def tree_lines(rows: Sequence[Row]) -> list[str]:
    places = {row.member: place for place, row in enumerate(rows)}
    labels = [f"{name(row.member)} stake {short_text(row.stake)}" for row in rows]
    return list(_branches(labels, [places.get(row.referrer or "") for row in rows]))


def name(member: str) -> str:
    """An id as it can stand in a line of text."""
    return member if member.isprintable() else repr(member)


def names(members: Sequence[str]) -> str:
    more = len(members) - _NAMES_SHOWN
    shown = ", ".join(map(name, members[:_NAMES_SHOWN]))
    return f"{shown} and {more:,} more" if more > 0 else shown


def text_above(value: Quantity) -> str:
    """Rounded up: a fake that costs a hair less than the break-even still pays."""
    return _directed(value, math.ceil)


def text_below(value: Quantity) -> str:
    """Rounded down, so that a lower bound stays one."""
    return _directed(value, math.floor)


def _directed(value: Quantity, to_whole: Callable[[Fraction], int]) -> str:
    mantissa, exponent = scientific(value)
    number = mantissa * Fraction(10) ** exponent
    digits = max(6, exponent + 3) if exponent < 12 else 6  # Money keeps its cents.
    return short_text(rounded(number, digits, to_whole), digits) if number else short_text(value)


def share_text(part: Quantity, whole: Quantity, form: str = "{}") -> str:
    """As a percentage, if that says anything."""
    if sign(whole) != 1 or sign(part - 10**4 * whole) != -1:
        return ""
    return form.format(f"{short_text(100 * part / whole, 3)}%")


def _shortfall(found: Shortfall) -> str:
    member, added = name(found.member), short_text(found.added)
    before, after = distinct_texts(found.before, found.after)
    stays = sign(found.after - found.before) == 0
    outcome = f"stays at {before}" if stays else f"falls from {before} to {after}"
    if found.under is None:
        return f"Member {member} raises its stake by {added}, and its reward {outcome}."
    return (
        f"A newcomer with a stake of {added} joins under {name(found.under)}, "
        f"and the reward of member {member} {outcome}."
    )


def _branches(labels: Sequence[str], parents: Sequence[int | None]) -> Iterator[str]:
    """An indented outline, in which equal leaves and long runs of equal links are counted."""
    below: dict[int | None, list[int]] = defaultdict(list)
    for node, parent in enumerate(parents):
        below[parent].append(node)

    def outline(above: int | None, indent: str) -> Iterator[str]:
        runs = groupby(below[above], lambda node: node if below[node] else labels[node])
        groups = [list(run) for _, run in runs]
        for group in groups:
            node, length = group[0], 1
            while len(below[node]) == 1 and labels[below[node][0]] == labels[node]:
                node, length = below[node][0], length + 1
            if length < _SHORTEST_RUN:
                node, length = group[0], 1
            count = f"  (x {len(group)}, side by side)" if len(group) > 1 else ""
            count = f"  (x {length}, each under the last)" if length > 1 else count
            is_last = group is groups[-1]
            yield f"{indent}{'`' if is_last else '|'}- {labels[node]}{count}"
            yield from outline(node, indent + ("   " if is_last else "|  "))

    return outline(None, "")
