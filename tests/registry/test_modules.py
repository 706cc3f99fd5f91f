import sys

import pytest

import qincheck
from qincheck import Setting

MINE = "from helper import PRIZE\nrule = lambda setting: lambda level, hops: PRIZE\n"


def saved(folder, prize):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(MINE)
    (folder / "helper.py").write_text(f"PRIZE = {prize}")
    return f"{folder / 'mine.py'}:rule"


def prize_of(address):
    return qincheck.rewards(address, Setting(depth=1)).table[1, 0]


def test_each_file_gets_its_own_neighbours(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "helper", pytest.MonkeyPatch)
    first, second = saved(tmp_path / "a", 1), saved(tmp_path / "b", 2)
    assert [prize_of(first), prize_of(second), prize_of(first)] == [1, 2, 1]
    assert sys.modules["helper"] is pytest.MonkeyPatch


@pytest.mark.parametrize("helper", ["lib.pay.rates", "qincheck_helper", "tabnanny"])
def test_whatever_a_neighbour_is_called(tmp_path, helper):
    for prize in (1, 2):
        folder = tmp_path / str(prize)
        file = folder.joinpath(*helper.split(".")).with_suffix(".py")
        file.parent.mkdir(parents=True)
        file.write_text(f"PRIZE = {prize}")
        (folder / "mine.py").write_text(MINE.replace("helper", helper))
        assert prize_of(f"{folder / 'mine.py'}:rule") == prize


def test_a_neighbour_that_is_imported_late_is_refused(tmp_path):
    address = saved(tmp_path, 1)
    (tmp_path / "mine.py").write_text("def rule(setting):\n    import helper\n")
    with pytest.raises(qincheck.InputError, match="imports helper inside a function"):
        prize_of(address)


def test_an_edit_to_a_neighbour_counts(tmp_path):
    address, output = saved(tmp_path, 1), tmp_path / "rows.csv"
    qincheck.sweep(address, output, "normalized", depth=1, jobs=1)
    assert prize_of(saved(tmp_path, 0)) == 0
    with pytest.raises(qincheck.InputError, match="file changed"):
        qincheck.sweep(address, output, "normalized", depth=1, jobs=1)
