import threading

import pytest

from engine.compiled.threads import map_in_order, slices, thread_count
from engine.errors import Cancelled, InputError
from engine.progress import Progress


def test_slices_cover_the_replications_once():
    assert list(slices(range(3, 10), 3)) == [range(3, 6), range(6, 9), range(9, 10)]
    assert slices(range(10**8), 3)[-2:] == [range(10**8 - 4, 10**8 - 1), range(10**8 - 1, 10**8)]


def test_results_come_in_order_though_work_ends_out_of_order():
    second_done, fractions = threading.Event(), []

    def work(piece):
        if piece == 0:
            assert second_done.wait(30)
        second_done.set()
        return piece**2

    progress = Progress(lambda fraction, _: fractions.append(fraction))
    assert list(map_in_order(work, range(4), 2, progress)) == [0, 1, 4, 9]
    assert fractions == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("threads", [1, 3])
def test_cancel_leaves_the_rest_undone_and_no_thread_behind(threads):
    before, started = set(threading.enumerate()), []
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled) as caught:
        list(map_in_order(started.append, range(1000), threads, progress))
    # The traceback, which a caller may keep, must not keep the threads alive.
    assert caught.tb and set(threading.enumerate()) <= before
    assert len(started) < 20


def test_an_error_in_a_piece_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(map_in_order(lambda piece: 1 / piece, [2, 1, 0, 3], 2, Progress()))


@pytest.mark.parametrize("threads", [0, -1, 5000, 1.5, "2"])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(InputError, match="number of threads"):
        thread_count(threads)
