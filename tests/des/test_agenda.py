import numpy as np
import pytest

from engine.compiled.jit import kernel
from engine.des.agenda import book, clear, new_agenda, next_time


@kernel
def follow(agenda, sources, times, firsts):
    clear(agenda)
    for change in range(len(sources)):
        book(agenda, sources[change], times[change])
        firsts[change, 0], firsts[change, 1] = next_time(agenda), agenda[1].source


@pytest.mark.parametrize("count", [1, 2, 3, 16, 17, 100])
def test_the_earliest_time_comes_first_and_ties_go_to_the_lower_source(count):
    random = np.random.default_rng(count)
    sources = random.integers(count, size=2000)
    times = random.choice([-7.5, -7.25, -1e-300, 0, 1e-300, 3, 3 + 1e-15, 1e9, np.inf], size=2000)
    firsts, pending = np.empty((2000, 2)), np.full(count, np.inf)
    follow(new_agenda(count), sources, times, firsts)
    for source, time, (first_time, first_source) in zip(sources, times, firsts, strict=True):
        pending[source] = time
        assert first_time == pending.min()
        assert first_source == pending.argmin() or first_time == np.inf
