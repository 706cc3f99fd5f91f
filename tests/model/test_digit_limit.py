import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from qincheck.numeric.quantity import long_integers_printed


@pytest.mark.parametrize("first_to_end", [0, 1])
def test_the_limit_comes_back_only_when_the_last_thread_is_done(first_to_end):
    limit = sys.get_int_max_str_digits()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        uses = [(one, long_integers_printed()), (other, long_integers_printed())]
        for thread, use in uses:
            thread.submit(use.__enter__).result()
        for thread, use in (uses[first_to_end], uses[1 - first_to_end]):
            assert len(thread.submit(str, 10**5000).result()) == 5001
            thread.submit(use.__exit__, None, None, None).result()
    assert sys.get_int_max_str_digits() == limit > 0
