import decimal
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from qincheck import InputError, read_offspring
from qincheck.files.forests import read_forest
from qincheck.files.reading import all_heeded, parse_reading
from qincheck.files.rewards import read_rewards

HALVING = [["tier", "reward"], [0, 2000], [1, "=B2/2"]]


@pytest.fixture
def workbook(tmp_path):
    def save(merged=(), style="General", **sheets):
        book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            sheet["B2"].number_format = style
            for area in merged:
                sheet.merge_cells(area)
        book.save(path)
        return path

    return save


def with_result(path, value, calculated, kind=""):
    """Store a result for the formula in B3, as a writer or a spreadsheet would."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    before, _, rest = parts["xl/worksheets/sheet1.xml"].partition('<c r="B3"')
    cell = f'<c r="B3"{kind}><f>B2/2</f><v>{value}</v></c>'
    parts["xl/worksheets/sheet1.xml"] = before + cell + rest.partition("</c>")[2]
    if calculated:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('fullCalcOnLoad="1"', "")
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize(("value", "calculated"), [("", False), ("0", False), ("", True)])
def test_a_formula_that_was_never_calculated(workbook, value, calculated):
    with pytest.raises(InputError, match="line 3: the reward is a formula that was never calc"):
        read_rewards(with_result(workbook(plan=HALVING), value, calculated))


@pytest.mark.parametrize(("value", "calculated"), [(1000, True), (1000, False), (0, True)])
def test_a_formula_with_a_result(workbook, value, calculated):
    path = with_result(workbook(plan=HALVING), value, calculated)
    assert read_rewards(path).shares == (2000, value)


def test_a_formula_may_give_an_empty_referrer(workbook):
    path = workbook(users=[["member", "referrer"], ["b", "a"], ["a", "=x"]])
    with pytest.raises(InputError, match="the referrer is a formula"):
        read_forest(path)
    assert read_forest(with_result(path, "", True, ' t="str"')).referrers == (1, None)


def test_a_formula_that_is_not_read_does_no_harm(workbook):
    path = workbook(plan=[["tier", "reward", "double"], [0, 5, "=2*B2"]])
    assert read_rewards(path).shares == (5,)


def test_merged_cells_read_as_they_look(workbook):
    pairs = [["referrer", "referee"], ["a", "b"], [None, "c"], ["b", "d"], ["c", "e"], [None, "f"]]
    path = workbook(["A2:A3", "A5:A6"], pairs=pairs)
    assert read_offspring(path) == (F(1, 2), F(1, 6), F(1, 3))
    with pytest.raises(InputError, match="line 4: the member is merged with the referrer"):
        read_offspring(workbook(["A4:B4"], pairs=pairs))


def test_merged_headers_and_records_are_there_once(workbook):
    rows = [["tier", "reward"], [], [0, 1.125], [], [1, 2], [2]]
    path = workbook(["A1:A2", "B1:C2", "A3:A4", "B3:C4", "B5:B6"], plan=rows)
    assert read_rewards(path).shares == (F(9, 8), 2, 2)


def test_choosing_sheets(workbook):
    users = [["id", "sponsor"], [1], [2, 1]]
    path = workbook(Old=[["tier", "reward"], [0, 1]], New=[["tier", "reward"], [0, 2]], Users=users)
    with pytest.raises(InputError, match=r"'Old', 'New'; .* --sheet"):
        read_rewards(path)
    with all_heeded(reading := parse_reading(sheet=["new", "Users"])):
        assert read_rewards(path, reading).shares == (2,)
        assert read_forest(path, reading).referrers == (None, 0)
    with pytest.raises(InputError, match="no sheet 'User'; choose from 'Old', 'New', 'Users'"):
        read_offspring(path, sheet="User")


def test_the_callers_decimal_context_changes_nothing(workbook):
    path = workbook(style="0.00%", plan=[["tier", "reward"], [0, 0.2549]])
    with decimal.localcontext(prec=2, Emax=1, traps=[decimal.Inexact, decimal.Rounded]):
        tiers = read_rewards(path)
    assert (tiers.shares, tiers.unit) == ((F(2549, 100),), "%")


def test_a_last_column_by_number_may_be_mostly_empty(tmp_path):
    book = openpyxl.Workbook()
    for row in [[1, "pro"], [2, "pro", 1], [3, "pro"], [4, "pro"]]:
        book.active.append(row)
    book.save(path := tmp_path / "users.xlsx")
    assert read_offspring(path, columns="member=1,referrer=3") == (F(3, 4), F(1, 4))
