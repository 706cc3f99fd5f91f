"""Direct referral on a chain, derived from the condition that one fake must not pay."""

from collections.abc import Iterator
from typing import Any

from sympy import Eq, Function, Symbol, solve

from qincheck.proofs import Formula, algebra, closed_sum, tidy
from qincheck_mechanisms.proofs.chances import CHANCE, L, P, h, i, k, m, p, q, s

r, R, relay, holder = map(Function, ("r", "R", "relay", "holder"))


def derive_chain(last_referral: int) -> Iterator[Formula]:
    """Everything follows from unknown r(i,1) and r(i,0), 1 beyond one hop, and r(h-1,1)."""

    def relayed(fakes: Any) -> Any:
        """With the answer one hop down, the last identity is its referral; all others get 1."""
        beyond = closed_sum(p * q ** (s - 1), s, 2, h - i - fakes)
        return p * (fakes + r(i + fakes, 1)) + (fakes + 1) * beyond

    yield Formula(r(i, s), 1, "s >= 2")
    yield Formula(R(i), relayed(0), "an honest relay, with r(i,1) unknown")
    yield Formula(relay(i, 1), relayed(1), "a relay with one fake")
    referral_step = _solved(relayed(0), relayed(1), r(i, 1), r(i + 1, 1))
    yield Formula(r(i, 1), r(i + 1, 1) + referral_step, "1 <= i <= h - 2, from R_i = relay(i,1)")
    yield Formula(r(h - 1, 1), last_referral, "the boundary")
    referral = _unrolled(referral_step, h - 1, last_referral)
    yield Formula(r(i, 1), referral, "1 <= i <= h - 1")

    def known(expression: Any) -> Any:
        return tidy(expression.replace(r, lambda level, _: referral.xreplace({i: level})))

    holder_step = _solved(r(i, 0), r(i, 1) + r(i + 1, 0), r(i, 0), r(i + 1, 0))
    yield Formula(r(i, 0), r(i + 1, 0) + holder_step, "1 <= i <= h - 1, from a holder's one fake")
    prize = _unrolled(known(holder_step), h, 1)
    yield Formula(r(i, 0), prize, "1 <= i <= h")
    honest = known(relayed(0))
    found = closed_sum(p * q ** (s - 1), s, 1, m)
    yield Formula(P(m), found, "the chance of an answer among m nodes")
    yield Formula(R(i), honest, "1 <= i <= h - 1")
    step = tidy(honest - honest.xreplace({i: i + 1}))
    is_a_chance = tidy(step - found.xreplace({m: h - i - 1})) == 0
    yield Formula(R(i), R(i + 1) + (P(h - i - 1) if is_a_chance else step), "1 <= i <= h - 2")
    yield Formula(relay(i, k), known(relayed(k)), "k >= 0, i + k <= h - 1")
    yield Formula(holder(i, 0), prize, "1 <= i <= h")
    held = tidy(k - 1 + referral.xreplace({i: i + k - 1}) + prize.xreplace({i: i + k}))
    yield Formula(holder(i, k), held, "k >= 1, i + k <= h")
    longer = closed_sum(p * q ** (L - 1) * held.subs({i: 1, k: L - 1}), L, 2, h)
    yield Formula(Symbol("cost"), tidy(p * prize.subs(i, 1) + longer), "h >= 1")


def _solved(honest: Any, one_fake: Any, unknown: Any, next_level: Any) -> Any:
    """By how much the unknown must exceed the next level's for the fake to tie."""
    (value,) = solve(Eq(honest, one_fake), unknown, simplify=False)
    return tidy(value - next_level)


def _unrolled(step: Any, boundary: Any, value: int) -> Any:
    """Solve x_i = x_{i+1} + step by summing from the boundary, and substitute back."""
    closed = tidy(value + closed_sum(step.xreplace({i: s}), s, i, boundary - 1))
    algebra(Eq(closed, closed.xreplace({i: i + 1}) + step), CHANCE)
    algebra(Eq(closed.xreplace({i: boundary}), value), CHANCE)
    return closed
