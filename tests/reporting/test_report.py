from fractions import Fraction
from html.parser import HTMLParser

import pytest
from flint import arb

import qincheck
from qincheck import Setting
from qincheck.commands.reporting.charts import _percent_more
from qincheck.numeric.quantity import certified
from support.reference import TREE


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_one_offline_page_in_which_users_text_stays_text(cli, tmp_path):
    name = "<script>alert(1)<b onload=x>$\\frac$&.csv"
    (tmp_path / name).write_text("tier,reward\n0,100\n1,20\n")
    assert cli(f"report split direct-referral {TREE} --depth 4 --output r.html", name).status == 0
    page = Page(tmp_path / "r.html")
    assert name in page.text
    assert "2768.46" in page.text
    assert not {tag for tag, _ in page.tags} & {"script", "b", "link", "iframe", "a"}
    images = [attributes for tag, attributes in page.tags if tag == "img"]
    assert len(images) == 3 * 3 + 2
    assert all(image["src"].startswith("data:image/svg+xml") and image["alt"] for image in images)
    verdicts = [a["class"] for tag, a in page.tags if tag == "td" and "class" in a]
    assert verdicts[:3] == ["refuted", "holds", "refuted"]


@pytest.mark.parametrize(
    ("mechanism", "setting"),
    [
        ("split", Setting("chain", 2, 1)),
        ("direct-referral", Setting("regular:2", 10, 14, "rw")),
        ("fixed-payment", Setting("chain", 1000, 30)),
        (qincheck.RewardTable(((0, 0), (0,))), Setting("chain", 2)),
    ],
)
def test_extreme_tables_are_drawn(tmp_path, mechanism, setting):
    results = qincheck.report(mechanism, setting, tmp_path / "r.html", options={"placements": 9})
    assert all(result.property in Page(tmp_path / "r.html").text for result in results)


@pytest.mark.parametrize(
    ("payoff", "honest", "percent"),
    [
        (Fraction(3), 2, 50),
        (0, 0, 0),
        (1, 0, 100),
        (certified(arb(2) ** -30000), certified(arb(2) ** -29998), -75),
    ],
)
def test_the_heat_maps_scale(payoff, honest, percent):
    assert _percent_more(payoff, honest) == pytest.approx(percent)


def test_it_opens_with_its_conclusion_and_explains_the_selection(cli, tmp_path):
    ran = cli(f"report split direct-referral {TREE} --depth 6 --output r.html --json")
    sentence = ran.json["conclusion"]
    assert "cheating pays under split; fakes gain nothing under direct-referral" in sentence
    text = " ".join(Page(tmp_path / "r.html").text.split())
    assert text.index(sentence) < text.index("Is it safe")
    assert "shortest path" in text.lower()


def test_a_question_about_the_table_needs_no_tree_and_keeps_the_unit(cli, tmp_path):
    (tmp_path / "tiers.csv").write_text("tier,reward\n0,$100\n1,$20\n")
    ran = cli("report tiers.csv --depth 3 --property sybil-proof-ex-post --output r.html --json")
    assert "earns $120 instead of $100" in ran.json["conclusion"]
    assert [result["property"] for result in ran.json["results"]] == ["sybil-proof-ex-post"]
    assert "$20" in Page(tmp_path / "r.html").text


def test_plans_with_users_names_as_text(cli, tmp_path):
    (tmp_path / "users.csv").write_text("member,referrer,stake\nann,,100\n<b>bob,ann,200\n")
    ran = cli("report unilevel cdrm --tree users.csv --max-fakes 2 --output r.html --json")
    assert "cheating pays under unilevel; no attack was found on cdrm" in ran.json["conclusion"]
    page = Page(tmp_path / "r.html")
    assert "<b>bob" in page.text
    assert "40 (13.3% of stakes)" in page.text
    assert not {tag for tag, _ in page.tags} & {"script", "b", "link", "iframe", "a"}
