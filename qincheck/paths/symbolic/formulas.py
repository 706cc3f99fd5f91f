"""Payoffs and costs as formulas, for a symbolic depth or a given one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy
from sympy import Function, Product, Sum

from qincheck.model.chances import Chances
from qincheck.model.offspring import Offspring
from qincheck.paths.earnings.game import Game
from qincheck.paths.earnings.paths import Paths
from qincheck.paths.symbolic.sums import closed_sum, tidy
from qincheck.paths.tracing.settings import Symbols
from qincheck.paths.tracing.terms import expression
from qincheck.proving.statements import Expr, Statement

h, i, j, k, m, s, L, M = sympy.symbols("h i j k m s L M", integer=True)
LETTERS = {"h", "i", "j", "k", "m", "s", "L", "M", "p", "cost"}
r, R, holder, relay, lam, phi, F, g = map(
    Function, ("r", "R", "holder", "relay", "lambda", "phi", "F", "g")
)
cost = sympy.Symbol("cost")


@dataclass(frozen=True)
class Formula:
    """left = right, as SymPy expressions."""

    left: Expr
    right: Expr
    where: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "right", expression(self.right))

    def __str__(self) -> str:
        equation = Statement(self.left, "==", self.right)
        return f"{equation}   [{self.where}]" if self.where else str(equation)


@dataclass(frozen=True)
class Rule:
    """r(i, s) in the symbols i and s: for the holder, at one hop, and beyond."""

    holder: Expr
    referral: Expr
    beyond: Expr

    def at(self, level: int, hops: int) -> Expr:
        piece = (self.holder, self.referral, self.beyond)[min(hops, 2)]
        return piece.subs({i: level, s: hops})

    def extra(self, hops: int, level: Expr) -> Expr:
        """How much more the holder or the referral gets than `beyond` would say."""
        special = (self.holder, self.referral)[hops]
        return tidy(special - self.beyond.subs(s, hops)).xreplace({i: sympy.sympify(level)})


class NamedChances(Chances):
    """λ and F by name, since written out they double in length with each level."""

    def _reach(self, depth: int) -> None:
        for level in range(len(self._first), depth + 1):
            self._first.append(lam(level))
            self._found.append(F(level))


def symbolic_chances(offspring: Offspring, p: Expr) -> Chances:
    return (NamedChances if offspring.degree > 1 else Chances)(offspring, 1 / p, Symbols())


def chance_definitions(offspring: Offspring, p: Expr, selection: str) -> Iterator[Formula]:
    if offspring.degree == 1:
        return
    silent = (1 - p) * phi(m - 1)
    generating = sum(expression(chance) * silent**size for size, chance in enumerate(offspring))
    yield Formula(phi(0), 1)
    yield Formula(phi(m), generating, "m >= 1")
    yield Formula(lam(0), p / (1 - p))
    yield Formula(lam(m), phi(m - 1) - phi(m), "m >= 1")
    if selection == "rw":
        yield Formula(F(m), 1 - phi(m), "m >= 0")


def at_a_depth(rows: list[list[Expr]], chances: Chances, selection: str) -> Iterator[Formula]:
    game, depth = Game(Paths(rows, expression), chances, selection), len(rows)
    neat = sympy.factor_terms if chances.branches else sympy.factor
    for level, row in enumerate(rows, start=1):
        yield from (Formula(r(level, hops), neat(reward)) for hops, reward in enumerate(row))
    for level in range(1, depth + 1):
        factor = game.contest.factor(level)
        for fakes in range(depth - level):
            name = relay(level, fakes) if fakes else R(level)
            yield Formula(name, neat(factor * game.relay(level, fakes)))
        for fakes in range(depth - level + 1):
            yield Formula(holder(level, fakes), neat(factor * game.holder(level, fakes)))
    yield Formula(cost, neat(game.expected_cost()))


def at_any_depth(rule: Rule, offspring: Offspring, p: Expr, selection: str) -> Iterator[Formula]:
    if rule.extra(0, i) == rule.extra(1, i) == 0:
        yield Formula(r(i, s), rule.beyond)
    else:
        yield Formula(r(i, 0), rule.holder)
        yield Formula(r(i, 1), rule.referral, "i <= h - 1")
        yield Formula(r(i, s), rule.beyond, "s >= 2")
    law, win = _contest(offspring, p, selection)
    if selection == "rw" and offspring.degree > 1:
        steps = Product(_walk_step(p), (m, M - s + 1, M))
        yield Formula(g(M, s), p * (1 - p) ** (s - 1) * steps, "1 <= s <= M")
    run = closed_sum(rule.beyond.xreplace({i: i + j, s: k + s - j}), j, 0, k)

    def relayed(fakes: Expr, collected: Expr) -> Expr:
        weight = law(h - i - fakes, s) * win(fakes + s)
        one_hop = weight.subs(s, 1) * rule.extra(1, i + fakes)
        return tidy(closed_sum(weight * collected, s, 1, h - i - fakes) + one_hop)

    honest = relayed(sympy.S.Zero, rule.beyond)
    yield Formula(R(i), honest, "1 <= i <= h - 1")
    if not honest.has(Sum):
        yield Formula(R(i), R(i + 1) + tidy(honest - honest.subs(i, i + 1)), "1 <= i <= h - 2")
    yield Formula(relay(i, k), relayed(k, run), "k >= 0, i + k <= h - 1")
    held = run.subs(s, 0) + rule.extra(1, i + k - 1) + rule.extra(0, i + k)
    yield Formula(holder(i, 0), win(0) * rule.holder)
    yield Formula(holder(i, k), win(k) * tidy(held), "k >= 1, i + k <= h")
    first = law(h, 1) * rule.holder.subs(i, 1)
    longer = closed_sum(law(h, L) * tidy(held.subs({i: 1, k: L - 1})), L, 2, h)
    yield Formula(cost, tidy(first + longer), "h >= 1")


def _contest(
    offspring: Offspring, p: Expr, selection: str
) -> tuple[Callable[[Expr, Expr], Expr], Callable[[Expr], Expr]]:
    """The law of a node's own best answer, and W at level i."""
    q, mean = 1 - p, expression(offspring.mean)
    if offspring.degree == 1:
        return lambda room, hops: p * mean**hops * q ** (hops - 1), lambda hops: sympy.S.One
    if selection == "sp":
        return lambda room, hops: lam(
            hops
        ), lambda hops: lam(i + hops) / lam(hops) / (mean * q) ** i
    return g, lambda hops: Product(_walk_step(p) / mean, (m, h - i + 1, h))


def _walk_step(p: Expr) -> Expr:
    return F(m) / (p + (1 - p) * F(m - 1))
