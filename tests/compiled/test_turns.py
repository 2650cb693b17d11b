import threading
import time

import pytest

from engine.compiled.threads import map_in_order
from engine.progress import Progress
from engine.turns import abandoned, room_elsewhere, stepping_aside


@pytest.fixture(autouse=True)
def room_for_six():
    before = room_elsewhere.set(lambda: 6)
    yield
    room_elsewhere.reset(before)


def test_many_pieces_wait_at_once_but_few_compute():
    all_waiting, computing, crowds = threading.Barrier(8), set(), []

    def compute(piece):
        computing.add(piece)
        time.sleep(0.01)
        crowds.append(len(computing))
        computing.remove(piece)

    def work(piece):
        compute(piece)
        with stepping_aside():
            all_waiting.wait(30)
        compute(piece)
        return piece

    assert list(map_in_order(work, range(8), 2, Progress())) == list(range(8))
    assert max(crowds) == 2


def test_an_error_calls_off_the_pieces_that_wait():
    both_waiting, called_off = threading.Barrier(2), []

    def work(piece):
        with stepping_aside():
            both_waiting.wait(30)
            deadline = time.monotonic() + 5 / piece
            while not abandoned() and time.monotonic() < deadline:
                time.sleep(0.01)
            called_off.append(abandoned())

    with pytest.raises(ZeroDivisionError):
        list(map_in_order(work, [0, 1], 1, Progress()))
    assert called_off == [True]
