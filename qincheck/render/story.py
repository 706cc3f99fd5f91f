"""A counterexample in words, with a drawing of the path."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from qincheck.model.attack import Attack
from qincheck.model.result import Counterexample, Violation
from qincheck.numeric.quantity import (
    Quantity,
    distinct_texts,
    plain_text,
    rounded,
    scientific,
    short_text,
)
from qincheck.render.layout import counted, in_unit


def sentences(found: Counterexample | Violation, unit: str = "") -> list[str]:
    if isinstance(found, Violation):
        return [found.story]
    honest, deviating = _payoffs(found, unit)
    expected = "" if found.hops is not None else " in expectation"
    story = [
        f"{_who(found)} {_does(found)}.",
        f"It earns {deviating}{expected} instead of {honest}, "
        f"a gain of {_amount(found.gain, unit)}{_percentage(found.gain, found.honest)}.",
    ]
    if found.net_gain is not None and found.fakes:
        fakes = "the fake" if found.fakes == 1 else f"each of the {found.fakes:,} fakes"
        story.append(
            f"After paying {in_unit(plain_text(found.fake_cost), unit)} for {fakes}, "
            f"{_amount(found.net_gain, unit)} of that gain is left."
        )
    if found.break_even is not None:
        story.append(
            f"The break-even cost of a fake is {_amount(_not_below(found.break_even), unit)}: "
            "one that costs more deters every attack that uses fakes."
        )
    if not found.fakes:
        story.append("This attack needs no fakes, so no break-even cost deters it.")
    return story


def summary(found: Counterexample | Violation, unit: str = "") -> str:
    """The same in one line."""
    if isinstance(found, Violation):
        return found.story
    honest, deviating = _payoffs(found, unit)
    means = counted(found.fakes, "fake") + (" and withholding" if found.withholds else "")
    if found.net_gain is not None and found.fakes:
        means += f", a gain of {_amount(found.net_gain, unit)} after the cost"
    return f"{_who(found)} earns {deviating} instead of {honest} with {means}."


def attack_of(found: Counterexample) -> Attack:
    return found.attack or Attack.chain(found.level, found.fakes, holder=found.holder)


def drawing(found: Counterexample) -> list[str]:
    attack = attack_of(found)
    above = ["root", *_run("relay", found.level - 1)]
    if not _is_chain(attack):
        return [" -> ".join(above), *_tree(attack, 0, "")]
    below = "answer" if found.holder else "its recruits"
    if found.hops:
        below = f"answer {counted(found.hops, 'hop')} down"
    fakes = [f"[{name}]" for name in _run("fake", found.fakes)]
    withholding = " (withholds)" if found.withholds else ""
    return [
        f"honest  {' -> '.join([*above, '[agent]'])} : {below}",
        f"attack  {' -> '.join([*above, '[agent]', *fakes])} : {below}{withholding}",
    ]


def _payoffs(found: Counterexample, unit: str) -> list[str]:
    return [in_unit(text, unit) for text in distinct_texts(found.honest, found.deviating)]


def _amount(value: Quantity, unit: str) -> str:
    return in_unit(short_text(value), unit)


def _not_below(cost: Quantity) -> Quantity:
    """So that the figure that is printed can be given to --fake-cost."""
    figures, power = scientific(cost)
    if abs(power) > 1000:
        return cost
    scale = Fraction(10) ** power
    is_low = Fraction(short_text(cost)) < figures * scale
    return rounded(figures, 6, math.ceil) * scale if is_low else cost


def _who(found: Counterexample) -> str:
    who = f"A {'holder' if found.holder else 'relay'} at level {found.level}"
    if isinstance(children := attack_of(found).children, tuple):
        return f"{who} that sees it has {counted(len(children), 'child', 'children')}"
    if found.hops:
        return f"{who} that knows the answer lies {counted(found.hops, 'hop')} below it"
    return who


def _does(found: Counterexample) -> str:
    attack, fakes = attack_of(found), counted(found.fakes, "fake")
    if not _is_chain(attack):
        deeds = [f"arranges {fakes} as drawn"]
    elif found.holder:
        deeds = [f"inserts {fakes} and reports its answer from the last one"]
    else:
        deeds = [f"inserts {fakes} above its recruits"] if found.fakes else []
    if attack.withheld:
        deeds.append(f"withholds answers from hops {', '.join(map(str, sorted(attack.withheld)))}")
    if attack.picks_best:
        order = ", ".join(map(str, found.prefers[:8])) + (", ..." if found.prefers[8:] else "")
        preference = f" (by hops, it prefers {order})" if order else ""
        deeds.append(f"withholds every answer but the one worth most to it{preference}")
    return ", and ".join(deeds) or "behaves honestly"


def _is_chain(attack: Attack) -> bool:
    in_a_row = attack.parents == tuple(range(attack.fakes))
    return (
        in_a_row
        and {*attack.carriers, *attack.hosts} == {attack.fakes}
        and not (attack.holder and attack.hosts)
    )


def _tree(attack: Attack, identity: int, indent: str) -> Iterator[str]:
    marks = ["answer"] * (identity in attack.carriers)
    if identity in attack.hosts:
        count = counted(attack.hosts.count(identity), "real child", "real children")
        marks.append("its recruits" if isinstance(attack.children, int) else count)
    name = "[fake]" if identity else "[agent]"
    yield f"{indent}`- {name}{' : ' + ', '.join(marks) if marks else ''}"
    for fake, parent in enumerate(attack.parents, start=1):
        if parent == identity:
            yield from _tree(attack, fake, indent + "   ")


def _run(name: str, length: int) -> list[str]:
    return [name] * length if length <= 4 else [name, f"{length - 2} more", name]


def _percentage(gain: Quantity, honest: Quantity) -> str:
    (top, top_power), (bottom, bottom_power) = scientific(gain), scientific(honest)
    if not bottom or abs(top_power - bottom_power) > 4:
        return ""
    return f" ({short_text(100 * top / bottom * Fraction(10) ** (top_power - bottom_power), 3)}%)"
