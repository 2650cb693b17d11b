"""The flow metamodel against the simulation, on generated fabs.

Fabs 0 to 71 were seen while the model's form was chosen. Fabs 72 to 89 were kept aside, and are
the default. Each is trained as a planner would train it, and then tried on four new plans.
"""

import argparse
import time
from dataclasses import dataclass

import numpy as np

import engine
from benchmarks.fab_generator import generate, kind_of
from engine.metamodel.design import Run
from engine.metamodel.report import COST_LIMIT, COST_SD_LIMIT, FILL_RATE_LIMIT, Errors
from engine.metamodel.validation import check_run

HALVES = {"development": range(18), "kept-aside": range(72, 90)}
LIMITS = np.array([COST_LIMIT, COST_SD_LIMIT, FILL_RATE_LIMIT])
MEASURES = ("Cost, %", "Cost sd, %", "Fill rate, points", "A product's mean WIP, %")
EVENTS_PER_PLAN = 200e6
SEED = 77


@dataclass(frozen=True)
class Trial:
    found: np.ndarray  # sizes of the errors, by (plan, measure)
    noise: np.ndarray
    reported: np.ndarray  # by measure
    sound: bool


def sizes(errors: Errors) -> list[float]:
    return [abs(value) for _, value in errors]


def try_fab(number: int, threads: int | None) -> Trial:
    study, start = generate(number), time.perf_counter()
    model = engine.train(study, threads=threads)
    seconds = time.perf_counter() - start
    runs = [Run(plan.name, study, study.release_array(plan)) for plan in study.plans]
    checks = [
        check_run(run, model, SEED + index, threads, engine.Progress(), EVENTS_PER_PLAN)
        for index, run in enumerate(runs)
    ]
    trial = Trial(
        found=np.array([sizes(check.errors) for check in checks]),
        noise=np.array([sizes(check.noise) for check in checks]),
        reported=np.array(sizes(model.validation.worst)),
        sound=model.validation.sound,
    )
    demand = "noisy" if study.products[0].demand.ar_garch else "firm"
    pairs = zip(trial.found.max(axis=0), trial.reported, strict=True)
    print(
        f"| {number} | {kind_of(number)}, {demand}, {study.horizon.releases}"
        f" | {len(study.products)} | {max(len(p.route) for p in study.products)} | {seconds:.0f}"
        f" | {within(trial.found).sum()} | {'no' if trial.sound else 'yes'} |"
        + "".join(f" {100 * found:.1f} ({100 * reported:.1f}) |" for found, reported in pairs),
        flush=True,
    )
    return trial


def within(found: np.ndarray) -> np.ndarray:
    return (found[:, :3] <= LIMITS).all(axis=1)


def summarise(trials: list[Trial]) -> None:
    found, noise = (np.vstack([getattr(t, key) for t in trials]) for key in ("found", "noise"))
    reported = np.vstack([np.tile(t.reported, (len(t.found), 1)) for t in trials])
    sound = np.concatenate([[t.sound] * len(t.found) for t in trials])
    passed = within(found)
    print(f"\n{passed.sum()} of {len(passed)} plans ({passed.mean():.1%}) are within all limits.")
    print(f"Of the others, {(~passed & ~sound).sum()} come from a model that training marked.\n")
    print("| | " + " | ".join(MEASURES) + " |\n" + "|---" * 5 + "|")
    rows = {
        "Median error": np.median(found, axis=0),
        "95th percentile": np.quantile(found, 0.95, axis=0),
        "Worst": found.max(axis=0),
        "Median sampling error": np.median(noise, axis=0),
        "Median error that training reported": np.median(reported, axis=0),
        "Plans within the reported error, %": (found <= reported).mean(axis=0),
        "Plans within twice that, %": (found <= 2 * reported).mean(axis=0),
    }
    for name, row in rows.items():
        print(f"| {name} |" + "".join(f" {100 * value:.1f} |" for value in row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=HALVES, default="kept-aside")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    print("The worst error found, and in brackets the one that training reported.\n")
    headings = ("Fab", "Kind", "Products", "Steps", "Training, s", "Plans within", "Marked")
    print("| " + " | ".join(headings + MEASURES) + " |\n" + "|---" * 11 + "|")
    summarise([try_fab(number, options.threads) for number in HALVES[options.half]])


if __name__ == "__main__":
    main()
