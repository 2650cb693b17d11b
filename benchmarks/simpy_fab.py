"""A study's fab in plain SimPy: the baseline for speed, and a second opinion on the rules.

It shares no simulation code with the engine, and follows the same rules for a plain fab. It is
written as SimPy's own machine shop example is, with a process for each machine that failures
interrupt, and kept lean so that the comparison is fair:

- A job costs one timeout, and one more event only if its machine was idle. Lots are not processes,
  and there are no `Resource` or `Store` requests, which would add events.
- It draws from `random`, which is quicker than numpy one number at a time, and only once a batch.
- It records no more than the paths need, and counts them with numpy.
"""

import math
import random
from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpy
from scipy.optimize import brentq

from engine.fab_model import Exact, Paths, Sampler
from engine.progress import Progress
from engine.study import Distribution, Station, Study

Draw = Callable[[], float]
Process = Generator[Any, Any, None]


def make_draw(minutes: Distribution, rng: random.Random) -> Draw:
    mean, variation = minutes.mean, minutes.variation
    if variation == 0:
        return lambda: mean
    if minutes.dist == "exponential":
        return lambda: rng.expovariate(1 / mean)
    if minutes.dist == "uniform":
        reach = mean * variation * math.sqrt(3)
        return lambda: rng.uniform(mean - reach, mean + reach)
    if minutes.dist == "gamma":
        return lambda: rng.gammavariate(variation**-2, mean * variation**2)
    spread = math.log1p(variation**2)
    if minutes.dist == "lognormal":
        mu, sigma = math.log(mean) - spread / 2, math.sqrt(spread)
        return lambda: rng.lognormvariate(mu, sigma)
    power = brentq(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - spread, 0, 10)
    scale = mean / math.gamma(1 + power)
    return lambda: rng.weibullvariate(scale, 1 / power)


@dataclass(slots=True)
class Lot:
    product: int
    steps: Iterator[tuple["Workstation", Draw]]
    arrived: float = 0.0


class Workstation:
    """Lots wait in one line, or at a batch station in one line for each process time."""

    def __init__(self, env: simpy.Environment, station: Station) -> None:
        self.env = env
        self.least, self.most = station.batch
        self.lines: dict[Draw | None, deque[tuple[Lot, Draw]]] = {}
        self.sleepers: list[simpy.Event] = []

    def join(self, lot: Lot, draw: Draw) -> None:
        kind = draw if self.most > 1 else None
        if kind not in self.lines:
            self.lines[kind] = deque()
        lot.arrived = self.env.now
        self.lines[kind].append((lot, draw))
        if len(self.lines[kind]) >= self.least:
            self.wake_one()

    def wake_one(self) -> None:
        if self.sleepers:
            self.sleepers.pop().succeed()

    def take(self) -> list[tuple[Lot, Draw]]:
        """The next batch, if one is ready."""
        chosen = None
        for line in self.lines.values():
            if len(line) >= self.least and (
                not chosen or line[0][0].arrived < chosen[0][0].arrived
            ):
                chosen = line
        return [chosen.popleft() for _ in range(min(len(chosen), self.most))] if chosen else []


class Machine:
    def __init__(self, fab: "Fab", home: Workstation, station: Station) -> None:
        self.env, self.fab, self.home = fab.env, fab, home
        self.working = self.env.process(self.work())
        if station.minutes_to_failure and station.minutes_to_repair:
            draws = fab.draws[station.minutes_to_failure], fab.draws[station.minutes_to_repair]
            self.env.process(self.break_down(*draws))

    def work(self) -> Process:
        env, home = self.env, self.home
        while True:
            batch = home.take()
            if not batch:
                call = env.event()
                home.sleepers.append(call)
                try:
                    yield call
                except simpy.Interrupt as failure:
                    if call.triggered:
                        home.wake_one()
                    else:
                        home.sleepers.remove(call)
                    yield failure.cause
                continue
            left = batch[0][1]()
            while True:
                start = env.now
                try:
                    yield env.timeout(left)
                    break
                except simpy.Interrupt as failure:
                    left = max(left - (env.now - start), 0)
                    yield failure.cause
            for lot, _ in batch:
                self.fab.move(lot)

    def break_down(self, to_failure: Draw, to_repair: Draw) -> Process:
        while True:
            yield self.env.timeout(to_failure())
            repair = self.env.timeout(to_repair())
            self.working.interrupt(repair)
            yield repair


class Fab:
    """One replication. Time is in minutes, and 0 ends the warm-up."""

    def __init__(self, study: Study, draws: dict[Distribution, Draw], rng: random.Random) -> None:
        self.study, self.draws, self.rng = study, draws, rng
        self.env = simpy.Environment(-study.horizon.warm_up_minutes)
        homes = [Workstation(self.env, station) for station in study.stations]
        for home, station in zip(homes, study.stations, strict=True):
            for _ in range(station.machines):
                Machine(self, home, station)
        self.routes = [[(homes[at], draws[time]) for at, time in r] for r in study.routes()]
        self.released: list[list[float]] = [[] for _ in study.products]
        self.finished: list[list[float]] = [[] for _ in study.products]

    def run(self, releases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """WIP and output by (time step, product)."""
        horizon = self.study.horizon
        for product, lots in enumerate(releases.tolist()):
            self.env.process(self.release(product, lots))
        # The slack lets what happens at a step's very end count in that step.
        ends = np.arange(horizon.steps + 1) * horizon.step_minutes + 1e-6
        self.env.run(ends[-1])
        entered, left = (
            np.column_stack([np.searchsorted(times, ends) for times in log])
            for log in (self.released, self.finished)
        )
        return (entered - left)[1:], np.diff(left, axis=0)

    def release(self, product: int, plan: list[float]) -> Process:
        horizon, env = self.study.horizon, self.env
        poisson = horizon.releases == "poisson"
        spells = [(horizon.warm_up_minutes, self.study.products[product].warm_up_rate)]
        spells += [(horizon.period_minutes, lots) for lots in plan]
        start, to_next_lot = env.now, self.rng.expovariate(1) if poisson else 0.5
        for minutes, lots_per_period in spells:
            rate = lots_per_period / horizon.period_minutes
            while rate and to_next_lot <= rate * minutes + 1e-9:
                yield env.timeout(max(start + to_next_lot / rate - env.now, 0))
                self.released[product].append(env.now)
                self.move(Lot(product, iter(self.routes[product])))
                to_next_lot += self.rng.expovariate(1) if poisson else 1
            start, to_next_lot = start + minutes, to_next_lot - rate * minutes

    def move(self, lot: Lot) -> None:
        step = next(lot.steps, None)
        if step:
            step[0].join(lot, step[1])
        else:
            self.finished[lot.product].append(self.env.now)


class SimPyFab(Exact):
    """The fab model that a `Scorer` takes."""

    name = "simpy"

    def slice_size(self, study: Study) -> int:
        return 32

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        rng = random.Random()
        times = {minutes for route in study.routes() for _, minutes in route}
        spells = {m for s in study.stations for m in (s.minutes_to_failure, s.minutes_to_repair)}
        draws = {minutes: make_draw(minutes, rng) for minutes in times | spells if minutes}

        def sample(releases: np.ndarray, progress: Progress) -> Paths:
            paths = Paths.zeros(study, len(replications))
            for column, replication in enumerate(replications):
                progress.check()
                rng.seed(f"{seed} {replication}")
                fab = Fab(study, draws, rng)
                paths.wip[:, :, column], paths.output[:, :, column] = fab.run(releases)
            return paths

        return sample
