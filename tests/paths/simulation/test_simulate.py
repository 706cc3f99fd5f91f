import pytest

import qincheck
from qincheck import Attack, Setting
from support.reference import TREE, table_of

TABLE = table_of(lambda level, hops: (7, 1, 20, 2)[hops] + level, 4)


@pytest.mark.parametrize("selection", ["sp", "rw"])
@pytest.mark.parametrize(
    "attack",
    [
        Attack.chain(2, 1, holder=True),
        Attack.chain(1, 1),
        Attack.chain(1, picks_best=True),
        Attack.spread(1, (0, 1)),
        Attack.spread(1, (0, 1), picks_best=True),
        Attack(1, children=0, withheld={1}),
        Attack(1, holder=True, parents=(0, 1, 0), carriers={2}, children=3),
    ],
)
def test_estimates_agree_with_exact_values(selection, attack):
    played = qincheck.simulate(
        TABLE, Setting("1/4,1/4,1/2", 3, 4, selection), attack, trials=20_000
    )
    for each in (played.payoff, played.honest, played.expected_cost):
        width = each.high - each.low
        assert 0 < width < 0.1 * float(each.exact)
        assert abs(each.estimate - float(each.exact)) < width  # Four standard errors.


def test_the_interval_covers_about_95_percent():
    setting, attack = Setting("1/4,1/4,1/2", 3, 3), Attack.chain(2, 1, holder=True)
    runs = [qincheck.simulate("split", setting, attack, trials=500, seed=s) for s in range(60)]
    estimates = [each for run in runs for each in (run.payoff, run.honest, run.expected_cost)]
    assert 0.9 < sum(e.low <= e.exact <= e.high for e in estimates) / len(estimates) < 0.99


def test_the_command_is_seeded_and_plays_the_best_attack(cli):
    line = f"simulate split {TREE} --depth 4 --trials 2000"
    data = cli(f"{line} --json").json
    assert (data["payoff"]["exact"], data["honest"]["exact"]) == ("8651426/3125", "1920")
    assert cli(f"{line} --json").json == data
    assert cli(f"{line} --json --seed 1").json["payoff"] != data["payoff"]
    assert "relay at level 2 with 1 fake" in cli(f"{line} --level 2 --fakes 1").out
    assert cli(f"{line} --level 9").status == 2


def test_rare_payments_are_flagged(cli):
    assert (
        "Few trials"
        in cli("simulate split --offspring chain --rarity 1e9 --depth 3 --trials 99").out
    )
