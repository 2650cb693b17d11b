"""Checks a metamodel against the simulation, on runs that it was not fitted to.

Both meet the same random numbers, so their difference is far less noisy than either.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled.threads import map_in_order, slices
from engine.demand.ar_garch import StatedDemand
from engine.des.model import Simulation
from engine.fab_model import FabModel, Paths
from engine.mcs.ledger import COST, FILL_RATE, Ledger
from engine.metamodel.design import Run
from engine.metamodel.observation import PathSums
from engine.metamodel.report import Check, Errors
from engine.progress import Progress

_COST, _FILL, _WIP = range(3)


class Sample(NamedTuple):
    measures: np.ndarray  # by (cost, fill rate, then each product's mean WIP; replication)
    sums: PathSums


def sample_run(
    run: Run, model: FabModel, seed: int, replications: int, threads: int | None, progress: Progress
) -> Sample:
    study, ledger = run.study, Ledger(run.study)

    def work(part: range) -> tuple[Paths, np.ndarray]:
        paths = model.sampler(study, seed, part)(run.releases, progress)
        outcomes = ledger.outcomes(paths, StatedDemand().deliveries(study, seed, part), len(part))
        wip = paths.wip[:, :, : len(part)].mean(axis=0, dtype=float)
        return paths, np.vstack([outcomes[[COST, FILL_RATE]], wip])

    sums, measures = PathSums(run), []
    parts = slices(range(replications), model.slice_size(study))
    for paths, rows in map_in_order(work, parts, threads, progress):
        sums.add(paths, rows.shape[1])
        measures.append(rows)
    return Sample(np.hstack(measures), sums)


def check_run(
    run: Run, model: FabModel, seed: int, replications: int, threads: int | None, progress: Progress
) -> Check:
    simulated = sample_run(run, Simulation(), seed, replications, threads, progress.part(0, 0.95))
    predicted = sample_run(run, model, seed, replications, threads, progress.part(0.95, 1))
    errors, noise = paired_errors(simulated.measures, predicted.measures)
    return Check(
        comparison=simulated.sums.compared_with(predicted.sums), errors=errors, noise=noise
    )


def paired_errors(simulated: np.ndarray, predicted: np.ndarray) -> tuple[Errors, Errors]:
    """The errors, and their standard errors by the delta method."""
    root_count = np.sqrt(simulated.shape[1])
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
