"""Mean cost and fill rate over both stages, for a frozen plan and a revised one."""

from typing import NamedTuple

import numpy as np

from engine.compiled.streams import child_seed
from engine.compiled.threads import map_in_order
from engine.estimate import Estimate
from engine.progress import Progress
from engine.risk.account import fill_rate
from engine.risk.distribution import around, misses
from engine.risk.effort import Effort
from engine.risk.second_stage import FROZEN, POLICIES, REVISED, SecondStage
from engine.risk.sketch import Sketched


class PolicyMeans(NamedTuple):
    """The lists go by policy."""

    costs: list[Estimate]
    fill_rates: list[Estimate]
    miss_chances: list[Estimate]
    cost_saved: Estimate
    fill_gained: Estimate


def policy_means(
    stage: SecondStage,
    sketches: list[Sketched],
    target: float,
    effort: Effort,
    seed: int,
    progress: Progress,
) -> PolicyMeans:
    """Both policies go on from a sample of the states, on common random numbers.

    The sketches are known for every state, and so correct for the sample's luck.
    """
    first = stage.first.totals

    def work(path: int) -> list[tuple[float, float, float]]:
        state, own_seed = stage.first.states.at(path), child_seed(seed, path)
        rows = []
        for later in stage.run(state, POLICIES, effort.mean_runs, own_seed, progress):
            fill = fill_rate(first.late[path] + later.late, first.asked[path] + later.asked)
            cost = first.cost[path] + later.cost.mean()
            rows.append((cost, fill.mean(), misses(fill, target).mean()))
        return rows

    paths = range(min(effort.mean_states, len(first.cost)))
    costs, fills, missed = np.transpose(
        list(map_in_order(work, paths, stage.case.threads, progress))
    )
    by_cost = np.array([first.cost, *(each.cost for each in sketches)])
    by_lateness = np.array([first.late, *(each.late for each in sketches)])
    return PolicyMeans(
        costs=[around(*controlled(each, by_cost), least=0) for each in costs],
        fill_rates=[around(*controlled(each, by_lateness), 0, 1) for each in fills],
        miss_chances=[around(*controlled(each, by_lateness), 0, 1) for each in missed],
        cost_saved=around(*controlled(costs[FROZEN] - costs[REVISED], by_cost)),
        fill_gained=around(*controlled(fills[REVISED] - fills[FROZEN], by_lateness), -1, 1),
    )


def controlled(sample: np.ndarray, controls: np.ndarray) -> tuple[float, float]:
    """The mean over all paths and its standard error, by regression, from a value for the first
    few. `controls` are by (control, path)."""
    count, paths = len(sample), controls.shape[1]
    centred = controls - controls.mean(axis=1, keepdims=True)
    # A control that hardly varies within the sample would be extrapolated wildly.
    spread = centred.std(axis=1)
    usable = centred[:, :count].std(axis=1) > spread / 2 + 1e-9 * np.abs(controls).max(axis=1)
    scaled = centred[usable] / spread[usable, None]
    terms = np.column_stack([np.ones(count), scaled[:, :count].T])
    solver = np.linalg.pinv(terms, 1e-3)
    fit = solver @ sample
    # Each residual as it would be had its path been left out of the fit.
    residuals = (sample - terms @ fit) / np.maximum(1 - np.einsum("ij,ji->i", terms, solver), 0.1)
    variance = ((solver[0] * residuals) ** 2).sum() + (fit[1:] @ scaled).var() / paths
    return float(fit[0]), float(np.sqrt(variance))
