"""Coverage and error of calibration on the M/M/1 queue, and recovery on the reference fab."""

import argparse
import time
from collections.abc import Iterator

import numpy as np

from engine.files.open import open_project
from engine.progress import Progress
from engine.shopfloor.calibration.calibrate import calibrate
from engine.shopfloor.calibration.example import simulated_cycle_times
from engine.shopfloor.calibration.experiment import run_experiment, size_design, whole_ranges
from engine.shopfloor.calibration.parameters import Parameter
from engine.shopfloor.calibration.posterior import TAILS, Inference
from engine.shopfloor.calibration.prediction import predict_next
from engine.shopfloor.calibration.result import DEFAULT_EVENTS
from engine.shopfloor.calibration.runs import plan_runs
from engine.shopfloor.calibration.summaries import starts_empty
from engine.shopfloor.calibration.surfaces import fit_surfaces
from engine.study import Study

LOADS = (0.833, 0.667, 0.5)
OBSERVATIONS = 100
SERVICE = Parameter("Server.process_minutes.mean", 0.2, 0.91)
TRIALS_PER_METAMODEL = 20
HIDDEN = {
    Parameter("S8.minutes_to_repair.mean", 90, 360): 260.0,
    Parameter("S4.process_minutes.mean", 30, 50): 44.0,
}
QUEUE = Study.from_dict(
    {
        "horizon": {"periods": 1, "period_days": 1, "step_hours": 24},
        "station": [{"name": "Server", "process_minutes": {"dist": "exponential", "mean": 0.5}}],
        "product": [
            {
                "name": "Job",
                "route": ["Server"],
                "wip_cost_per_day": 1,
                "stock_cost_per_day": 1,
                "demand": {"mean": [1440]},
            }
        ],
    }
)


def real_queue(load: float, empty: bool, trial: int) -> np.ndarray:
    """The observations and the next, by Lindley's recursion, which shares nothing with the DES."""
    generator = np.random.default_rng([trial, round(1000 * load)])
    times = [generator.exponential(load if empty else load / (1 - load))]
    for _ in range(OBSERVATIONS):
        times.append(max(times[-1] - generator.exponential(), 0) + generator.exponential(load))
    return np.array(times)


def sharing_metamodels(trials: int) -> Iterator[tuple]:
    """The first round of `calibrate`, whose runs do not depend on the data and so can be shared."""
    progress = Progress()
    design = size_design(plan_runs(QUEUE, OBSERVATIONS, 2.0, None, None), [SERVICE], DEFAULT_EVENTS)
    for trial in range(trials):
        if trial % TRIALS_PER_METAMODEL == 0:
            experiment = run_experiment(design, whole_ranges(1), trial, 1, progress)
            models = [fit_surfaces(experiment, empty, progress) for empty in (False, True)]
            inferences = [Inference(model, trial, progress) for model in models]
        for empty in (False, True):
            for load in LOADS:
                series = real_queue(load, empty, trial)
                inference = inferences[starts_empty(series[:-1], experiment.series)]
                posterior = inference.posterior(series[None, :-1])
                upcoming, _ = predict_next(inference.model, posterior, series[None, :-1])
                draws = design.values(posterior.draws)
                estimate = draws.mean(), *np.quantile(draws, TAILS)
                yield (
                    empty,
                    load,
                    *estimate,
                    upcoming.low,
                    upcoming.high,
                    series[-1],
                    posterior.explained,
                )


def from_scratch(trials: int) -> Iterator[tuple]:
    for trial in range(trials):
        for load in LOADS:
            series = real_queue(load, False, trial)
            found = calibrate(QUEUE, series[:-1], [SERVICE], seed=trial, threads=1)
            (belief,), upcoming = found.parameters, found.next_cycle_minutes
            estimate = belief.mean, belief.low, belief.high
            yield False, load, *estimate, upcoming.low, upcoming.high, series[-1], found.explained


def report_queue(rows: np.ndarray) -> None:
    print("start   load   RMSE   credible: width covers   prediction: width covers   unexplained")
    for empty, load in dict.fromkeys(map(tuple, rows[:, :2])):
        chosen = rows[(rows[:, 0] == empty) & (rows[:, 1] == load), 2:]
        mean, low, high, least, most, upcoming, explained = chosen.T
        error, start = np.sqrt(np.mean((mean - load) ** 2)), "empty" if empty else "steady"
        credible = np.mean((low <= load) & (load <= high))
        predicted = np.mean((least <= upcoming) & (upcoming <= most))
        print(
            f"{start:6}  {load:.3f}  {error:.3f}  {np.mean(high - low):16.3f} {credible:6.1%}"
            f"  {np.mean(most - least):18.2f} {predicted:6.1%}  {1 - explained.mean():12.1%}"
        )


def report_reference(trials: int, lots: int) -> None:
    study, truth = open_project("reference-1").study, {p.name: x for p, x in HIDDEN.items()}
    figures, seconds, predicted, explained = [], [], 0, 0
    for trial in range(trials):
        series = simulated_cycle_times(study, truth, lots + 1, seed=trial)
        wall, processor = time.perf_counter(), time.process_time()
        found = calibrate(study, series[:-1], list(HIDDEN), seed=trial, threads=2)
        seconds.append((time.perf_counter() - wall, time.process_time() - processor))
        figures.append([(each.mean, each.low, each.high) for each in found.parameters])
        predicted += found.next_cycle_minutes.low <= series[-1] <= found.next_cycle_minutes.high
        explained += found.explained
    for (name, value), (mean, low, high) in zip(
        truth.items(), np.transpose(figures, (1, 2, 0)), strict=True
    ):
        print(
            f"{name} = {value:g}: mean {mean.mean():.1f},"
            f" RMSE {np.sqrt(np.mean((mean - value) ** 2)):.1f}, width {np.mean(high - low):.1f},"
            f" covered {((low <= value) & (value <= high)).sum()} of {trials}"
        )
    print(f"The next cycle time was covered {predicted} times, and {explained} were explained.")
    print("The slowest took {:.1f} s, and {:.1f} s of CPU.".format(*np.max(seconds, axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=200, help="at each load of the queue")
    parser.add_argument("--from-scratch", action="store_true", help="call calibrate in every trial")
    parser.add_argument("--fab-trials", type=int, default=20)
    parser.add_argument("--lots", type=int, default=2_000, help="observed in the reference fab")
    options = parser.parse_args()
    if options.trials:
        trials = from_scratch if options.from_scratch else sharing_metamodels
        report_queue(np.array(list(trials(options.trials)), float))
    if options.fab_trials:
        report_reference(options.fab_trials, options.lots)


if __name__ == "__main__":
    main()
