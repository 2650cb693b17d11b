import numpy as np
import pytest
from scipy import stats

from engine.compiled.jit import kernel
from engine.compiled.streams import (
    checked_seed,
    child_seed,
    normal,
    open_uniform,
    random_bits,
    skip_back,
    stream,
)
from engine.errors import InputError

COUNT = 20_000


@kernel
def read_bits(key, skipped, bits):
    for index in range(len(bits)):
        bits[index] = random_bits(skip_back(key, skipped), skipped + index)


@kernel
def read_streams(labels, uniforms, normals):
    for index in range(len(labels)):
        key = stream(labels[index, 0], labels[index, 1], labels[index, 2], labels[index, 3])
        uniforms[index] = open_uniform(random_bits(key, labels[index, 4]))
        normals[index] = normal(key, labels[index, 4])


@pytest.mark.parametrize("skipped", [0, 10**12])
def test_bits_are_splitmix64_wherever_the_numbering_starts(skipped):
    bits = np.empty(3, np.uint64)
    read_bits(np.uint64(0), skipped, bits)
    assert bits.tolist() == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]


@pytest.mark.parametrize("counted", range(5), ids=["seed", "replication", "purpose", "owner", "n"])
def test_numbers_are_independent_along_each_label(counted):
    labels, (uniforms, normals) = np.ones((COUNT, 5), np.int64), np.empty((2, COUNT))
    labels[:, counted] = np.arange(COUNT)
    read_streams(labels, uniforms, normals)
    assert stats.kstest(uniforms, "uniform").pvalue > 1e-3
    assert stats.kstest(normals, "norm").pvalue > 1e-3
    for numbers in (uniforms, normals):
        assert abs(np.corrcoef(numbers[1:], numbers[:-1])[0, 1]) < 4 / np.sqrt(COUNT)


def test_no_two_sets_of_labels_share_a_number():
    labels = np.indices((5,) * 5).reshape(5, -1).T.copy()
    uniforms, normals = np.empty((2, len(labels)))
    read_streams(labels, uniforms, normals)
    assert len(set(uniforms)) == len(labels)


def test_child_seeds_are_repeatable_and_distinct():
    seeds = [child_seed(1, 0), child_seed(1, 1), child_seed(2, 0), child_seed(1, 0, 0), 1]
    assert len(set(map(checked_seed, seeds))) == 5
    assert child_seed(1, 0) == seeds[0]


@pytest.mark.parametrize("seed", [-1, 2**63, 1.5, True, "1", None])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(InputError, match="seed must be a whole number"):
        checked_seed(seed)
