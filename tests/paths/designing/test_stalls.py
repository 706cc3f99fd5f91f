import signal
import threading
import time

import numpy as np
import pytest

import qincheck
from qincheck import Setting
from qincheck.paths.designing import solver


@pytest.mark.parametrize(
    ("setting", "asked"),
    [
        (Setting("poisson:2", 10, 40), {}),
        (Setting(depth=40), {"near": "split", "property": "sybil-proof-ex-post"}),
    ],
)
def test_rewards_that_cost_next_to_nothing_do_not_stall_the_solver(setting, asked):
    made = qincheck.design(setting, **asked)
    assert made.bound_is_certified
    # A repair may give up one part in 10,000 to be rid of changes that are mere specks.
    assert float(made.value) < float(made.lower_bound) * (1 + (1e-4 if asked else 1e-5))


def test_a_first_table_far_from_the_optimum_does_not_end_the_search():
    """The first table's worst path costs 2.6e9, and the best one's under 60."""
    made = qincheck.design(Setting("power-law:2,22", "1e9", 50), minimize="worst")
    assert made.bound_is_certified
    assert float(made.value) < float(made.lower_bound) * (1 + 1e-5)


def long_solve():
    """A dense programme that takes hundreds of steps."""
    size, highs = 400, solver.new_solver()
    places = np.arange(size, dtype=np.int32)
    highs.addVars(size, np.zeros(size), np.ones(size))
    highs.changeColsCost(size, places, -np.ones(size))
    for row in np.random.default_rng(0).normal(size=(size, size)):
        highs.addRow(-np.inf, 1, size, places, row)
    return highs


def test_ctrl_c_stops_a_solve_that_is_under_way(monkeypatch):
    highs, looks = long_solve(), []

    def clock():
        """The solver looks at it on every step, from its own thread."""
        looks.append(threading.current_thread())
        if len(looks) == 5:
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.01)
        return 0

    monkeypatch.setattr(solver, "monotonic", clock)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(highs, deadline=1)
    assert highs.modelStatusToString(highs.getModelStatus()) == "Interrupted by user"
    assert not looks[0].is_alive()


def test_a_solve_stops_at_the_deadline():
    with pytest.raises(solver.SolverFailed, match="Interrupted"):
        solver.solve(long_solve(), deadline=time.monotonic())


def test_without_time_the_first_table_is_certified_and_the_gap_is_told():
    setting = Setting("1/4,1/4,1/2", 10, 10)
    made = qincheck.design(setting, time_limit=0)
    assert made.rewards.table == qincheck.rewards("tight-referral", setting).table
    assert made.lower_bound < 7.189
    assert "--time-limit" in made.notes[-1]
    assert qincheck.design(setting, budget=17, time_limit=0).verdict == "undecided"
