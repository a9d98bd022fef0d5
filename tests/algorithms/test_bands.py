import threading

import pytest

from workbench.algorithms.bands import map_cores
from workbench.algorithms.cancellation import Cancelled, cancellable


def test_answers_keep_their_order_and_tasks_may_share_out_their_own():
    def row(y):
        return map_cores(lambda x: (y, x), range(5))

    assert map_cores(row, range(40)) == [[(y, x) for x in range(5)] for y in range(40)]


@pytest.mark.parametrize("faulty", [0, 1, 30])
def test_a_fault_on_any_core_reaches_the_caller(faulty):
    with pytest.raises(ZeroDivisionError):
        map_cores(lambda number: 1 / (number - faulty), range(31))


def test_no_core_goes_on_after_a_stop():
    stopped, done = threading.Event(), []
    with cancellable(stopped.is_set), pytest.raises(Cancelled):
        map_cores(lambda number: (done.append(number), stopped.set()), range(1000))
    assert len(done) < 1000
