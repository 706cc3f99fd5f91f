"""What a check or a search of a plan tried, and what it did not."""

from __future__ import annotations

from qincheck.numeric.quantity import short_text
from qincheck.plans.results import Coverage, Drawn, PlanResult, Tried
from qincheck.plans.terms import Terms
from qincheck.render.layout import counted

_USUAL = "the usual shapes and stakes, and changes to the best, within a fixed amount of work"


def tried_text(result: PlanResult) -> str:
    """Empty for a verdict on the total, where there is nothing to try."""
    terms, tried = result.terms, result.tried
    if result.search is not None:
        return _searched(result.search, terms)
    if tried is None:
        return ""
    parts = _attacks(tried, terms) if terms.about_fakes() else _raises(tried, terms)
    if tried.screened + tried.estimated < tried.members and (
        terms.about_fakes() or result.counterexample is None
    ):
        left = counted(tried.members - tried.screened - tried.estimated, "member")
        parts.append(f"Not reached: {left}" + ("." if terms.member else "; try one with --member."))
    if tried.stopped:
        parts.append("The time limit ended the work early.")
    if terms.about_fakes():
        purchases = "" if terms.purchases() else ", buying more stake"
        parts.append(f"Not tried: more fakes{purchases}, and members acting together.")
    return " ".join(parts)


def _attacks(tried: Tried, terms: Terms) -> list[str]:
    is_all = tried.complete == tried.members
    limits = [f"up to {counted(terms.max_fakes if is_all else tried.most_fakes, 'fake')}"]
    if terms.unit:
        limits.append(f"stake in units of {short_text(terms.unit)}")
    if terms.min_stake:
        limits.append(f"at least {short_text(terms.min_stake)} in each account")
    if tried.most_bought is not None:
        limits.append(f"purchases of up to {short_text(tried.most_bought)}")
    count = f"{counted(tried.changes, 'attack')} with {', '.join(limits)}"
    if is_all:
        whom = "" if terms.member else f", for each of {counted(tried.members, 'member')}"
        return [f"Tried all {count}{whom}."]
    if terms.member:
        return [f"Tried {count}{_listed(tried.coverage)}."]
    parts = [f"Tried {count}."]
    if tried.screened > tried.examined:
        fewer = f"; for some, with no more than {counted(tried.screen_fakes, 'fake')}"
        parts.append(
            f"{counted(tried.screened, 'member')} got a quick look, "
            f"at a few attacks{fewer * (tried.screen_fakes < tried.most_fakes)}."
        )
    if tried.estimated:
        parts.append(
            f"The plan reads the whole tree, so {tried.estimated:,} more were only ranked, "
            "with its totals held still."
        )
    if tried.examined:
        every = f"every attack for {tried.complete:,}, and otherwise " if tried.complete else ""
        parts.append(f"{counted(tried.examined, 'member')} got a hard look: {every}{_USUAL}.")
    return parts


def _listed(coverage: Coverage | None) -> str:
    if coverage is None:
        return ""
    if not coverage.fakes:
        return f": {_USUAL}"
    grid = f" and the stake in {coverage.parts} equal parts" if coverage.parts else ""
    return f": every arrangement of up to {counted(coverage.fakes, 'fake')}{grid}, then {_USUAL}"


def _raises(tried: Tried, terms: Terms) -> list[str]:
    kind = "raise" if terms.property == "pays-for-stake" else "newcomer"
    return [f"Tried {counted(tried.changes, kind)} for {counted(tried.screened, 'member')}."]


def _searched(drawn: Drawn, terms: Terms) -> str:
    text = f"Tried {counted(drawn.trees, 'tree')} of up to {counted(drawn.largest, 'member')}"
    if terms.about_fakes():
        text += f", and {counted(drawn.changes, 'attack')} on them"
    if drawn.undecided:
        text += f"; {drawn.undecided:,} could not be settled"
    if drawn.skipped:
        text += f"; skipped {drawn.skipped:,} for which the plan is not defined"
    return f"{text} (seed {drawn.seed})." + " The time limit ended the search." * drawn.stopped
