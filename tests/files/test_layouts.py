"""Counts, tiers and trees in the layouts that people bring."""

import os
import threading
import tracemalloc
from fractions import Fraction as F

import pytest

from qincheck import InputError, read_offspring
from qincheck.files.forests import read_forest
from qincheck.files.offspring import offspring_in
from qincheck.files.reading import all_heeded, parse_reading, read_and_narrow
from qincheck.files.rewards import read_rewards
from qincheck.files.text import read_bytes


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("children\n0\n2\n1\n2\n", None),
        ("user,joined,Referral Count\na,x,0\nb,x,2\nc,x,1\nd,x,2\n", None),
        ("Recruits\nchildren,frequency\n0,1\n1,1\n2,2\n", None),
        ("children count\n0 25\n1 25\n2 50\n", None),
        ("0.0e+00 2.5e+01\n1.0e+00 2.5e+01\n2.0e+00 5.0e+01\n", "children=1,count=2"),
        ("# k\tn\n0\t1\n1\t1\n2\t2\n", "children=1,count=2"),
        ("k,households\n0,1\n1,1\n2,2\n", "children=1,count=2"),
        ("children,n\n0,7\n2,8\n1,9\n2,7\n", "count=none"),
        ("[0, 2, 1, 2]", "children=1"),
    ],
)
def test_counts(saved, content, columns):
    assert read_offspring(saved(content), columns=columns) == (F(1, 4), F(1, 4), F(1, 2))


@pytest.mark.parametrize(
    ("content", "columns", "words"),
    [
        ("children,households\n0,5\n1,3\n", None, "if each row is one member"),
        ("children\n0\n1\n2\n", None, "if each row is one member"),
        ("0 5\n1 3\n", "children=1", "if each row is one member"),
        ("id,age,children\n1,40,2\n2,30,0\n", None, "if each row is one member"),
        ("0 5\n1 3\n", None, "--columns children=A,count=B"),
        ("user,recruits\na,1\nb,\n", None, "line 3: the children is empty"),
        ("a,1\nb,\nc,0\n", "children=2", "line 2: the children is empty"),
        ("user,recruits\na,1\na,0\n", None, "'a' is listed twice"),
        ("user,recruits\na,1\nb,0\nTotal,1\n", None, "totals"),
        ("children,count\n100001,1\n", None, "from 0 to 100000"),
    ],
)
def test_doubtful_counts(saved, content, columns, words):
    with pytest.raises(InputError, match=words):
        read_offspring(saved(content), columns=columns)


def test_what_counts_leave_out_is_noted(saved):
    note = read_offspring(saved("recruits\n1\n\n2\n")).note
    assert "such as row 3, were not counted" in note
    assert "everyone has recruits" in note


@pytest.mark.parametrize(
    ("content", "columns", "unit"),
    [
        ("Level,Commission\nL1,20%\nL2,10%\n", None, "%"),
        ("Level    Commission (%)\nLevel 1  20\nLevel 2  10\n", None, "%"),
        ("generation,bonus_usd\n2nd,10\n1st,20\n", None, "USD"),
        ("| Tier | Payout |\n|--|--|\n| 1 (direct) | €20 |\n| 2 | **€10** |\n", None, "€"),
        ("Stufe;Provision\n1;20 zł\n2;10 zł\n", "level=Stufe,reward=Provision", "zł"),
        ("L1,20\nL2,10\n", "tier=1,reward=2", ""),
        ('[{"tier": 1, "reward": 20.000}, {"tier": 2, "reward": 1e1}]', None, ""),
        ("tier,note,reward\n1,645,20\n2,,10\n", None, ""),
        ("tier,reward,members\n1,20,250\n2,10,500\n", None, ""),
    ],
)
def test_tiers_from_one(saved, content, columns, unit):
    tiers = read_rewards(saved(content), parse_reading(columns))
    assert (tiers.shares, tiers.unit) == ((0, 20, 10), unit)
    assert "the buyer or holder gets nothing" in tiers.notes[-1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("tier,reward,note\n0,1,000\n1,2,000\n", "may hold the number 1,000"),
        ("tier,reward,note\n0,1,500\n1,200,\n", "may hold the number 1,500"),
        ("tier,reward,paid\n0,$1,500\n1,$200,monthly\n", r"may hold the number \$1,500"),
        ("tier,reward,members\n0,1,000\n1,20,7\n", "may hold the number 1,000"),
        ("Level,Commission,Amount\n1,25%,6\n", "could be 'Commission' or 'Amount'"),
        ("Level,Commission\n1-3,25%\n", "'1-3' is not a number"),
        ("Level,Commission\nL4+,25%\n", "is not a number"),
        ("Level,Commission\n1,9%\nL2 (to 5),5%\n", "is not a number"),
    ],
)
def test_doubtful_tiers(saved, content, words):
    with pytest.raises(InputError, match=words):
        read_rewards(saved(content))


USERS = "user_id,plan,referred_by,spend\n2,free,1,{}\n1,pro,NULL,400\n3,pro,9,0.50\n"


