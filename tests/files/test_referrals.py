"""Lists of who referred whom. Every expected count is from the few rows beside it."""

from fractions import Fraction as F

import pytest

from qincheck import InputError, read_offspring

FIFTHS = (F(3, 5), F(1, 5), F(1, 5))


def five(header="member,referrer", nobody="", more=""):
    """1 recruits 2 and 3, 3 recruits 4, and 5 nobody."""
    return f"{header}\n1,{nobody}\n2,1\n3,1\n4,3\n5,{nobody}\n{more}"


def refusal(path, **flags):
    with pytest.raises(InputError) as caught:
        read_offspring(path, **flags)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("header", ["member,referrer", "referee,referrer"])
@pytest.mark.parametrize(
    "mark", ["NA", "NULL", "\\N", "None", "nan", "N/A", "-", "-1", "-1.0", "Seed", "0x" + "0" * 40]
)
def test_nobody_is_not_a_person(saved, header, mark):
    offspring = read_offspring(saved(five(header, mark)))
    assert offspring == FIFTHS
    assert "joined on their own: 2 with" in offspring.note


def test_a_mark_with_a_row_is_a_person(saved):
    path = saved("member,referrer\nNA,\nb,NA\n")
    assert read_offspring(path) == (F(1, 2), F(1, 2))
    assert "'NA' has a row" in read_offspring(path).note
    assert "no children at all" in refusal(path, root="NA")


def test_a_member_that_names_itself(saved):
    path = saved("id,parent\n1,1\n2,1\n3,1\n4,3\n5,5\n")
    assert read_offspring(path) == FIFTHS
    assert "2 cycles" in refusal(path, root="none")


def test_a_zero_can_be_either(saved):
    as_a_member = (F(1, 2), F(1, 6), F(1, 3))
    released = read_offspring(saved(five("referee,referrer", "0")))
    assert released == as_a_member
    assert "--root 0" in released.note
    path = saved(five("id,sponsor", "0.0"))
    assert "line 2: the referrer '0' has 2 recruits and no row; add --root 0" in refusal(path)
    assert read_offspring(path, root=0) == FIFTHS
    assert read_offspring(path, root="none") == as_a_member


def test_a_referrer_without_a_row_is_named(saved):
    path = saved(five(nobody="organic", more="6,NA\n"))
    assert "'organic' with 2 recruits" in read_offspring(path).note
    assert read_offspring(path, root="organic") == (F(4, 6), F(1, 6), F(1, 6))
    assert read_offspring(path, root=["none", "organic"]) == (F(4, 7), F(2, 7), F(1, 7))
    assert "is 'orgnic', which --root names" in read_offspring(path, root="orgnic").note


@pytest.mark.parametrize(
    "header",
    [
        "user_id,referred_by",
        "User ID,Referred By",
        "id,recruiter.id",
        "memberId,sponsorId",
        "CHILD,PARENT",
        "to,from",
        "referred_user_id,referrer_user_id",
        "wallet,upline",
    ],
)
def test_headers_that_people_use(saved, header):
    offspring = read_offspring(saved(five(header)))
    member, referrer = header.split(",")
    assert offspring == FIFTHS
    assert f"{member!r} as the member and {referrer!r} as the referrer" in offspring.note


