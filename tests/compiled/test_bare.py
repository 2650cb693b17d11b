from typing import NamedTuple

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.bits import pick
from engine.compiled.jit import inlined, kernel


class Bundle(NamedTuple):
    records: np.ndarray
    narrow: np.ndarray
    strided: np.ndarray
    table: np.ndarray
    factor: float


@inlined
def scaled(value, factor):
    return value * factor


@kernel
def work_on(bundle):
    bundle = bare(bundle)
    for index in range(len(bundle.records)):
        record = bundle.records[index]
        record.size = bundle.strided[index] * bundle.factor + bundle.table[1, index]
        bundle.narrow[record.place] = pick(index == 1, scaled(index, 10), scaled(index, 100))


def test_bare_arrays_read_and_write_the_same_memory():
    records = np.array([(2, 0), (0, 0), (1, 0)], [("place", "i4"), ("size", "f8")])
    narrow = np.full(4, -1, np.int16)
    work_on(Bundle(records, narrow, np.arange(6.0)[::2], np.arange(6.0).reshape(2, 3), 0.5))
    assert records["size"].tolist() == [3, 5, 7]
    assert narrow.tolist() == [10, 200, 0, -1]
