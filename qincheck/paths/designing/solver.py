"""HiGHS, made to answer to Ctrl-C and to a deadline."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait
from time import monotonic
from typing import Any

import highspy

SMALLEST_ENTRY = 1e-12

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    # The programme comes scaled. HiGHS would scale it again around its tiniest entries.
    "simplex_scale_strategy": 0,
    "small_matrix_value": SMALLEST_ENTRY,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}
_SECONDS_BETWEEN_LOOKS = 0.1


class SolverFailed(ArithmeticError):
    pass


def new_solver() -> Any:
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs


def solve(highs: Any, deadline: float) -> bool:
    """Whether the solution is optimal. If not, it is still feasible, and so worth proposing."""
    status = _run(highs, deadline)
    if status != highspy.HighsModelStatus.kOptimal and monotonic() < deadline:
        highs.clearSolver()  # A warm start sometimes strands the simplex method.
        status = _run(highs, deadline)
    if status == highspy.HighsModelStatus.kOptimal:
        return True
    # In units far from the optimum the last digits of the prices are out of reach. The next
    # attempt takes its units from this solution, so to discard it would repeat the failure.
    is_feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    if status == highspy.HighsModelStatus.kUnknown and is_feasible:
        return False
    raise SolverFailed(highs.modelStatusToString(status))


def _run(highs: Any, deadline: float) -> Any:
    """Python sees a signal only in its main thread and between its own steps, so that one waits."""
    abandoned = False

    def look_up(event: Any) -> None:
        event.data_in.user_interrupt = abandoned or monotonic() > deadline

    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        callback.clear()
        callback.subscribe(look_up)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(highs.run)
            while not wait([running], _SECONDS_BETWEEN_LOOKS).done:
                pass
        finally:
            abandoned = True
    running.result()
    return highs.getModelStatus()