@pytest.mark.parametrize(
    "content",
    [
        "id,referrer_id,referee_id\n1,7,8\n2,7,9\n",
        "id,sponsor_name,sponsor_id\n7,,\n8,Ann,7\n9,Ann,7\n",
        "id,email,referred_by\n7,a@x.org,\n8,b@x.org,A@x.org\n9,c@x.org,a@x.org\n",
        "id,referral_code,referred_by\n7,AB,\n8,CD,AB\n9,EF,AB\n",
        "From,To\nreferrer,referee\n7,8\n7,9\n",
        "referee,referrer,visits,state\n1,,5\n2,1,117,ok\n3,1,4,ok\n",
        "member,referrer\n007,\n008,7\n009,007\n",
        "member,referrer\n100000,\n8,1e+05\n9,100000.0\n",
        "```csv\nmember,referrer\n7,\n8,7\n9,7\n```\n",
        "| id | sponsor |\n|---|:--|\n| 7 | |\n| 8 | 7 |\n| 9 | 7 |\n",
        '{"data": [{"id": 7, "sponsor": null}, {"id": 8, "sponsor": {"id": 7}},'
        ' {"id": 9, "sponsor": {"id": "7"}, "tags": [1]}]}',
    ],
)
def test_one_member_with_two_recruits(saved, content):
    assert read_offspring(saved(content)) == (F(2, 3), 0, F(1, 3))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,user_id,referrer\n1,a,\n2,b,a\n", "could be 'id' or 'user_id'"),
        ("id,sponsor_id,parent_name\n1,,\n2,1,x\n", "--columns 'referrer=parent_name'"),
        ("who,by\n1,\n2,1\n", "found: 'who', 'by'; name the columns"),
        ("user_id,source\n1,ad\n2,ad\n", "--columns member=A,referrer=B"),
        ("user_id,referrer\n1,google\n2,bing\n", "no referrer ('google', 'bing') is among"),
        ("user,referrer\nu0,\n" + "".join(f"u{n},c{n}\n" for n in range(1, 6)), "no referrer ("),
        ("id,name,referrer\n1,2,\n2,3,2\n3,4,4\n", "2 of the referrers are in 'name', and 1"),
        ("member,referrer\nBo,\nc,bo\n", "'bo' has no row, but 'Bo' has"),
        ("member,referrer\nA B,\nc,A\xa0B\n", "has no row, but 'A B' has"),
        ("referee,referrer\n07,\n007,\n8,7\n", "'7' has no row, but '07', '007' has"),
        ("id,name,referrer\n1,Ann,\n2,Lee, Bo,1\n", "line 3: '2,Lee, Bo,1' has more cells"),
        ("id,name,referrer\n1,Lee, Ann,\n2,Bo,1\n", "line 2: '1,Lee, Ann,' has more cells"),
        ("id referrer age\n1 40\n2 1 30\n", "line 2: '1 40' has 2 cells between spaces"),
        (five(more="Total,\n"), "line 7: this looks like a row of totals"),
        (five(more="Exported by the shop\n"), "line 7: 'Exported by the shop' looks like"),
        (five(more="March,\n6,5\n"), "line 7: 'March' looks like a remark"),
        ("id,sponsor\na,\n# page 2\nb,a\nc,a\n", "line 3: '# page 2' looks like a remark"),
        ("id,sponsor\nA B,\nSubtotal,\nC D,A B\n", "line 3: 'Subtotal' looks like a remark"),
        ("id,sponsor\n1001,\n1.002E+03,1001\n7,1002\n", "some ids like '1.002E+03', but not"),
        ("id,sponsor\n1.2E+17,a\n1.2E+17,1\n1,\n", "rounded long ids"),
        ('{"id": 1}\n{"id": 2, "parent": 1, "parent": 3}', "line 2: the referrer is given twice"),
        ('[{"id": 1}, {"id": 2, "parent": [1, 3]}]', "record 2: the referrer holds several"),
    ],
)
def test_doubt_is_refused(saved, content, words):
    assert words in refusal(saved(content))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"id": 1, "parent": null, "children": [{"id": 2, "parent": 1}]}', "inside records"),
        ("[" * 100_000, "inside records"),
        ('{"id": 1, "parent": null}\n{"id": 2, "par', "line 2: this is not valid JSON"),
        ('[{"id": 1, "parent": null}, 2]', "record 2: this is not a record"),
    ],
    ids=["nested", "deep", "cut off", "mixed"],
)
def test_bad_json(saved, content, words):
    assert words in refusal(saved(content, name="data.json"))


