"""A trace, evaluated at numbers, is what Python itself computes there."""

import textwrap
from fractions import Fraction
from itertools import product

import pytest
import sympy

from qincheck import Mechanism, Setting
from qincheck.paths.symbolic.obligations import cases_of
from qincheck.paths.symbolic.scope import h, i, p, s, scope_of
from qincheck.paths.tracing.branches import Failure, NotSymbolic
from qincheck.paths.tracing.terms import with_powers
from qincheck.registry.sources import find_mechanism

HEADER = """\
import collections, enum, functools, itertools, logging, math, operator, random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction as F
from typing import NamedTuple
import contextlib, copy, csv, dataclasses, json, statistics, types
import numpy as np
import qincheck
from qincheck.numeric.powers import power
CALLS, SHARES, COUNTER = [], [8, 4, 2], itertools.count()
@functools.lru_cache(maxsize=4)
def halved(times): return F(1, 2) ** times
@functools.cache
def ratio(top, bottom): return top * bottom
@dataclass(frozen=True)
class Plan:
    base: F
    cap: int = 3
    @property
    def twice(self): return 2 * self.base
    def __call__(self, hops): return min(self.twice * hops, self.cap)
class Pair(NamedTuple):
    first: int
    second: int = 6
class Size(enum.Enum):
    SMALL = 1
    LARGE = 5
class Role(enum.IntEnum):
    HOLDER = 0
    REFERRER = 1
class Base:
    def __init__(self, x): super().__init__(); self.x = x
    def pay(self, hops): return self.x * hops
class Twice(Base):
    def __init__(self, x): super().__init__(x + 1)
    def pay(self, hops): return (lambda: self.y)() * super().pay(hops) + super(Twice, self).pay(1)
    @functools.cached_property
    def y(self): return 2 * self.x
WEIGHTS, VIEW = np.array([4, 2, 1]), types.MappingProxyType({1: 3})
class Sly:
    def __eq__(self, other): return type(other) is int
    def __radd__(self, other): return 0
PLAN, PAIR, SLY = Plan(F(1, 3)), Pair(1, 2), Sly()
LOG, TALLY = logging.getLogger('mine'), collections.defaultdict(int, {1: 4})
QUEUE = collections.deque([1, 2, 3], maxlen=3)
def mechanism(setting, x=F(1), n=1):
    kept, memo, total = [], {}, 0
    def reward(level: int, hops: F | None) -> Callable[[int], list[F]]:
"""
FIRST_LINE = HEADER.count("\n") + 1

