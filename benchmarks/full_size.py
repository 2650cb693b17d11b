"""The flow metamodel on a full-size fab: training, accuracy, a drag, the search and an update.

FOLDER is an SMT2020 model such as HVLM. Without it, the `full-size` example is used.
"""

import argparse
import resource
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import engine
from engine.mcs.scorer import Scorer
from engine.study.capacity import starts_for_demand
from engine.warm_up import warm_up

SEED = 77
FLOW_REPLICATIONS = 512


def new_plans(study: engine.Study) -> dict[str, np.ndarray]:
    usual, random = starts_for_demand(study), np.random.default_rng(SEED)
    plans = {f"{share:.0%}": usual * share for share in (0.7, 0.85, 0.95, 1, 1.05)}
    plans["70% to 105% at random"] = usual * random.uniform(0.7, 1.05, usual.shape)
    plans["105% falling to 70%"] = usual * np.linspace(1.05, 0.7, usual.shape[1])
    return plans


def accuracy(study: engine.Study, model: engine.Metamodel, replications: int) -> None:
    plans = new_plans(study)
    simulated, predicted = (
        Scorer(study, each, seed=SEED).scores(list(plans.values()), count)
        for each, count in ((engine.Simulation(), replications), (model, FLOW_REPLICATIONS))
    )
    print("\n| Starts | Fill rate, DES | Fill rate, points off | Cost, % off | Cost sd, % off |")
    print("|---" * 5 + "|")
    for name, true, found in zip(plans, simulated, predicted, strict=True):
        fill, cost = true.fill_rate, true.cost_mean
        points = 100 * (found.fill_rate.value - fill.value)
        print(
            f"| {name} | {fill.value:.1%}"
            f" | {points:+.1f} ± {100 * fill.standard_error:.1f}"
            f" | {100 * (found.cost_mean.value / cost.value - 1):+.1f}"
            f" ± {100 * cost.standard_error / cost.value:.1f}"
            f" | {100 * (found.cost_sd.value / true.cost_sd.value - 1):+.0f} |",
            flush=True,
        )


def drag(study: engine.Study, model: engine.Metamodel) -> None:
    """What the window does on a mouse move: one slice, on one thread, on kept draws."""
    scorer = Scorer(study, model, threads=1, keep_draws=True)
    lots, times = starts_for_demand(study).copy(), []
    for move in range(41):
        lots[0, 3] = move * 5
        start = time.perf_counter()
        scorer.outlook(lots, scorer.slice_size)
        times.append(1e3 * (time.perf_counter() - start))
    print(
        f"\nA drag's figures: {np.median(times[1:]):.0f} ms median, {max(times[1:]):.0f} ms worst."
    )


def with_one_more_machine(study: engine.Study) -> engine.Study:
    tables, busiest = study.to_dict(), engine.capacity(study).bottleneck
    next(each for each in tables["station"] if each["name"] == busiest)["machines"] += 1
    return engine.Study.from_dict(tables)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--replications", type=int, default=24, help="of the DES, for each plan")
    parser.add_argument("--save", type=Path, help="a project file for the model and the front")
    options = parser.parse_args()
    source = engine.import_smt2020(options.folder) if options.folder else None
    study = (source or engine.open_project("full-size")).study
    warm_up()
    engine.simulate(study, 1, warm_up_days=0, replications=1)

    start = time.perf_counter()
    model = engine.train(study)
    print(f"Training took {time.perf_counter() - start:.0f} s. {model.validation.summary()}")
    project = engine.Project(study).with_metamodel(model)
    if options.save:
        engine.save_project(project, options.save)
    drag(study, model)
    start = time.perf_counter()
    front = engine.search(study, model)
    print(f"The search took {time.perf_counter() - start:.0f} s, for {len(front.points)} plans.")
    print(f"Peak memory is {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")
    if options.save:
        engine.save_project(replace(project, front=front), options.save)
    accuracy(study, model, options.replications)

    edited = with_one_more_machine(study)
    updated = engine.update_metamodel(edited, model).validation
    share = updated.events / model.validation.events
    print(f"\nOne more machine: {updated.origin}, on {share:.0%} of the simulation.")
    print(updated.summary())


if __name__ == "__main__":
    main()