@pytest.mark.parametrize("top", ["", "who,by\n", "V1,V2\n", "# An export\n", "user,sponsor\n"])
def test_columns_by_number_with_any_header_or_none(saved, top):
    path = saved(top + five().partition("\n")[2])
    assert read_offspring(path, columns={"member": 1, "referrer": 2}) == FIFTHS


def test_a_table_from_a_database_shell(saved):
    rule = "+---+---+\n"
    path = saved(f"Two rows\n{rule}| who | by |\n{rule}| 8 | 7 |\n| 9 | 7 |\n{rule}")
    assert "found: 'who', 'by';" in refusal(path)
    offspring = read_offspring(path, columns="member=who,referrer=by")
    assert offspring == (F(2, 3), 0, F(1, 3))
    assert "missing" not in offspring.note


def test_a_remark_may_be_a_member(saved):
    path = saved(five(more="Head Office,\n"))
    assert read_offspring(path, root="none") == (F(4, 6), F(1, 6), F(1, 6))


def test_a_first_row_that_could_be_either(saved):
    path = saved("who,by\nann,bo\ncy,bo\n")
    assert "could be headers or names" in refusal(path, columns="member=1,referrer=2")
    assert read_offspring(path, columns="member=WHO, referrer=2") == (F(2, 3), 0, F(1, 3))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"columns": "membr=id"}, "did you mean 'member'"),
        ({"columns": "member"}, "malformed"),
        ({"columns": "member=0"}, "a number from 1"),
        ({"columns": "member=1,member=2"}, "twice"),
        ({"columns": "member=ID"}, "no column 'ID' for the member; found: 'member', 'referrer'"),
        ({"columns": "member=1,referrer=3"}, "no column '3'"),
        ({"columns": "member=1,referrer=member"}, "cannot be both"),
        ({"columns": "stake=spend"}, "no column 'spend'"),
        ({"columns": "children=kids"}, "no column 'kids'"),
        ({"columns": "reward=1"}, "--columns reward concerns no file"),
        ({"sheet": "Users"}, "--sheet 'Users' concerns no file"),
    ],
)
def test_no_flag_is_ignored(saved, flags, words):
    assert words in refusal(saved(five()), **flags)


def test_all_faults_at_once(saved):
    path = saved('referrer,referee,note\na,b\nb,a,"two\nlines"\n\nc,d\nd,c\na,e\nc,f\nb,f\ne,\n')
    assert refusal(path).partition(": ")[2].split("; ") == [
        "2 cycles, 'b' -> 'a' -> 'b' (lines 2, 3), 'd' -> 'c' -> 'd' (lines 6, 7)",
        "1 member referred twice or more, 'f' (line 10, first on line 9)",
        "1 row where the referee is missing (line 11)",
        "mend them, or add --cut-bad-links to cut the bad links",
    ]
    cut = read_offspring(path, cut_bad_links=True)
    assert cut == (F(2, 3), F(1, 3))
    assert "4 members on 2 cycles lost the referrer; 1 member referred twice" in cut.note


def test_many_cycles_are_counted_and_few_shown(saved):
    rows = "".join(f"a{n},b{n}\nb{n},a{n}\nb{n},c{n}\n" for n in range(355))
    message = refusal(saved("referrer,referee\n" + rows))
    assert "355 cycles" in message
    assert "and 352 more" in message


def test_the_last_generation_is_found_after_cutting(saved):
    path = saved("member,referrer\nd,c\nc,a\na,b\nb,a\n")
    assert read_offspring(path, True, cut_bad_links=True) == (F(1, 3), F(2, 3))


def test_a_very_large_family(saved):
    def star(size):
        return saved("referrer,referee\n" + "".join(f"a,{n}\n" for n in range(size)))

    offspring = read_offspring(star(100_000))
    assert (offspring[0], offspring[100_000]) == (F(100_000, 100_001), F(1, 100_001))
    assert "'a' has 100,001 recruits" in refusal(star(100_001))
