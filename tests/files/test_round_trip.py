"""A drawn forest, written in a drawn way, reads back as itself."""

import csv
import json
from fractions import Fraction as F

import openpyxl
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from qincheck.files.forests import read_forest
from qincheck.files.offspring import offspring_in
from qincheck.files.reading import parse_reading

MEMBERS = ["member", "user id", "id", "referee", "customer id", "child", "invitee id"]
REFERRERS = ["referrer", "referred by", "recruiter id", "sponsor id", "parent", "invited by"]
STAKES = ["stake", "spend", "total deposit", "amount"]
MARKS = [None, "NA", "NULL", "\\N", "None", "nan", "N/A", "-", -1, "seed", "0x" + "0" * 40]
NAMES = [
    lambda n: n + 1,
    lambda n: f"{n + 1:04}",
    lambda n: f"u{n}",
    lambda n: f"Zoë Lee, no. {n}",
    lambda n: f"p{n}@example.org",
    lambda n: f"0x{n + 1:040x}",
]
FORMATS = [",", ";", "\t", "|", " ", "json", "jsonl", "xlsx"]


@st.composite
def headers(draw, choices):
    words = draw(st.sampled_from(choices)).split()
    case = draw(st.sampled_from([str.lower, str.upper, str.title]))
    return draw(st.sampled_from(["", " ", "_", ".", "-"])).join(map(case, words))


@st.composite
def forests(draw):
    """Each member's referrer. The second has the first, so that someone has a recruit."""
    size = draw(st.integers(2, 12))
    return [None, 0, *(draw(st.none() | st.integers(0, n - 1)) for n in range(2, size))]


def write(path, form, header, rows, encoding):
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in [header, *rows] if header else rows:
            book.active.append(row)
        book.save(path)
    elif form.startswith("json"):
        records = [dict(zip(header, row, strict=True)) for row in rows] if header else rows
        text = json.dumps(records) if form == "json" else "\n".join(map(json.dumps, records))
        path.write_text(text, encoding)
    else:
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=form).writerows([header, *rows] if header else rows)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(forests(), st.sampled_from(FORMATS), st.sampled_from(NAMES), st.data())
def test_a_forest_reads_back(tmp_path_factory, referrers, form, name, data):
    draw, members = data.draw, range(len(referrers))
    cents = [draw(st.integers(0, 10**7)) for _ in members]
    # Spaces cannot mark an empty cell.
    mark = draw(st.sampled_from([*MARKS[form == " " :], "itself", 0, "organic"]))
    order = draw(st.permutations(range(4)))
    rows = []
    for member in draw(st.permutations(members)):
        nobody = name(member) if mark == "itself" else mark
        referrer = nobody if referrers[member] is None else name(referrers[member])
        row = [name(member), referrer, cents[member] / 100, "pro"]
        rows.append([row[place] for place in order])
    header = [draw(headers(MEMBERS)), draw(headers(REFERRERS)), draw(headers(STAKES)), "plan"]
    header, columns = [header[place] for place in order], None
    if draw(st.booleans()):
        columns = {r: order.index(n) + 1 for n, r in enumerate(["member", "referrer", "stake"])}
        # Beside a referrer that is a word, unknown headers could be names, and are refused.
        unknown = [] if mark == "organic" else [["w", "x", "y", "z"]]
        header = draw(st.sampled_from([header, None, *unknown]))
        # Nor does anything say that spaces separate, if every row also has a comma.
        assume(header or form != " " or "," not in str(name(0)))
    path = tmp_path_factory.getbasetemp() / "drawn"
    write(path, form, header, rows, draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))

    reading = parse_reading(columns, root=[mark] if mark in (0, "organic") else None)
    sizes = [referrers.count(member) for member in members]
    chances = tuple(F(sizes.count(size), len(sizes)) for size in range(max(sizes) + 1))
    assert offspring_in(path, reading) == chances
    forest = read_forest(path, reading)
    assert {
        member: (None if above is None else forest.ids[above], stake)
        for member, above, stake in zip(forest.ids, forest.referrers, forest.stakes, strict=True)
    } == {
        str(name(member)): (None if above is None else str(name(above)), F(cents[member], 100))
        for member, above in enumerate(referrers)
    }
