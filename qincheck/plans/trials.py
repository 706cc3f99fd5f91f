"""What a search of a plan draws, and which of two failures is the simpler."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from hypothesis import strategies as st

from qincheck.errors import unknown
from qincheck.model.parameters import REQUIRED
from qincheck.model.plan import Plan
from qincheck.model.plan_layout import Layout
from qincheck.model.tree import Split
from qincheck.numeric.ranges import is_range, parse_range
from qincheck.plans.results import Row
from qincheck.plans.strategies import splits, trees
from qincheck.plans.terms import Terms
from qincheck.plans.trees import find_tree
from qincheck.searching.draws import parameter_values


class Trial(NamedTuple):
    rows: tuple[Row, ...]
    params: tuple[tuple[str, Any], ...]
    member: str
    split: Split | None


def trials(plan: Plan, given: Mapping[str, object], terms: Terms) -> st.SearchStrategy[Trial]:
    for name in given.keys() - plan.parameters.keys():
        raise unknown(f"{plan.name} parameter", name, plan.parameters)
    spans = {name: span for name, span in plan.spans.items() if name not in given}
    spans |= {n: parse_range(v, f"parameter {n}") for n, v in given.items() if is_range(v)}
    pinned = plan.bind({**given, **{name: span.low for name, span in spans.items()}})
    drawn = {name: parameter_values(plan.parameters[name], span) for name, span in spans.items()}
    needed = {name for name in drawn if name in given or plan.parameters[name] is REQUIRED}

    @st.composite
    def trial(draw: st.DrawFn) -> Trial:
        rows = tuple(row._replace(stake=_allowed(row.stake, terms)) for row in draw(trees()))
        is_varied = draw(st.booleans())  # The plan as it stands deserves half of the draws.
        values = pinned | {
            name: draw(strategy) if is_varied or name in needed else plan.parameters[name]
            for name, strategy in drawn.items()
        }
        params = tuple((n, v) for n, v in values.items() if n in given or v != plan.parameters[n])
        # The first members have the teams, and most faults need one.
        place = draw(st.integers(0, len(rows) - 1)) // draw(st.sampled_from((100, 4, 1)))
        layout = Layout(find_tree(rows).forest)
        split = draw(splits(layout, layout.seats[place], terms)) if terms.about_fakes() else None
        return Trial(rows, params, rows[place].member, split)

    return trial()


def _allowed(stake: Fraction, terms: Terms) -> Fraction:
    return terms.up(stake if stake >= terms.min_stake else terms.min_stake * (1 + stake))


def simpler(trial: Trial, plan: Plan, given: Mapping[str, object], terms: Terms) -> Iterator[Trial]:
    rows = trial.rows
    for gone in reversed(rows):
        if gone.member != trial.member:
            lifted = (
                r._replace(referrer=gone.referrer) if r.referrer == gone.member else r for r in rows
            )
            kept = tuple(row for row in lifted if row.member != gone.member)
            yield trial._replace(
                rows=kept, split=None if gone.referrer == trial.member else trial.split
            )
    for name, value in trial.params:
        if name not in given:
            yield trial._replace(params=tuple(pair for pair in trial.params if pair[0] != name))
        if name not in given or is_range(given[name]):
            span = parse_range(given[name], name) if name in given else plan.spans[name]
            rounder = (Fraction(value).limit_denominator(bottom) for bottom in (1, 2, 4, 10))
            for plainer in (*rounder, Fraction(value // 2), Fraction(value - 1)):
                if plainer != value and plainer in span:
                    yield trial._replace(
                        params=tuple((dict(trial.params) | {name: plainer}).items())
                    )
    for place, row in enumerate(rows):
        halves = row.stake.limit_denominator(2)
        smaller = (
            1,
            2,
            Fraction(1, 2),
            halves,
            row.stake // 10,
            row.stake // 2,
            row.stake * 9 // 10,
        )
        for stake in dict.fromkeys(_allowed(Fraction(each), terms) for each in smaller):
            if 0 < stake != row.stake:
                changed = (*rows[:place], row._replace(stake=stake), *rows[place + 1 :])
                yield trial._replace(rows=changed)


def bulk(trial: Trial) -> tuple[int, ...]:
    """Fewer members come first, then fewer fakes, default parameters, and plain numbers."""
    values = (value for _, value in trial.params if isinstance(value, Fraction | int))
    stakes = (stake for _, _, stake in trial.rows)
    fakes = trial.split.fakes if trial.split else 0
    return len(trial.rows), fakes, len(trial.params), _oddness(values), _oddness(stakes)


def _oddness(numbers: Iterable[Fraction | int]) -> int:
    """1 is the plainest number, and then come those with the smallest parts."""
    return sum(abs(each.numerator - 1) + each.denominator for each in numbers)
