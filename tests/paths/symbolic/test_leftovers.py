"""State that earlier calls of a rule have left."""

from fractions import Fraction

import pytest

import qincheck
from qincheck import Setting


@pytest.mark.parametrize(
    ("is_first", "store", "kept"),
    [
        ("not D", "D[0] = x", "D[0]"),
        ("not L", "alias = L; alias.append(x)", "L[0]"),
        ("not L", "alias = L; alias += [x]", "L[0]"),
        ("not D", "LOADERS['a'](x)", "D[0]"),
        ("not D", "remember(x)", "D[0]"),
        ("not D", "BOX.put(x)", "D[0]"),
        ("G is None", "G = x", "G"),
        ("Box.x is None", "Box.x = x", "Box.x"),
        ("cell is None", "cell = x", "cell"),
    ],
)
def test_what_an_earlier_call_left_is_not_taken_for_a_constant(is_first, store, kept):
    names = {"__name__": "mine"}
    source = f"""
D, L, G = {{}}, [], None
def remember(x): D[0] = x
class Box:
    x = None
    def put(self, x): remember(x)
BOX, LOADERS = Box(), dict(a=remember)
def make(cell=None):
    def rule(setting, x=0):
        global G; nonlocal cell
        if {is_first}:
            {store}
        return lambda level, hops: {kept}
    return rule
"""
    exec(source, names)
    rule = names["make"]()
    assert qincheck.check(rule, Setting("chain", 10, 3))  # A first call at x = 1 is refuted.
    assert "state between calls" in qincheck.prove(rule, params={"x": "0..1"})[0].steps[-1]
    with pytest.raises(qincheck.InputError, match="state between calls"):
        qincheck.region(rule, Setting("chain", 10, 3), "x")


def test_state_that_another_rule_left_counts_too():
    seen, kept = set(), {}

    def first(setting):
        seen.add(setting.depth)
        if setting.depth == 3:
            kept[0] = 0
        return lambda level, hops: 0

    def second(setting, x=0):
        if not kept:
            kept[0] = x
        return lambda level, hops: kept[0]

    assert all(qincheck.check(first, Setting("chain", 10, depth)) for depth in (2, 3))
    assert qincheck.prove(second, params={"x": "0..1"})[0].status == "unknown"


def test_a_write_to_the_rules_own_object_is_no_state():
    class Rule:
        def __init__(self, cap=None):
            if cap is None:
                self.top = 100
            else:
                self.top = cap

        def __call__(self, level, hops):
            return self.top * Fraction(1, 2) ** (level + hops)

    def rule(setting):
        return Rule()

    assert qincheck.check(rule, Setting("chain", 10, 3))
    assert qincheck.prove(rule)[0].status == "proved"


def test_a_rule_that_cannot_be_watched_is_checked_but_not_proved():
    class Proxy:
        @property
        def __dict__(self):
            raise RuntimeError("not ready")

    proxies = [Proxy()]

    def rule(setting):
        return lambda level, hops: len(proxies) * (hops == 0)

    assert qincheck.check(rule, Setting("chain", 10, 3))
    assert qincheck.prove(rule)[0].status == "unknown"
