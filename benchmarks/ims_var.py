"""IMS-VAR against Table 1 of Xie, Zhang and Ryzhov (2018), and its intervals on real histories."""

import argparse
import time
from pathlib import Path

import numpy as np
from scipy.stats import ks_2samp

from engine.demand.clinical import clinical_demand
from engine.demand.fitting import fit_demand
from engine.demand.ims_var import fit_ims_var
from engine.files.history import read_history

TABLE_1 = {50: (0.308, 0.327, 0.362), 100: (0.249, 0.268, 0.302), 500: (0.171, 0.196, 0.226)}
HORIZON = 3
PATHS = 10_000


def distances(periods: int, trial: int) -> tuple[np.ndarray, float, bool]:
    """The paper's D by (IMS-VAR or AR, h), the fit's CPU seconds, and whether it converged."""
    demand = clinical_demand(periods, seed=trial)
    truth = demand.continuations(HORIZON, PATHS, seed=trial)
    start = time.process_time()
    switching = fit_ims_var(demand.values, seed=trial)
    seconds = time.process_time() - start
    found = [
        ks_2samp(fit.scenarios(HORIZON, trial, range(PATHS)), truth, method="asymp").statistic
        for fit in (switching, fit_demand(demand.history, "ar", seed=trial))
    ]
    return np.mean(found, axis=1), seconds, switching.convergence.converged


def report_clinical(trials: int) -> bool:
    fit_ims_var(clinical_demand(10).values)  # compiles
    print("  T  h  IMS-VAR (se)   Table 1  AR     AR - IMS-VAR (se)")
    met = True
    for periods, published in TABLE_1.items():
        results = [distances(periods, trial) for trial in range(trials)]
        found, seconds, converged = map(np.array, zip(*results, strict=True))
        for ahead, (ours, baseline) in enumerate(found.transpose(2, 1, 0)):
            gain = baseline - ours
            errors = np.std([ours, gain], axis=1, ddof=1) / np.sqrt(trials)
            met &= ours.mean() <= published[ahead] and gain.mean() > 0
            print(
                f"{periods:3}  {ahead + 1}  {ours.mean():.3f} ({errors[0]:.3f})"
                f"  {published[ahead]:.3f}    {baseline.mean():.3f}"
                f"  {gain.mean():.3f} ({errors[1]:.3f})"
            )
        print(
            f"     A fit took {seconds.mean():.2f} s of CPU, and at most {seconds.max():.2f} s;"
            f" {converged.sum()} of {trials} converged.",
            flush=True,
        )
    return met


def report_history(path: Path) -> None:
    """Fit the first half, and forecast the third quarter one period at a time."""
    values = read_history(path).history.values
    half, end = values.shape[1] // 2, values.shape[1] * 3 // 4
    values = values[np.ptp(values[:, :half], axis=1) > 0, :end]
    start = time.process_time()
    fit = fit_ims_var(values[:, :half])
    seconds = time.process_time() - start
    paths = np.dstack(
        [fit.following(values[:, :at]).scenarios(1, at, range(1000)) for at in range(half, end)]
    )
    low, high = np.quantile(paths, [0.05, 0.95], axis=0)
    actual = values[:, half:]
    below, above = np.mean(actual < low), np.mean(actual > high)
    print(
        f"{path.name}: {len(values)} products fitted in {seconds:.1f} s of CPU, with R-hat"
        f" {fit.convergence.r_hat:.2f}. The 90% intervals cover {1 - below - above:.1%}"
        f" ({below:.1%} below, {above:.1%} above). Zeros: {np.mean(paths == 0):.0%} forecast,"
        f" {np.mean(actual == 0):.0%} seen.",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("histories", nargs="*", type=Path, help="files of real demand")
    parser.add_argument("--trials", type=int, default=100, help="at each length; 0 for none")
    options = parser.parse_args()
    met = not options.trials or report_clinical(options.trials)
    for path in options.histories:
        report_history(path)
    if not met:
        raise SystemExit("IMS-VAR fell short of Table 1, or of the AR model.")


if __name__ == "__main__":
    main()
