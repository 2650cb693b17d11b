import numpy as np

from engine.compiled.jit import kernel
from engine.compiled.lanes import LANES
from engine.compiled.rows import add_at, clear, copy, new_rows, part, rows_of


@kernel
def tally(places, amounts, totals):
    inner = part(rows_of(totals), 1, len(totals) - 2)
    clear(inner)
    for row in range(len(places)):
        add_at(inner, rows_of(places)[row], rows_of(amounts)[row])
        add_at(inner, rows_of(places)[row], 1)


@kernel
def copy_rows(source, target):
    copy(rows_of(source), rows_of(target))


def test_each_lane_adds_to_its_own_row_and_never_outside():
    random = np.random.default_rng(1)
    places = random.integers(-3, 9, (200, LANES)).astype(np.float32)
    places[0, :3] = np.nan, np.inf, -np.inf
    amounts = random.integers(0, 50, places.shape).astype(np.float32)
    totals = np.full((7, LANES), -1, np.float32)
    tally(places, amounts, totals)
    expected, rows = np.zeros((5, LANES)), np.nan_to_num(places, nan=4).clip(0, 4).astype(int)
    np.add.at(expected, (rows, np.arange(LANES)), amounts + 1)
    assert np.array_equal(totals[1:-1], expected)
    assert (totals[[0, -1]] == -1).all()


def test_a_copy_stops_at_the_shorter():
    long, short = np.ones((3, LANES), np.float32), np.zeros((2, LANES), np.float32)
    copy_rows(short, long)
    assert long[:, 0].tolist() == [0, 0, 1]


def test_new_rows_start_on_a_cache_line():
    assert all(new_rows(count, 2).ctypes.data % 64 == 0 for count in range(1, 9))
