"""What a search of a plan draws, and which of two failures is the simpler."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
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

_HALF = Fraction(1, 2)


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


def simplifiers(
    plan: Plan, given: Mapping[str, object], terms: Terms
) -> list[Callable[[Trial], Iterator[Trial]]]:
    """Ways to make a trial simpler. A step that spoils the attack leaves `split` empty."""
    return [
        _with_fewer_members,
        partial(_smaller_but_stronger, terms=terms),
        partial(_with_plainer_params, plan=plan, given=given),
        partial(_with_plainer_stakes, terms=terms),
    ]


def _with_fewer_members(trial: Trial) -> Iterator[Trial]:
    return (_without(trial, row) for row in trial.rows[::-1] if row.member != trial.member)


def _without(trial: Trial, gone: Row) -> Trial:
    kept = tuple(
        row._replace(referrer=gone.referrer) if row.referrer == gone.member else row
        for row in trial.rows
        if row is not gone
    )
    return trial._replace(rows=kept, split=None if gone.referrer == trial.member else trial.split)


def _with_plainer_params(trial: Trial, plan: Plan, given: Mapping[str, object]) -> Iterator[Trial]:
    params = dict(trial.params)
    for name, value in trial.params:
        if name not in given and plan.parameters[name] is not REQUIRED:
            yield trial._replace(params=tuple(pair for pair in trial.params if pair[0] != name))
        if name not in given or is_range(given[name]):
            span = parse_range(given[name], name) if name in given else plan.spans[name]
            rounder = (Fraction(value).limit_denominator(bottom) for bottom in (1, 2, 4, 10))
            for plainer in (*rounder, Fraction(value // 2), Fraction(value - 1)):
                if plainer != value and plainer in span:
                    yield trial._replace(params=tuple((params | {name: plainer}).items()))


def _with_plainer_stakes(trial: Trial, terms: Terms) -> Iterator[Trial]:
    rows = trial.rows
    for place, row in enumerate(rows):
        old = row.stake
        smaller = (1, 2, _HALF, old.limit_denominator(2), old // 10, old // 2, old * 9 // 10)
        for stake in dict.fromkeys(_allowed(Fraction(each), terms) for each in smaller):
            if stake > 0 and _oddness([stake]) < _oddness([old]):
                changed = (*rows[:place], row._replace(stake=stake), *rows[place + 1 :])
                split = None if row.member == trial.member else trial.split
                yield trial._replace(rows=changed, split=split)


def _smaller_but_stronger(trial: Trial, terms: Terms) -> Iterator[Trial]:
    """Without the last member, where other stakes make up for it. No single step gets there."""
    others = [row for row in trial.rows if row.member != trial.member]
    if len(others) < 2:
        return
    less = _without(trial, others[-1])
    own = next(row.stake for row in less.rows if row.member == trial.member)
    for stake in dict.fromkeys((own, _HALF, Fraction(9, 10), 10 * own)):
        stakes = {trial.member: _allowed(stake, terms)}
        rows = (row._replace(stake=stakes.get(row.member, 10 * row.stake)) for row in less.rows)
        yield less._replace(rows=tuple(rows), split=None)


def bulk(trial: Trial) -> tuple[int, ...]:
    """Fewer members come first, then fewer fakes, default parameters, and plain numbers."""
    values = (value for _, value in trial.params if isinstance(value, Fraction | int))
    stakes = (stake for _, _, stake in trial.rows)
    fakes = trial.split.fakes if trial.split else 0
    return len(trial.rows), fakes, len(trial.params), _oddness(values), _oddness(stakes)


def _oddness(numbers: Iterable[Fraction | int]) -> int:
    """1 is the plainest number, and then come those with the smallest parts."""
    return sum(abs(each.numerator - 1) + each.denominator for each in numbers)
