"""SPSA on the three-drug problem of Xie, Zhang and Ryzhov, as in their Table 2.

Each trial learns demand from a new history. The gap is SPSA's cost over the linear program's, on
the same scenarios. The difference is the true cost of IMS-VAR's schedule less that of AR's, which
is found with batches of 1. The exit status is 1 if a batch size's mean gap is over 1%.
"""

import argparse
import sys

import numpy as np

from engine.demand.clinical import clinical_demand
from engine.demand.fitting import fit_demand
from engine.planning.drugs import DAYS, DEFAULT_SCENARIOS, DrugProblem, optimal_rates, spsa_rates

HISTORIES, BATCHES = (50, 100, 500), (1, 10, 100)
TRUE_PATHS = 20_000
TOLERANCE = 0.01


def trial(days: int, seed: int, solved: bool) -> tuple[list[float], list[float]]:
    """By batch size: the differences, and the gaps if the linear program is `solved`."""
    demand = clinical_demand(days, seed)
    fits = (fit_demand(demand.history, model, seed=seed) for model in ("ims-var", "ar"))
    ims, ar = (DrugProblem(fit.scenarios(DAYS, seed, range(DEFAULT_SCENARIOS))) for fit in fits)
    truth = DrugProblem(demand.continuations(DAYS, TRUE_PATHS, seed))
    schedules = [spsa_rates(ims, batch=batch, seed=seed) for batch in BATCHES]
    rival = truth.expected_cost(spsa_rates(ar, batch=1, seed=seed))
    differences = [truth.expected_cost(rates) - rival for rates in schedules]
    if not solved:
        return differences, []
    least = ims.expected_cost(optimal_rates(ims))
    return differences, [ims.expected_cost(rates) / least - 1 for rates in schedules]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=30, help="for each length of history")
    parser.add_argument("--solved", type=int, default=10, help="of those, how many get a gap")
    options = parser.parse_args()
    print("| History, days |", " | ".join(f"Difference, batch {b}" for b in BATCHES), "|")
    print("|---" * (len(BATCHES) + 1) + "|")
    gaps = []
    for days in HISTORIES:
        results = [trial(days, 1000 * days + n, n < options.solved) for n in range(options.trials)]
        gaps += [each for _, each in results if each]
        by_batch = np.array([differences for differences, _ in results]).T
        cells = (f"{d.mean():+.1f} ± {d.std(ddof=1) / len(d) ** 0.5:.1f}" for d in by_batch)
        print(f"| {days} |", " | ".join(cells), "|", flush=True)
    print("\n| Batch | Mean gap | Worst gap | Trials within 1% |\n" + "|---" * 4 + "|")
    for batch, gap in zip(BATCHES, np.transpose(gaps), strict=True):
        within = f"{(gap <= TOLERANCE).sum()} of {len(gap)}"
        print(f"| {batch} | {gap.mean():.2%} | {gap.max():.2%} | {within} |")
    return int(np.mean(gaps, axis=0).max() > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
