import datetime
from fractions import Fraction as F

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qincheck
from qincheck import InputError, Setting, strategies
from qincheck.files import sheet, text
from qincheck.files.output import replacing
from qincheck.files.rewards import write_table
from support.reference import TREE, table_of

HALVING = "level,hops,reward\n1,0,2000\n1,1,1000\n1,2,500\n2,0,2000\n2,1,1000\n3,0,2000\n"
REFERRALS = "referrer,referee\nu1,u2\nu1,u3\nu2,u4\nu3,u5\nu3,u6\n"


def shares(path):
    return qincheck.rewards(path, Setting(depth=2)).table.rows[0]


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("tier,reward\n0,1200\n1,20.5", "utf-8"),
        ("tier,reward\r\n0,1200\r\n1,20.5\r\n", "utf-8-sig"),
        ("tier,reward\r0,1200\r1,20.5\r", "utf-32"),
        ("Tier\tReward\r\n0\t$1,200.00\r\n1\t$20.50\r\n", "utf-16"),
        ("tier,reward\n0,1200\n1,20.5\n", "utf-16-be"),
        ("Prämien;\r\n;\r\n TIER ;Reward (€)\r\n0;1.200 €\r\n;\r\n1;20,5 €\r\n", "cp1252"),
        ("План\ntier;reward\n0;1\xa0200 €\n1;20,5 €\n", "cp1251"),
        ("tier,reward\n０,１２００\n１,２０．５\n", "utf-8"),
        ("tier,reward\nTier 0,Rs.1200\nTier 1,Rs.20.50\n", "utf-8"),
        ("tier;reward\n0;kr.1.200\n1;KR.20,5\n", "utf-8"),
        ("tier;reward\n0;1\xa0200,00р.\n1;20,50р.\n", "cp1251"),
        ('tier,reward\n0,"￥1,200.00"\n1,￥20.50\n', "gbk"),
        ('tier,reward\n0,"¥1,200.0"\n1,¥20.5\n', "shift_jis"),
        ("tier,reward,members\n0,1200,100\n1,20.5,250\n", "utf-8"),
        ("sep=;\ntier;reward\n1;20.5%\n0;1'200%\n", "utf-8"),
        ('note,reward,tier,id\n"a, b","1,200.0",0,7\n"two\nlines",41/2,1,8\n', "utf-8"),
        ("tier,reward\n0.0,1.2E+3,\n1.0,USD 20.50,\n", "utf-8"),
    ],
)
def test_files_as_people_save_them(saved, content, encoding):
    assert shares(saved(content, encoding)) == (1200, F(41, 2))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('tier,reward\n0,"1,000"\n1,20', "line 2: '1,000' is ambiguous"),
        ("tier;reward\n0;1.000\n1;20", "line 2: '1.000' is ambiguous"),
        ("tier,reward\n0,1,000\n1,20", "more cells than the header"),
        ("tier,reward\n0,1,000 USD\n1,20 USD", "more cells than the header"),
        ("tier,reward,note\n0,1,000,\n1,20,", "more cells than the header"),
        ("tier;reward\n0;1,5\n1;2.5", "different decimal marks"),
        ("tier,reward,note\n0,$1,000\n1,$200", "more cells than other rows"),
        ("tier;reward\n0;1 200,500\n1;0.5", "different decimal marks"),
        ("tier,reward\n0,2\n1,50¢", "one unit"),
        ('tier,reward,note\n0,2,"open\n1,3,x', "line 2: unexpected end"),
        ('tier,reward,note\n0,2,"open\n1,3,"shut"\n', "check the quotes"),
        ("tier,reward\n0,$5\n1,2%", "one unit"),
        ("tier,reward\n0,0.5\n1,2%", "one unit"),
        ("tier,reward\n0,5k", "'5k' is not a number"),
        ("tier,reward\n0,USD.50", "'USD.50' is not a number"),
        ("tier,reward\n0,1 1/2", "is not a number"),
        ("tier,reward\n0,=1+1", "is not a number"),
        ("tier,reward\n0,(5)", "negative"),
        ("tier,reward\n0,−5 €", "negative"),
        ("tier,reward\n0,1e999999999", "beyond the limit"),
        ("tier,reward\n0,\n1,2", "line 2: the reward is empty"),
        ("tier,reward\n2,2", "tier 1 is missing"),
        ("tier,reward\n0,2\n0,3", "line 3: tier 0 is given twice, first on line 2"),
        ("tier,reward,reward\n0,2,3", "two columns named reward"),
        ('tier,reward,note\n0,2,"open\n1,3,x\n', "quote"),
        (HALVING.replace("2,1,1000\n", ""), "data.csv: the cell (level 2, hops 1) is missing"),
        (HALVING + "2,1,1000\n", "(level 2, hops 1) is given twice"),
        (HALVING + "0,1,5\n", "level '0' must be a whole number"),
        ("tier,reward\n", "no rows"),
        ("", "is empty"),
        ("a,b\n1,2", "no header"),
        ("\x00\x01\x02binary stuff", "not readable text"),
        ("PK\x03\x04broken", "not a readable .xlsx"),
    ],
)
def test_nothing_is_guessed(saved, content, words):
    with pytest.raises(InputError) as caught:
        shares(saved(content))
    assert words in str(caught.value)


def test_a_point_in_a_comma_file_is_a_decimal_point_and_says_so(saved):
    path = saved("tier,reward\n0,1.125\n1,2\n")
    assert shares(path) == (F(9, 8), 2)
    assert "decimal point" in qincheck.check(path, Setting(depth=2), "normalized").notes[0]


