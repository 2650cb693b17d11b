"""One slice of replications of the flow network."""

from functools import cache
from typing import NamedTuple

import numpy as np

from engine.compiled.lane_draws import paired
from engine.compiled.lanes import LANES
from engine.compiled.quantiles import quantile_table
from engine.compiled.rows import new_rows
from engine.des.layout import lay_out
from engine.fab_model import Paths
from engine.mcs.ledger import NO_ACCOUNT, Account
from engine.metamodel.flow.clock import Clock, make_clock
from engine.metamodel.flow.kernel import Given, Results, run_flow
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.outages import draw_outages
from engine.metamodel.flow.parameters import Correction
from engine.metamodel.flow.planned import Planned, planned_time
from engine.metamodel.flow.probe import READINGS
from engine.metamodel.flow.resuming import Checkpoints, Resume
from engine.metamodel.flow.scrap import scrap_lots
from engine.metamodel.flow.starts import prepare
from engine.metamodel.flow.state import OPENING_WIP
from engine.metamodel.flow.workspace import new_scratch
from engine.study import Study
from engine.study.remembered import per_study

_NO_PROBE = np.empty((0, 0, 0, READINGS, LANES), np.float32)


class Flow(NamedTuple):
    paths: Paths
    probe: np.ndarray  # sums by (group of lanes, window, node, reading, lane)
    opening: np.ndarray  # by (OPENING_* row, product, replication)


class Draws:
    """One slice's random numbers, ready to be run under any plan."""

    def __init__(
        self,
        study: Study,
        network: Network,
        correction: Correction | None,
        seed: int,
        replications: range,
    ) -> None:
        self._study, self._network, self._correction = study, network, correction
        clock, planned = _timetable(study, network.tick_minutes)
        outages = draw_outages(study, clock, seed, replications)
        self._given = Given(clock, planned, seed, replications.start, outages, _exponential())
        self._replications, self._groups = replications, len(outages)
        self._checkpoints = Checkpoints(network, self._groups)

    def run(self, releases: np.ndarray, windows: int = 0) -> Flow:
        """With `windows`, the probe is read too."""
        shape = (self._groups, windows, len(self._network.nodes), READINGS, LANES)
        probe = np.zeros(shape, np.float32) if windows else _NO_PROBE
        paths, opening, *_ = self._run(releases, self._groups, probe, NO_ACCOUNT)
        cycles = self._network.routes["cycle"] / self._given.clock.ticks_per_step
        seed = self._given.seed
        scrap_lots(self._study, cycles, paths, opening[OPENING_WIP], seed, self._replications)
        return Flow(paths, probe, opening)

    def settle(self, releases: np.ndarray, account: Account) -> None:
        """Score a plan and keep no paths. Only for a fab that scraps nothing."""
        self._run(releases, 1, _NO_PROBE, account)

    def _run(
        self, releases: np.ndarray, groups: int, probe: np.ndarray, account: Account
    ) -> Results:
        network, clock, products = self._network, self._given.clock, len(releases)
        plan = prepare(self._study, network, self._correction, clock, releases)
        curves = new_rows(2, clock.steps, products, groups).reshape(2, clock.steps, products, -1)
        opening = np.empty((3, products, groups * LANES), np.float32)
        results = Results(Paths(*curves), opening, probe, account)
        resume = Resume() if len(probe) else self._checkpoints.resume(plan)
        scratch = new_scratch(network, clock, plan.starts.schedule)
        run_flow(network, self._given, plan.starts, resume, scratch, results)
        self._checkpoints.keep(plan, resume)
        return results


@cache
def _exponential() -> np.ndarray:
    return paired(quantile_table("exponential", 1.0))


def _timetable(study: Study, tick_minutes: float) -> tuple[Clock, Planned]:
    known = _timetables(study)
    if tick_minutes not in known:
        clock = make_clock(study, tick_minutes)
        known[tick_minutes] = clock, planned_time(study, lay_out(study), clock)
    return known[tick_minutes]


@per_study
def _timetables(study: Study) -> dict[float, tuple[Clock, Planned]]:
    return {}
