"""The moment metamodel against the simulation, on the twelve plans of Li's (2015) Table 7.1.

It trains once, on the first reference study, and times both models' sampling in turns. The two
meet the same demand. With --other-fabs it tries fabs that differ from the reference instead.
"""

import argparse
import platform
import statistics
import sys
import time

import numpy as np

from benchmarks.speed import fresh_scorer, timer
from engine.des.model import Simulation
from engine.files.examples import read_example
from engine.mcs.score import Score
from engine.mcs.scorer import Scorer
from engine.metamodel.moments.model import MomentMetamodel
from engine.metamodel.moments.warm_up import warm_up_moments
from engine.metamodel.training import train
from engine.study import Study
from engine.warm_up import warm_up

PAPERS_WORST = (2.04, 7.18, 2.0)
MOST_SECONDS, LEAST_SPEED_UP = 180, 5


def errors(predicted: Score, simulated: Score) -> np.ndarray:
    """Per cent on cost and on its deviation, and points on fill rate."""
    return 100 * np.array(
        [
            predicted.cost_mean.value / simulated.cost_mean.value - 1,
            predicted.cost_sd.value / simulated.cost_sd.value - 1,
            predicted.fill_rate.value - simulated.fill_rate.value,
        ]
    )


def compared(
    study: Study, model: MomentMetamodel, plans: list, options: argparse.Namespace
) -> list[tuple[Score, Score]]:
    predicted, simulated = (
        Scorer(study, each, threads=options.threads).scores(plans, options.replications)
        for each in (model, Simulation())
    )
    return list(zip(predicted, simulated, strict=True))


def trained(study: Study, options: argparse.Namespace) -> tuple[MomentMetamodel, float, float]:
    """With the seconds that it took, on the clock and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    model = train(study, metamodel="moments", seed=options.seed, threads=options.threads)
    assert isinstance(model, MomentMetamodel)
    return model, time.perf_counter() - clock, time.process_time() - processor


def series_types(model: MomentMetamodel) -> str:
    return ", ".join(f"{s.family}({s.order})" for s in (model.wip_series, model.output_series))


def reference(options: argparse.Namespace) -> bool:
    studies = [read_example(f"reference-{number}") for number in range(1, 5)]
    model, seconds, processor = trained(studies[0], options)
    print(f"Trained and checked in {seconds:.0f} s ({processor:.0f} s of processor time).")
    print(f"WIP and output are {series_types(model)}. {model.validation.summary()}\n")

    print("| Plan | Simulated cost | Cost, % | Its deviation, % | Fill rate, points |")
    print("|---|---|---|---|---|")
    worst = np.zeros(3)
    for number, study in enumerate(studies, start=1):
        plans = [plan for plan in study.plans if plan.name.startswith("demand x")]
        for plan, scores in zip(plans, compared(study, model, plans, options), strict=True):
            worst = np.maximum(worst, abs(found := errors(*scores)))
            cells = " | ".join(f"{error:+.2f}" for error in found)
            print(f"| {number}, {plan.name} | {scores[1].cost_mean.value:,.0f} | {cells} |")
    print("| Worst | |", " | ".join(f"{error:.2f}" for error in worst), "|")
    print("| The paper's worst | |", " | ".join(f"{error:.2f}" for error in PAPERS_WORST), "|")

    study, rounds = studies[0], []
    for seed in range(7):
        # A new plan each time, so that predicting and fitting it are timed too.
        plan = study.mean_demand() + seed / 100
        timers = (timer(fresh_scorer(study, each), plan, 1024) for each in (Simulation(), model))
        rounds.append([seconds(seed) for seconds in timers])
    speed_up = statistics.median(slow / fast for slow, fast in rounds)
    slow, fast = 1000 * np.median(rounds, axis=0)
    print(
        f"\nA replication takes {fast:.3f} ms, and {slow:.3f} ms simulated: {speed_up:.0f} times."
    )
    return (worst <= PAPERS_WORST).all() and seconds < MOST_SECONDS and speed_up >= LEAST_SPEED_UP


def varied(firm: bool = False, **horizon: object) -> Study:
    tables = read_example("reference-3").to_dict()
    tables["horizon"].update(horizon)
    if firm:
        del tables["product"][0]["demand"]["ar_garch"]
    return Study.from_dict(tables)


def long_route() -> Study:
    """Fifty steps, and a raw process time of eleven days."""
    tables = varied(step_hours=8, warm_up_days=42).to_dict()
    tables["station"] = [
        {
            "name": f"T{minutes}",
            "machines": machines,
            "process_minutes": {"dist": "lognormal", "mean": minutes, "sd": minutes / 4},
            "minutes_to_failure": {"dist": "exponential", "mean": 3000},
            "minutes_to_repair": {"dist": "exponential", "mean": 240},
        }
        for minutes, machines in ((300, 9), (200, 7), (420, 14), (150, 5), (500, 16))
    ]
    product, tables["plan"] = tables["product"][0], []
    product["route"] = [station["name"] for station in tables["station"]] * 10
    product.update(warm_up_lots_per_period=20, initial_stock=10)
    product["demand"].update(mean=[18, 20, 22, 25, 27, 22, 18, 16])
    product["demand"]["ar_garch"].update(omega=1)
    return Study.from_dict(tables)


def other_fabs(options: argparse.Namespace) -> bool:
    """True if every figure is either within the paper's worst, or marked."""
    fabs = {
        "Steps of a day, no warm-up": varied(step_hours=24, warm_up_days=0),
        "Long route": long_route(),
        "Even releases": varied(releases="even"),
        "Firm demand": varied(firm=True),
        "Steps of 30 minutes": varied(step_hours=0.5),
    }
    print("| Fab | WIP, output | Cost, % | Its deviation, % | Fill rate, points | Marked |")
    print("|---|---|---|---|---|---|")
    honest = True
    for name, study in fabs.items():
        model, demand = trained(study, options)[0], study.mean_demand()
        stopping = 1.1 * demand
        stopping[0, [2, -1]] = 0
        pairs = compared(study, model, [demand, stopping], options)
        worst = np.max([abs(errors(*scores)) for scores in pairs], axis=0)
        marked = all(predicted.cautions for predicted, _ in pairs)
        honest &= marked or (worst <= PAPERS_WORST).all()
        cells = " | ".join(f"{error:.1f}" for error in worst)
        print(f"| {name} | {series_types(model)} | {cells} | {'yes' if marked else 'no'} |")
    return honest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--other-fabs", action="store_true")
    parser.add_argument("--replications", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1, help="of the training")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    warm_up()
    warm_up_moments()
    print(f"{platform.platform()}, Python {platform.python_version()}\n")
    met = other_fabs(options) if options.other_fabs else reference(options)
    sys.exit(0 if met else "A target was missed.")


if __name__ == "__main__":
    main()
