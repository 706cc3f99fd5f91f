"""Calls from threads neither mix up users' files nor leave the process changed."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.configuration import storage_directory

import qincheck
from qincheck import Setting

# The pause lets another thread put its own folder first, unless it has to wait.
SLOW = "import time\ntime.sleep(0.1)\nfrom helper import PRIZE\nrule = lambda _: lambda *_: PRIZE\n"


def test_each_thread_gets_its_own_helper(tmp_path):
    def prize_of(prize):
        (folder := tmp_path / str(prize)).mkdir()
        (folder / "mine.py").write_text(SLOW)
        (folder / "helper.py").write_text(f"PRIZE = {prize}")
        return qincheck.rewards(f"{folder / 'mine.py'}:rule", Setting(depth=1)).table[1, 0]

    path = list(sys.path)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(prize_of, range(4))) == [0, 1, 2, 3]
    assert sys.path == path


def process_state():
    home = storage_directory(intent_to_write=False)
    return sys.get_int_max_str_digits(), sys.getrecursionlimit(), getattr(home, "path", home)


def test_searches_that_overlap_leave_the_process_as_it_was():
    first_began, second_began, first_ended = (threading.Event() for _ in range(3))

    def search(began, wait_for):
        def rule(setting):
            began.set()
            assert wait_for.wait(60)
            return lambda level, hops: 1

        return qincheck.search(rule, "normalized", max_examples=3).verdict

    before = process_state()
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(search, first_began, second_began)
        assert first_began.wait(60)
        second = pool.submit(search, second_began, first_ended)
        first.add_done_callback(lambda _: first_ended.set())
        assert first.result() == second.result() == "not-refuted"
    assert process_state() == before


@settings(max_examples=2)
@given(st.integers(1, 5))
def test_a_search_inside_a_users_given(first):
    qincheck.assert_not_refuted("two-headed", params={"first": first}, max_examples=5)