def test_a_tree_with_stakes(saved):
    forest = read_forest(saved(USERS.format('"$1,200.25"')))
    assert forest.ids == ("2", "1", "3", "9")
    assert forest.referrers == (1, None, 3, None)
    assert forest.stakes == (F(4801, 4), 400, F(1, 2), 0)
    assert "'spend' as the stake" in forest.notes[0]
    assert "without a row has a stake of 0" in forest.notes[-1]


def test_stakes_that_are_not_there(saved):
    path = saved(USERS.format("NULL"))
    assert read_forest(path).stakes[0] == 0
    assert "taken as 0, for 1 member from line 2" in " ".join(read_forest(path).notes)
    for forest in (
        read_forest(path, parse_reading("stake=none")),
        read_forest(saved(USERS.replace("spend", "age"))),
    ):
        assert forest.stakes == (1, 1, 1, 1)
        assert "every stake is 1" in forest.notes[-1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (USERS.format("-5"), "line 2: the stake '-5' is negative"),
        (USERS.format("lots"), "line 2: stake 'lots' is not a number"),
        (USERS.format("NaN"), "line 2: stake 'NaN' is not a number"),
        (USERS.format("1,200"), "more cells than the header"),
        (USERS.format("1").replace("plan", "deposit"), "could be 'deposit' or 'spend'"),
        (USERS.format("1") + "Total,,,401.5\n", "line 5: this looks like a row of totals"),
        ("member,referrer,stake\na,,\n", "no member has a stake"),
    ],
)
def test_bad_stakes(saved, content, words):
    with pytest.raises(InputError, match=words):
        read_forest(saved(content))


def test_stakes_of_one_shape_keep_their_own_values(saved):
    cells = ["0,000", "1,125", "0,125", "2,500", "1.234,5", "9.000,0", "1e2", "3e1", "1/2", "3/4"]
    rows = "".join(f"m{row};;{cell}\n" for row, cell in enumerate(cells))
    stakes = (0, F(9, 8), F(1, 8), F(5, 2), F(2469, 2), 9000, 100, 30, F(1, 2), F(3, 4))
    assert read_forest(saved("member;referrer;stake\n" + rows)).stakes == stakes


def test_a_cut_member_keeps_its_first_stake(saved):
    path = saved("member,referrer,stake\na,,1\nb,a,2\nb,,3\nc,b,4\n")
    forest = read_forest(path, parse_reading(cut_bad_links=True))
    assert (forest.referrers, forest.stakes) == ((None, 0, 1), (1, 2, 4))


def test_a_long_chain_that_starts_at_its_end(saved):
    rows = "".join(f"{n},{n + 1}\n" for n in range(1, 20_000))
    assert read_forest(saved("id,parent\n" + rows)).referrers == (*range(1, 20_000), None)


def test_each_file_takes_the_flags_that_concern_it(saved):
    tiers = saved("step,pays\n1,20\n", name="tiers.csv")
    users = saved("who,by\n1,boss\n2,1\n", name="users.csv")
    counts = saved("children,count\n0,1\n1,1\n", name="counts.csv")
    reading = parse_reading("tier=step,reward=pays,member=who,referrer=by", root="boss")
    with all_heeded(reading):
        assert read_rewards(tiers, reading).shares == (0, 20)
        assert read_offspring(counts, root="boss") == offspring_in(users, reading)
    with pytest.raises(InputError, match="--columns member concerns no file"), all_heeded(reading):
        read_rewards(tiers, reading)


def test_a_reading_narrows_to_what_a_file_took(saved):
    tiers = saved("step,pays\n1,20\n", name="tiers.csv")
    users = saved("who,by\n1,boss\n2,1\n", name="users.csv")
    reading = parse_reading("level=step,reward=pays,member=who,referrer=by", "boss", True)
    with all_heeded(reading):
        _, for_tiers = read_and_narrow(read_rewards, tiers, reading)
        _, for_users = read_and_narrow(read_forest, users, reading)
    assert for_tiers.flags == ("--columns=level=step,reward=pays",)
    assert for_users.flags == ("--columns=member=who,referrer=by", "--root=boss", "--cut-bad-links")


def test_the_last_reading_need_not_wait_for_the_outer(saved):
    reading = parse_reading(root="boss")
    with all_heeded(reading):
        with all_heeded(reading):
            pass
        with pytest.raises(InputError, match="concerns no file"), all_heeded(reading, last=True):
            pass
        offspring_in(saved("id,sponsor\n1,boss\n2,1\n"), reading)
        with all_heeded(reading, last=True):
            pass


def test_a_small_file_reserves_little(saved):
    path = saved("small")
    tracemalloc.start()
    try:
        assert read_bytes(path, limit=4 * 10**9) == b"small"
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_bounded(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_bytes, args=[b"x" * 20])
    writer.start()
    with pytest.raises(InputError, match="over the limit"):
        read_bytes(pipe, limit=10)
    writer.join()


@pytest.mark.parametrize("nobody", ["null", "-1", "NaN"])
def test_json_lines_may_begin_with_any_value(tmp_path, nobody):
    (path := tmp_path / "users.jsonl").write_text(f'[{nobody}, "a", 1]\n["a", "b", 1]\n')
    assert read_offspring(path, columns="referrer=1,member=2") == (F(1, 2), F(1, 2))