FOLLOWED = [
    "return x ** hops * (-1) ** level + 0 ** hops",
    "return x ** (hops - level)",
    "return F(n) ** -hops + F(n, level) + pow(F(2, 3), hops) + power(2, -hops)",
    "return SHARES[hops - 2] + (1, 2)[-level]",
    "return SHARES[min(hops, 2):][0] + sum(SHARES[:min(level, 2)])",
    "return max(x, abs(level - 2 * hops), key=lambda v: -v) if 1 < level <= 3 or not hops else n",
    "return {0: x, 2: 5}.get(hops, 1) + {(1, 0): 3, (2, 0): 4}[level, hops]",
    "return (hops in {0, 2}) + (level not in range(2, 4)) + (x in [0, 1]) + (hops and x)",
    "return level % 2 + (hops - 3) // 2 + setting.depth * setting.p + len(setting.levels)",
    "try:\n    return SHARES[hops] / x\nexcept IndexError as e:\n    return 1\nfinally:\n    y = 2",
    "try:\n    try:\n        return 1 / (x - hops)\n    except KeyError:\n        raise\n"
    "except:\n    return 9",
    "if x > 1:\n    raise qincheck.OutOfScope(f'{x!r:>4} is big' if n else '%s' % x) from None\n"
    "return 1",
    "assert hops < 3, str(hops)\nreturn int(hops) + math.floor(level) + math.comb(4, 2)",
    "return sum(x * k for k in range(min(hops, 2)) if k != level) + [k * x for k in (1, 2)][1]",
    "a, *b, c = sorted([x, hops, 1, 2])\na, c = c, a\n"
    "return a - c + b[0] + {k: -k for k in (1,)}[1]",
    "def f(a, /, b=2, *c, d, e=5, **g):\n    return a + 2 * b + sum(c) + d * e + len(g)\n"
    "return f(x, d=hops) + f(*[1, 2, level], **{'d': 1}, z=0) + functools.partial(f, 1, d=x)(b=7)",
    "def steps():\n    k = 0\n    while k < 2:\n        k += 1\n        yield k * x\n"
    "return functools.reduce(operator.mul, steps(), 1) + list(itertools.accumulate(steps()))[-1]",
    "for k in (0, 1, 2):\n    if k == hops:\n        break\nelse:\n    k = -1\nreturn k",
    "match level, hops:\n    case 1, 0:\n        return 5\n    case _, (1 | 2):\n"
    "        return x\nreturn 0",
    "return halved(hops) + PLAN(hops) + Plan(x, cap=1)(level) + PAIR.second + ratio(x, level)",
    "from fractions import Fraction\n"
    "return 1 + (type(hops) is int) + isinstance(x, int | Fraction)",
    "own = [x]\nown += [hops]\nown.append(level)\nown[0] *= 2\ndel own[1]\n"
    "return sum(own) + (n is None)",
    "return min(hops, 1.5) == 1.5 and level < math.inf and +x or 0",
    "def inner():\n    yield x\n    return hops\ndef outer():\n    got = yield from inner()\n"
    "    yield from [2 * got, level]\nreturn sum(outer())",
    "a, b = Pair(x, second=hops)\nOwn = collections.namedtuple('Own', 'u v', defaults=[3])\n"
    "return a - b + Pair(level).second + PAIR[hops] + len(PAIR) + Own(x).u * Own(x).v",
    "size = Size.LARGE if hops else Size(1)\n"
    "return size.value + (size is Size.SMALL) + {each: len(each.name) for each in Size}[size]",
    "own, queue = collections.defaultdict(F), QUEUE.copy()\nown[1] += x\nqueue.append(x)\n"
    "return own[1] + own[2] + queue[hops] + TALLY[1] + TALLY.get(hops, 7)",
    "LOG.debug('%s', level)\nfirst = operator.itemgetter(hops)\n"
    "return first(list(itertools.chain.from_iterable([[x], [2]]))) + getattr(setting, 'depth')",
    "return Twice(x).pay(hops) + dataclasses.replace(PLAN, cap=level)(hops) + Role.REFERRER",
    "own = types.SimpleNamespace(a=copy.deepcopy([[x]]), b=collections.Counter([1, 1, 3]))\n"
    "return own.a[0][0] + own.b[hops] + dict.fromkeys((0, 1), 2).get(hops, Role(1).value)",
    "with contextlib.suppress(IndexError):\n    return SHARES[hops] / x\nreturn 7",
    "more = np.cumsum(WEIGHTS * 2)\nthird = statistics.mean([F(1), *json.loads('[0, 0]')])\n"
    "return WEIGHTS[1] * x + x / more[-1] + more.tolist()[hops] + int(sum(more)) * third",
    "return (9 >> hops) + (level << hops) + 50 // 3 ** hops + x // level + sum(divmod(x, F(2, 3)))",
    "return int(x / level) + 3 * math.floor(x * 3) + math.ceil(x / 4) + F(-2, 3) ** hops",
    "return VIEW.get(hops, 1) + types.MappingProxyType({0: x})[hops]",
    "return 1 if 3 * hops in setting.levels else 2",
    "class Own(Base):\n    k: int = hops\n    more = [k, x]\n    @property\n"
    "    def z(self): return self.more[1] * level\n    @staticmethod\n    def one(): return 1\n"
    "    def pay(self, at): return super().pay(at) + self.z + self.k + self.one()\n"
    "return Own(x).pay(2)",
    "return hasattr(level, 'expr') + 2 * hasattr(setting, 'depth') + 4 * hasattr(PLAN, 'cup') "
    "+ 8 * callable(x) + 16 * callable(PLAN) + 32 * callable(abs) + 64 * hasattr(x, 'numerator')",
    "match {'hops': hops, 'x': x}:\n    case {'level': _}:\n        return 9\n"
    "    case {'hops': 0, **rest}:\n        return rest['x']\nreturn 1",
    "return np.dot(np.cumprod([x, x, 2]), WEIGHTS) + (x * WEIGHTS - x).sum() + np.max([x, 1])",
]