def test_a_stray_byte_garbles_no_other_letter(saved):
    path = saved("")
    path.write_bytes("tier,reward,note\n0,5 €,x\n1,2 €,".encode() + b"\xe9")
    assert shares(path) == (5, 2)


def test_tiers_that_the_depth_leaves_out_are_noted(saved):
    path = saved("tier,reward\n0,50\n1,15\n2,5\n")
    assert "depth of 3 or more" in qincheck.check(path, Setting(depth=2), "normalized").notes[0]
    assert qincheck.check(path, Setting(depth=3), "normalized").notes == ()


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "plan.xlsx"
    book.active.append(["Read me first"])
    plan = book.create_sheet("Plan")
    for row in (["Our plan"], [], [None, "Tier", "Reward"], [None, 0, 1.125], [None, 1, 0.1 + 0.2]):
        plan.append(row)
    book.save(path)
    assert shares(path) == (F(9, 8), F(3, 10))
    plan["C4"].number_format = plan["C5"].number_format = "0.0%"
    book.save(path)
    assert shares(path) == (F(225, 2), 30)
    plan["C5"] = datetime.date(2026, 1, 2)
    plan["C5"].number_format = "d-mmm"
    book.save(path)
    with pytest.raises(InputError, match="a date"):
        shares(path)
    book.copy_worksheet(plan)
    book.save(path)
    with pytest.raises(InputError, match="keep one of them"):
        shares(path)


@pytest.mark.parametrize("style", ['0" %"', '0"% of sale"', "0.00_%", "0;-0%", r"0\%"])
def test_a_percent_sign_that_is_only_text_scales_nothing(tmp_path, style):
    book, path = openpyxl.Workbook(), tmp_path / "plan.xlsx"
    for row in (["tier", "reward"], [0, 50], [1, 15]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = style
    old = book.copy_worksheet(book.active)
    old["B2"], old.sheet_state = 7, "hidden"
    book.save(path)
    assert shares(path) == (50, 15)


def test_numbers_as_names_survive_an_export_from_floats(saved):
    exported = saved("referrer,referee\n,1\n1.0,2\n1.0,3\n2.0,4\n3.0,5\n3.0,6\n")
    assert qincheck.read_offspring(exported) == (F(1, 2), F(1, 6), F(1, 3))


def test_verdicts_from_files(cli, saved):
    found = cli(f"check {TREE} --json", saved(HALVING)).json["counterexample"]
    assert (found["fakes"], found["deviating"], found["honest"]) == (2, "8651426/3125", "1920")
    assert "depth 3, not 4" in cli(f"check {TREE} --depth 4", saved(HALVING)).err
    tiers = saved("tier,reward\n0,100\n1,20\n2,10\n3,5\n")
    found = cli("check --depth 6 --property sybil-proof-ex-post --json", tiers).json[
        "counterexample"
    ]
    assert (found["fakes"], found["deviating"], found["honest"]) == (3, "135", "100")


def test_offspring_from_counts(saved):
    quarters = (F(1, 4), F(1, 4), F(1, 2))
    assert Setting(str(saved("children,count\n0,250\n1,250\n2,500\n"))).offspring == quarters
    assert Setting(saved("children;count\n0;1.250\n1;1.250\n2;2.500\n")).offspring == quarters


def test_offspring_from_referrals(cli, saved):
    offspring = qincheck.read_offspring(saved(REFERRALS))
    assert offspring == (F(1, 2), F(1, 6), F(1, 3))
    assert "--drop-last-generation" in offspring.note
    ran = cli(
        "rewards split --rarity 9 --depth 2 --json --drop-last-generation --offspring",
        saved(REFERRALS),
    )
    assert ran.json["setting"]["offspring"] == ["0", "1/3", "2/3"]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("u6,u1\n", "cycle, 'u1' -> 'u3' -> 'u6' -> 'u1'"),
        ("u2,u6\n", r"referred twice or more, 'u6' \(line 7, first on line 6\)"),
        ("u2,\n", "referee is missing"),
        ("#N/A,u7\n", "line 7: a name is a formula's error"),
        ("Total,5\n", "line 7: this looks like a row of totals"),
    ],
)
def test_impossible_referrals(saved, more, words):
    with pytest.raises(InputError, match=words):
        qincheck.read_offspring(saved(REFERRALS + more))


def test_size_limits(saved, monkeypatch, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(text.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        shares(tmp_path / "huge.csv")
    monkeypatch.setattr(sheet, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 rows"):
        shares(saved(HALVING))


@given(strategies.tables(3), st.sampled_from([1, F(1, 8), F(1, 1000), F(7**5000, 3**6000)]))
def test_written_tables_read_back_exactly(tmp_path_factory, drawn, scale):
    table, path = table_of(lambda *c: drawn[c] * scale, 3), tmp_path_factory.mktemp("t") / "t.csv"
    write_table(path, table.cells())
    assert qincheck.rewards(path).table == table
    assert qincheck.check(path, property="normalized").notes == ()


def test_a_failed_write_leaves_the_good_file(saved, tmp_path):
    def half_write():
        with replacing(saved("good")) as file:
            file.write("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        half_write()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["good"]


def test_an_input_is_never_overwritten(cli, saved):
    path = saved(HALVING)
    assert "also an input" in cli(f"design {TREE} --near {path} --output {path}").err
    assert path.read_text() == HALVING
