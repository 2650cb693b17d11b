"""Checks a metamodel against the simulation, on runs that it was not fitted to.

Both meet the same random numbers, so their difference is far less noisy than either.
"""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import child_seed
from engine.compiled.threads import map_in_order, slices
from engine.demand.ar_garch import StatedDemand
from engine.des.model import Simulation
from engine.errors import NoFigure
from engine.fab_model import FabModel, Paths
from engine.mcs.ledger import COST, FILL_RATE, Ledger
from engine.metamodel.budget import affordable, events_of
from engine.metamodel.design import Run
from engine.metamodel.observation import PathSums
from engine.metamodel.report import Check, Comparison, Errors, TrainingView, Validation
from engine.progress import Progress

_COST, _FILL, _WIP = range(3)
# A pilot, then as many more replications as the wanted standard errors need and the budget buys.
_PILOT_EVENTS, _MOST_EVENTS = 8e6, 120e6
_PILOT_REPLICATIONS, _MOST_REPLICATIONS = 512, 16_384
_FEWEST_REPLICATIONS, _FEW = 12, 3
_WANTED_NOISE = Errors(cost_mean=0.004, cost_sd=0.01, fill_rate=0.002, wip_mean=1)


class Sample:
    """Replications of one run on one fab model."""

    def __init__(self, run: Run, model: FabModel, seed: int, threads: int | None) -> None:
        self._run, self._model, self._seed, self._threads = run, model, seed, threads
        self.sums = PathSums(run)
        # By (cost, fill rate, then each product's mean WIP; replication).
        self.measures = np.empty((_WIP + len(run.releases), 0))

    def extend_to(self, replications: int, progress: Progress) -> None:
        study, ledger = self._run.study, Ledger(self._run.study)

        def work(part: range) -> tuple[Paths, np.ndarray]:
            paths = self._model.sampler(study, self._seed, part)(self._run.releases, progress)
            deliveries = StatedDemand().deliveries(study, self._seed, part)
            outcomes = ledger.outcomes(paths, deliveries, len(part))
            wip = paths.wip[:, :, : len(part)].mean(axis=0, dtype=float)
            return paths, np.vstack([outcomes[[COST, FILL_RATE]], wip])

        measures = [self.measures]
        parts = slices(range(self.measures.shape[1], replications), self._model.slice_size(study))
        for paths, rows in map_in_order(work, parts, self._threads, progress):
            self.sums.add(paths, rows.shape[1])
            measures.append(rows)
        self.measures = np.hstack(measures)


def check_on(
    runs: Sequence[Run],
    model: FabModel,
    seed: int,
    threads: int | None,
    progress: Progress,
    fitted: tuple[Comparison, ...],
    events_each: float | None = None,
) -> Validation:
    """Publishes each check beside the `fitted` runs. `events_each` is a tighter budget."""
    checks: list[Check] = []
    refused, events = [], 0.0
    for index, run in enumerate(runs):
        own_seed = child_seed(seed, index)
        part = progress.part(index / len(runs), (index + 1) / len(runs))
        try:
            if events_each is None:
                checks.append(check_run(run, model, own_seed, threads, part))
            else:
                checks.append(check_run(run, model, own_seed, threads, part, events_each, _FEW))
            events += events_of(run) * checks[-1].replications
        except NoFigure:
            refused.append(run.name)
        progress.publish(TrainingView(fitted, tuple(each.comparison for each in checks)))
    progress.report(1)
    return Validation(checks=tuple(checks), refused=tuple(refused), events=events)


def check_run(
    run: Run,
    model: FabModel,
    seed: int,
    threads: int | None,
    progress: Progress,
    most_events: float = _MOST_EVENTS,
    fewest: int = _FEWEST_REPLICATIONS,
) -> Check:
    if refusal := model.refusal(run.study, run.releases):
        raise NoFigure(refusal)
    simulated, predicted = (Sample(run, each, seed, threads) for each in (Simulation(), model))

    def compare(replications: int, part: Progress) -> tuple[Errors, Errors]:
        simulated.extend_to(replications, part.part(0, 0.9))
        predicted.extend_to(replications, part.part(0.9, 1))
        return paired_errors(simulated.measures, predicted.measures)

    pilot = affordable(run, min(_PILOT_EVENTS, most_events), _PILOT_REPLICATIONS, fewest)
    _, noise = compare(pilot, progress.part(0, 0.5))
    shortfall = max(getattr(noise, key) / wanted for key, wanted in _WANTED_NOISE)
    needed = int(min(pilot * shortfall**2, _MOST_REPLICATIONS))
    count = max(affordable(run, most_events, needed, fewest), pilot)
    errors, noise = compare(count, progress.part(0.5, 1))
    comparison = simulated.sums.compared_with(predicted.sums)
    return Check(comparison=comparison, replications=count, errors=errors, noise=noise)


def paired_errors(simulated: np.ndarray, predicted: np.ndarray) -> tuple[Errors, Errors]:
    """The errors, and their standard errors by the delta method."""
    root_count = np.sqrt(max(simulated.shape[1] - 1, 1))
    # Where the simulation has nothing at all, anything else counts as 100% off.
    means = simulated.mean(axis=1)
    scale = np.where(means > 0, means, np.maximum(predicted.mean(axis=1), 1e-12))
    scale[_FILL] = 1
    gaps = (predicted - simulated) / scale[:, None]
    bias, noise = gaps.mean(axis=1), gaps.std(axis=1) / root_count
    product = _WIP + int(np.abs(bias[_WIP:]).argmax())

    true, model = ((rows[_COST] - rows[_COST].mean()) ** 2 for rows in (simulated, predicted))
    true_sd, model_sd = np.sqrt(true.mean()), np.sqrt(model.mean())
    # A spread below a thousandth of the cost matters to no one, and is judged against that.
    size = max(true_sd, 1e-3 * scale[_COST])
    influence = model / (2 * max(model_sd, 1e-12)) - true / (2 * max(true_sd, 1e-12))
    spread = ((model_sd - true_sd) / size, influence.std() / root_count / size)

    def gathered(rows: np.ndarray, cost_sd: float) -> Errors:
        return Errors(
            cost_mean=rows[_COST], cost_sd=cost_sd, fill_rate=rows[_FILL], wip_mean=rows[product]
        )

    return gathered(bias, spread[0]), gathered(noise, spread[1])
