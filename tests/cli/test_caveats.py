"""A reassuring verdict says what it leaves out."""

import pytest

EX_POST = "--property sybil-proof-ex-post"
TREE = "--offspring 1/4,1/4,1/2 --rarity 10"


def notes_of(cli, line):
    return " ".join(cli(line, "--json").json["notes"])


def test_a_depth_at_which_no_fake_fits(cli):
    notes = notes_of(cli, f"check tiers --param shares=0,0.0003 --depth 1 {EX_POST}")
    assert "no fake fits" in notes
    assert "use a depth of 2 or more" in notes
    assert "No recruiter" not in notes
    assert cli(f"check tiers --param shares=0,0.0003 --depth 2 {EX_POST}").status == 1


@pytest.mark.parametrize(
    ("reward", "words"),
    [
        ("{0: 9, 4: 1}.get(hops, 0)", "use a depth of 5 or more"),
        ("Fraction(1, 4**hops * 2**level)", "`qincheck prove` covers every depth"),
    ],
)
def test_any_rule_that_pays_past_the_depth(cli, tmp_path, reward, words):
    source = f"from fractions import Fraction\nrule = lambda _: lambda level, hops: {reward}"
    (tmp_path / "mine.py").write_text(source)
    assert words in notes_of(cli, f"check mine.py:rule --depth 3 {EX_POST}")


@pytest.mark.parametrize(
    "line",
    [
        f"check tiers --param shares=20 --depth 6 {EX_POST}",
        f"check tiers --param shares=20 --depth 1 {TREE}",
        f"check one.csv --depth 6 {EX_POST}",
        f"search tiers --param shares=20 --max-examples 10 {EX_POST}",
    ],
)
def test_a_forgotten_tier_0(cli, tmp_path, line):
    (tmp_path / "one.csv").write_text("tier,reward\n0,20\n")
    notes = notes_of(cli, line)
    assert "No recruiter is paid" in notes
    assert "long enough" not in notes


@pytest.mark.parametrize("command", ["check", "sweep --output o.csv"])
def test_a_missing_offspring_points_a_shop_to_its_question(cli, command):
    assert "sybil-proof-ex-post" in cli(f"{command} tiers --depth 6").err
    assert "sybil-proof-ex-post" not in cli(f"{command} tiers {TREE}").err


@pytest.mark.parametrize(
    "command", ["check", "audit", "sweep --output o.csv", "search --max-examples 5"]
)
def test_holds_says_in_one_line_what_the_model_leaves_out(cli, command):
    printed = cli(f"{command} two-headed {TREE} --depth 4").out
    (line,) = [line for line in printed.splitlines() if "Siblings" in line]
    assert "divided stakes" in line
    assert line.endswith("--tree.")


def test_a_refutation_and_other_properties_need_no_such_line(cli):
    assert not notes_of(cli, f"check split {TREE} --depth 4")
    assert not notes_of(cli, "check split --depth 4 --property normalized")


def test_a_sweep_keeps_the_note_on_the_last_generation(cli, tmp_path):
    (tmp_path / "r.csv").write_text("referrer,referee\na,b\na,c\nb,d\n")
    ran = cli("sweep split --offspring r.csv --rarity 10 --depth 3 --jobs 1 --output o.csv")
    assert "--drop-last-generation" in ran.out
    assert "--drop-last-generation" in (tmp_path / "o.csv").read_text()


def test_a_repeated_flag_is_noted(cli):
    line = f"check split {TREE} --depth 6 --depth 1"
    assert cli(line, "--json").json["setting"]["depth"] == 1
    assert "--depth was given 2 times; only the last, '1'" in notes_of(cli, line)
    assert "--depth was given 2 times" in cli(line).out
    assert "given" not in notes_of(
        cli, f"check split {TREE} --depth 6 --param pot=1 --param ratio=0"
    )
