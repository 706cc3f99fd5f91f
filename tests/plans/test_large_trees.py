import random
from fractions import Fraction as F

import pytest

import qincheck
from qincheck.plans import survey
from qincheck.plans.payouts import rewards
from qincheck.plans.terms import OutOfTime
from qincheck.plans.verdicts import check
from qincheck.registry.plugins import installed


def chain(length, stake=1):
    return [(n, n - 1 if n else None, stake) for n in range(length)]


def crowd(size):
    draw = random.Random(size)
    return [(n, draw.randrange(n) if n else None, draw.randrange(1, 50)) for n in range(size)]


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    """So that a tree of hundreds goes the way of one of a hundred thousand."""
    monkeypatch.setattr(survey, "_THOROUGH_WORK", 10_000)
    monkeypatch.setattr(survey, "_QUICK_WORK", 10_000)
    monkeypatch.setattr(survey, "_PILOT", survey.Effort(0, 4_000))
    monkeypatch.setattr(survey, "_SUSPECT", survey.Effort(0, 4_000))
    monkeypatch.setattr("qincheck.plans.sybil.FULL", survey.Effort(0, 10_000))


@pytest.mark.parametrize("name", installed().plans().entries)
def test_no_built_in_plan_recurses(name):
    paid = rewards(name, chain(3000))
    assert len(paid.rewards) == len(paid.by_level) == 3000
    if name == "geometric":  # Half of 2 - 2**-2999, which is too long a fraction to carry.
        assert isinstance(paid.rewards["0"], qincheck.Approximate)
        assert float(paid.rewards["0"]) == pytest.approx(1)


def test_the_top_of_a_long_chain():
    found = check("unilevel", chain(100_000), member="0", max_fakes=3, unit=1).counterexample
    # Its own stake and the three below it come within three hops of the four accounts.
    assert (found.honest, found.deviating) == (F(35, 100), F(35 + 35 + 15 + 5, 100))


def test_a_huge_stake_takes_no_huge_power():
    paid = rewards("tdrm", [("a", None, 10**9)]).rewards["a"]
    assert float(paid) == pytest.approx(10**9 / 4 + (2 * 10**9 - 2) / 5)


def test_a_plan_that_recurses_gets_a_clear_line():
    def depth(member):
        return 1 + max(map(depth, member.recruits), default=0)

    with pytest.raises(qincheck.InputError, match=r"recurses deeper .* use tree\.fold"):
        rewards(lambda tree: depth, chain(5000))


def test_everyone_is_screened():
    rows = crowd(400)
    result = check("unilevel", rows, max_fakes=3)
    below = {n: [k for k, above, _ in rows if above == n] for n, _, _ in rows}
    expected = {}
    for n, _, stake in rows:
        first = sum(rows[k][2] for k in below[n])
        second = sum(rows[j][2] for k in below[n] for j in below[k])
        expected[str(n)] = F(35 * stake + 15 * first + 5 * second, 100)
    assert dict(result.exposed) == expected
    assert result.counterexample.gain == max(expected.values())
    assert (result.tried.screened, result.tried.estimated) == (400, 0)


def test_one_ordinary_member_with_a_gain_is_found():
    rows = [(n, None, 20 + n % 50) for n in range(500)]
    rows[317] = (317, None, F(61, 2))

    def plan(tree):
        return lambda m: m.stake + (m.stake == F(61, 4))

    assert check(plan, rows, max_fakes=3).exposed == (("317", 2),)


def test_a_plan_that_adds_up_the_whole_tree_says_whom_it_only_ranked():
    def pool(tree):
        points = sum(min(each.stake, 10) for each in tree.members)
        return lambda m: 1000 * min(m.stake, 10) / points

    rows = [(n, None, 10) for n in range(299)] + [("whale", None, 20)]
    result = check(pool, rows, max_fakes=1)
    assert result.exposed[0] == ("whale", F(20_000, 3010) - F(10_000, 3000))
    assert result.tried.screened + result.tried.estimated == 300 > result.tried.screened
    assert "only ranked" in " ".join(str(result).split())


def test_members_out_of_reach_are_counted():
    def table(tree):
        paid = {each: each.stake for each in tree.members}
        return paid.__getitem__

    result = check(table, crowd(300), max_fakes=1)
    assert result.verdict == "not-refuted"
    assert f"Not reached: {300 - result.tried.screened} members" in " ".join(str(result).split())


@pytest.mark.parametrize("name", ["sybil-proof", "pays-for-stake", "pays-for-recruits"])
def test_a_time_limit_that_cuts_the_work_short_is_undecided(name):
    result = check("cdrm", crowd(100), name, time_limit=0)
    assert (result.verdict, result.tried.stopped, bool(result)) == ("undecided", True, False)


def test_an_interrupt_is_not_taken_for_a_crash():
    def plan(tree):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check(plan, crowd(50))


def test_the_break_even_covers_the_quick_looks_when_time_runs_out(monkeypatch):
    """The rich gain most, 40 with three fakes, but the one with 7 gains most for a fake."""

    def plan(tree):
        return lambda m: 10 * (m.stake == 25) + 13 * (m.stake == F(7, 2))

    screen = survey.Survey._screen

    def screen_and_stop(*arguments):
        screen(*arguments)
        raise OutOfTime

    monkeypatch.setattr(survey.Survey, "_screen", screen_and_stop)
    monkeypatch.setattr(survey, "_THOROUGH_WORK", 10**6)
    rows = [(n, None, 100 if n < 30 else 1) for n in range(60)]
    rows[45] = (45, None, 7)
    result = check(plan, rows, max_fakes=3)
    assert (result.counterexample.gain, result.break_even) == (40, ("45", 26))
