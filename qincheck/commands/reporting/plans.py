"""The report on plans."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qincheck.commands.reporting import charts
from qincheck.commands.reporting.accounts import Picture, attack_picture, honest_picture
from qincheck.commands.reporting.page import Column, write_page
from qincheck.model.parameters import parameter_text, shared_out
from qincheck.numeric.quantity import distinct_texts, plain_text, short_text
from qincheck.plans.payouts import Payouts, rewards
from qincheck.plans.results import PlanAttack, PlanResult
from qincheck.plans.trees import TreeSource
from qincheck.plans.verdicts import audit, check
from qincheck.progress import track
from qincheck.registry.plans import PlanSource
from qincheck.render.layout import counted
from qincheck.render.plan_story import name, sentences, share_text, text_above, text_below
from qincheck.render.plan_tried import tried_text
from qincheck.render.reports import conclusion

_ROWS_SHOWN = 10
_QUESTIONS = {
    "sybil-proof": "Is it safe from members who open more accounts?",
    "sybil-proof-with-purchases": "Even if those accounts may buy more stake?",
    "pays-for-stake": "Does more stake always earn more?",
    "pays-for-recruits": "Does a newcomer in the team always earn a member more?",
    "within-budget": "Do the rewards stay within the budget?",
}


@dataclass(frozen=True, kw_only=True)
class _Column(Column[PlanResult]):
    pictures: Mapping[str, Picture]
    exposed: list[list[str]]
    tried: str


def report_plans(
    sources: Sequence[PlanSource],
    tree: TreeSource,
    output: Path,
    property: str | None,
    params: Mapping[str, object],
    keywords: Mapping[str, Any],
) -> tuple[list[PlanResult], str]:
    """The results that the page shows, and its conclusion."""
    own_params = shared_out([source.plan.parameters for source in sources], params)
    pairs = list(zip(sources, own_params, strict=True))
    audits = [
        audit(source, tree, params=own, **keywords)
        if property is None
        else (check(source, tree, property, params=own, **keywords),)
        for source, own in track(pairs, "plans")
    ]
    paid = [rewards(source, tree, params=own) for source, own in pairs]
    columns = list(map(_column, audits, paid, charts.COLOURS))
    terms = _terms(audits[0][0])
    sentence = conclusion([(each[0].plan, each[0]) for each in audits], f"on this tree{terms}")
    levels = [{row.level: row.paid for row in each.by_level} for each in paid]
    write_page(
        output,
        "plans.html",
        columns,
        [],
        conclusion=sentence,
        tree=f"The tree has {counted(len(tree.forest.ids), 'member')} on "
        f"{counted(len(levels[0]), 'level')}, with a stake of {short_text(paid[0].stake)} in all.",
        questions={result.property: _QUESTIONS[result.property] for result in audits[0]},
        by_level=_by_level(paid),
        level_chart=charts.line_chart(levels, "level", "paid"),
    )
    return [result for each in audits for result in each], sentence


def _terms(result: PlanResult) -> str:
    terms = result.terms
    text = "" if terms.member is None else f" for member {name(terms.member)}"
    return text + (f" when a fake costs {plain_text(terms.fake_cost)}" if terms.fake_cost else "")


def _column(results: Sequence[PlanResult], paid: Payouts, colour: str) -> _Column:
    attacks = [(r, r.counterexample) for r in results if isinstance(r.counterexample, PlanAttack)]
    attacked, found = attacks[0] if attacks else (None, None)
    first, pictures = results[0] if attacked is None else attacked, {}
    if found:
        honest, deviating = distinct_texts(found.honest, found.deviating)
        pictures[f"Honesty earns {honest}"] = honest_picture(found)
        pictures[f"The attack earns {deviating}"] = attack_picture(found)
    figures = {
        "Paid in total": short_text(paid.total)
        + share_text(paid.total, paid.stake, " ({} of stakes)")
    }
    if (sybil := results[0]).terms.about_fakes():
        figures["Members found to gain"] = f"{len(sybil.exposed):,}"
        cost = sybil.break_even
        figures["A fake must cost at least"] = text_above(cost.gain) if cost else "–"
    exposed = [
        [name(member), short_text(paid.rewards[member]), text_below(gain)]
        for member, gain in first.exposed[:_ROWS_SHOWN]
    ]
    return _Column(
        name=paid.plan,
        colour=colour,
        setting=", ".join(f"{key} {parameter_text(value)}" for key, value in paid.params.items()),
        results={result.property: result for result in results},
        figures=figures,
        attacked=attacked,
        story=lambda each: " ".join(sentences(each)),
        pictures=pictures,
        exposed=[["member", "is paid", "gains at least"], *exposed],
        tried=tried_text(first),
    )


def _by_level(paid: Sequence[Payouts]) -> list[list[str]]:
    """The deepest levels share the last row."""
    rows, depth = [["level", "members", *(each.plan for each in paid)]], len(paid[0].by_level)
    for start in range(min(depth, _ROWS_SHOWN)):
        stop = depth if start == _ROWS_SHOWN - 1 else start + 1
        parts = [each.by_level[start:stop] for each in paid]
        rows.append(
            [
                f"{start + 1} to {stop}" if stop > start + 1 else str(stop),
                f"{sum(row.members for row in parts[0]):,}",
                *(short_text(sum(row.paid for row in part)) for part in parts),
            ]
        )
    return rows
