"""The time to score a plan on SimPy, the simulation and the flow metamodel, and to drag one.

Every model runs through the same scorer, random draws and demand included. The two sides of a ratio
take turns, so that a change in the machine's load falls on both. Run alone, this measures the
reference fab; `python -m benchmarks` adds the rest.
"""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import NamedTuple

import numpy as np

import engine
from benchmarks.simpy_fab import SimPyFab
from engine.fab_model import FabModel
from engine.mcs.scorer import Scorer
from engine.study.capacity import starts_for_demand
from engine.study.look_ahead import LookAhead

DRAGGED_REPLICATIONS, _MOVES_PER_PERIOD = 2000, 20


class Row(NamedTuple):
    what: str
    measured: str
    aim: str = ""


def table(rows: Iterable[Row]) -> Iterator[str]:
    yield "| Figure | Measured | Aim |\n|---|---|---|"
    yield from (f"| {' | '.join(row)} |" for row in rows)


def spread(values: Iterable[float], digits: int = 0) -> str:
    """The median, and the range."""
    ordered = sorted(values)
    median, low, high = (
        f"{each:,.{digits}f}" for each in (statistics.median(ordered), ordered[0], ordered[-1])
    )
    return f"{median} ({low} to {high})"


def timer(
    scorer: Callable[[int], Scorer],
    lots: np.ndarray,
    replications: int,
    clock: Callable[[], float] = time.process_time,
) -> Callable[[int], float]:
    """Gives the seconds for a replication, with the scorer for a seed."""

    def seconds(seed: int) -> float:
        start = clock()
        scorer(seed).scores([lots], replications)
        return (clock() - start) / replications

    return seconds


def in_turn(timers: Iterable[Callable[[int], float]], rounds: int) -> np.ndarray:
    """Seconds by (timer, round), after one round that loads the kernels."""
    timers = list(timers)
    return np.array([[seconds(seed) for seconds in timers] for seed in range(rounds + 1)])[1:].T


def fresh_scorer(study: engine.Study, model: FabModel, threads: int = 1) -> Callable[[int], Scorer]:
    return lambda seed: Scorer(study, model, seed=seed, threads=threads)


def reference_rows(rounds: int) -> Iterator[Row]:
    study = engine.open_project("reference-1").study
    lots, flow = study.release_array(study.plan("published 95")), engine.train(study)
    # Each has enough replications for about half a second a round.
    models = {"Simulation": (engine.Simulation(), 1024), "Flow metamodel": (flow, 65_536)}
    timed = [(SimPyFab(), 8), *models.values()]
    simpy, *ours = in_turn(
        (timer(fresh_scorer(study, m), lots, count) for m, count in timed), rounds
    )
    yield Row("SimPy, CPU ms a replication", spread(1e3 * simpy, 1))
    for name, seconds, aim in zip(models, ours, ("120", "5,000"), strict=True):
        yield Row(f"{name}, CPU µs a replication", spread(1e6 * seconds, 1))
        yield Row(f"{name}, times as fast as SimPy", spread(simpy / seconds), aim)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as other:
        for name, (model, count) in models.items():
            yield from _thread_rows(name, (study, model, lots), count, rounds, other)
    yield from _drag_rows(study, flow, lots)


def _thread_rows(
    name: str, job: tuple, replications: int, rounds: int, other: Executor
) -> Iterator[Row]:
    """Two processes share nothing, so they show what the machine's second core is worth."""
    study, model, lots = job

    def in_two_processes(seed: int) -> float:
        start, half = time.perf_counter(), (*job, replications // 2, seed)
        theirs = other.submit(_score, *half)
        _score(*half)
        theirs.result()
        return (time.perf_counter() - start) / replications

    clock = time.perf_counter
    threads = (timer(fresh_scorer(study, model, n), lots, replications, clock) for n in (1, 2))
    one, two, apart = in_turn([*threads, in_two_processes], rounds)
    yield Row(f"{name}, two threads over one", spread(one / two, 2), "1.7")
    yield Row("The same for two processes", spread(one / apart, 2))


def _score(study: engine.Study, model: FabModel, lots: np.ndarray, count: int, seed: int) -> None:
    Scorer(study, model, seed=seed, threads=1).scores([lots], count)


def _drag_rows(study: engine.Study, model: FabModel, lots: np.ndarray) -> Iterator[Row]:
    """What the window asks for on a mouse move: the score and the bands, on kept draws."""
    scorer, lots = Scorer(study, model, threads=2, keep_draws=True), lots.copy()
    scorer.outlook(lots, DRAGGED_REPLICATIONS)
    times = np.zeros((study.horizon.periods, _MOVES_PER_PERIOD))
    for period, move in np.ndindex(times.shape):
        lots[0, period] += 1 if move < _MOVES_PER_PERIOD / 2 else -1
        start = time.perf_counter()
        scorer.outlook(lots, DRAGGED_REPLICATIONS)
        times[period, move] = 1e3 * (time.perf_counter() - start)
    what = f"A drag of {DRAGGED_REPLICATIONS:,} replications on two threads, ms"
    yield Row(what, spread(times.ravel(), 1), "16")
    ends = (f"{np.median(times[period]):.1f}" for period in (0, -1))
    yield Row("The same in the first and in the last period", " and ".join(ends))


def full_size_rows(study: engine.Study, flow: FabModel, rounds: int) -> Iterator[Row]:
    lots, scored = starts_for_demand(study), LookAhead(study).study
    days = scored.warm_up_days + scored.horizon.periods * scored.horizon.period_days
    kept = Scorer(study, flow, threads=1, keep_draws=True)
    timers = (
        timer(fresh_scorer(study, engine.Simulation()), lots, 1),
        timer(fresh_scorer(study, flow), lots, 2048),
        timer(lambda _: kept, lots, 64),
    )
    simulated, drawing, keeping = in_turn(timers, rounds)
    yield Row("Full size: simulated days a CPU second", spread(days / simulated), "100")
    ratio = "Full size: flow metamodel, times as fast as the simulation"
    yield Row(ratio, spread(simulated / drawing), "10,000")
    yield Row("The same on kept draws, as in a drag or a search", spread(simulated / keeping))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9)
    for line in table(reference_rows(parser.parse_args().rounds)):
        print(line, flush=True)


if __name__ == "__main__":
    main()