REFUSED = {
    "return hash(hops)": "calls hash",
    "return len({hops})": "hashes a symbol",
    "return len(str(level))": "prints a symbol",
    "print(level)": "prints a symbol",
    "return 1 if f'{level}' == '37' else 2": "prints a symbol",
    "return 1 if level is hops else 2": "identity",
    "return 1 if isinstance(n, int) else 2": "tests the type",
    "return 1 if hasattr(n, 'bit_length') else 2": "tests the type",
    "return np.sum([level, 1])": "gives a library a symbol",
    "return statistics.mean(np.array([x]))": "gives a library a symbol",
    "return level.numerator": "numerator",
    "return 1 / level": "gives a float",
    "return 1 / (n + 1)": "gives a float",
    "return 2 ** -hops": "gives a float",
    "return 0.5 * x": "the float 0.5",
    "return x ** F(1, 2)": "may not be whole",
    "return math.sqrt(level)": "math.sqrt",
    "return round(x)": "rounds a symbol",
    "try: return level.bit_length()\nexcept BaseException: return 1": "bit_length",
    "try: return level + None\nexcept: return 1": "no int and no Fraction",
    "try: return len(level)\nexcept TypeError: return 1": "TypeError",
    "CALLS.append(1)": "state between calls",
    "kept.append(1)": "state between calls",
    "memo[0] = level": "state between calls",
    "nonlocal total; total += 1": "state between calls",
    "global SHARES; SHARES = []": "state between calls",
    "reward.calls = 1": "state between calls",
    "alias = kept; alias += [1]": "state between calls",
    "list(map(kept.append, [1]))": "state between calls",
    "return TALLY[0]": "state between calls",
    "QUEUE.rotate()": "state between calls",
    "Pair(kept).first.append(1)": "state between calls",
    "return getattr(level, 'expr', 1)": "uses .expr",
    "WEIGHTS[0] = 1": "state between calls",
    "view = WEIGHTS[:]; view += 1": "read-only",
    "return WEIGHTS[0] * level": "gives a library a symbol",
    "return np.random.rand()": "not followed",
    "return next(COUNTER)": "TypeError",
    "return random.random()": "calls random",
    "return ratio(2, 1) + ratio(F(2), 1)": "different types",
    "return 1 if hops == SLY else 2": "no int and no Fraction",
    "return [SLY].count(1)": "Sly",
    "return sum([1, SLY])": "TypeError",
    "return sum(range(hops))": "loops up to a symbol",
    "return sum(setting.levels)": "loops over the levels",
    "return setting.offspring.mean": "depends on the offspring",
    "return setting.first_answer(1)": "depends on the chances",
    "return eval('1')": "calls eval",
}


def compiled(body):
    source, names = (
        HEADER + textwrap.indent(body, " " * 8) + "\n    return reward",
        {"__name__": __name__},
    )
    exec(compile(source, "mine.py", "exec"), names)
    return names["mechanism"]


def traced(function):
    source = find_mechanism(Mechanism("mine", function))
    scope = scope_of(source, {"x": "-2..2", "n": "0..3"}, None, None)
    return scope, cases_of(scope)


@pytest.mark.parametrize("body", FOLLOWED)
def test_a_trace_is_what_python_computes(body):
    function = compiled(body)
    scope, cases = traced(function)
    for x, n, level, hops in product(map(Fraction, ("-1/2", 0, 2)), (0, 2), (1, 2, 3), (0, 1, 3)):
        point = {
            h: 7,
            p: Fraction(1, 5),
            i: level,
            s: hops,
            scope.symbols["x"]: x,
            scope.symbols["n"]: n,
        }
        point = {symbol: sympy.Rational(value) for symbol, value in point.items()}

        def at(term, point=point):
            return with_powers(term).xreplace(point)

        (case,) = (
            case
            for case in cases
            if all(sympy.Rel(at(c.left), at(c.right), c.relation) for c in case.conditions)
        )
        try:
            expected = function(Setting(rarity=5, depth=7), x, n)(level, hops)
        except Exception as error:
            expected = type(error)
        outcome = case.outcome
        assert (outcome.kind if isinstance(outcome, Failure) else at(outcome)) == expected


@pytest.mark.parametrize(("body", "words"), REFUSED.items())
def test_what_cannot_be_followed_is_refused_with_its_line(body, words):
    with pytest.raises(NotSymbolic) as refusal:
        traced(compiled(body))
    assert words in str(refusal.value)
    assert refusal.value.place == f"line {FIRST_LINE} of mine.py"


def test_a_file_is_read_as_python_reads_it(tmp_path):
    (tmp_path / "tiers.csv").write_bytes(b"tier,pay\r\n0,1/2\r\n")
    function = compiled(
        f"with open({str(tmp_path / 'tiers.csv')!r}, newline='') as file:\n"
        "    return sum(F(row['pay']) for row in csv.DictReader(file))"
    )
    assert [case.outcome for case in traced(function)[1]] == [sympy.Rational(1, 2)]


def test_a_class_cannot_hide_state():
    def mechanism(setting, x=Fraction(1), n=1):
        seen = []

        class Rule:
            def __call__(self, level, hops):
                seen.append(level)
                return len(seen)

        return Rule()

    with pytest.raises(NotSymbolic, match="state between calls"):
        traced(mechanism)


def test_an_iterator_is_state():
    def mechanism(setting, x=Fraction(1), n=1):
        prizes = iter([3, 2, 1])
        return lambda level, hops: next(prizes, 0)

    with pytest.raises(NotSymbolic, match="in an iterator"):
        traced(mechanism)


def test_a_cache_that_may_be_out_of_date_is_not_stepped_around():
    from functools import cache

    def mechanism(setting, x=Fraction(1), n=1):
        prize = 100
        paid = cache(lambda level: prize)
        paid(37)
        prize = 1
        return lambda level, hops: paid(level)

    with pytest.raises(NotSymbolic, match="state between calls"):
        traced(mechanism)
