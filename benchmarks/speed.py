"""The time to score one replication of one plan: SimPy, the simulation and the flow metamodel.

All three run on one thread through the same scorer, random draws and demand included. They take
turns, so that a change in the machine's load falls on all of them.
"""

import argparse
import platform
import statistics
import time

from benchmarks.simpy_fab import SimPyFab
from engine.des.model import Simulation
from engine.fab_model import FabModel
from engine.files.examples import read_example
from engine.mcs.scorer import Scorer
from engine.metamodel.training import train
from engine.study import Plan, Study


def seconds_each(study: Study, plan: Plan, model: FabModel, replications: int, seed: int) -> float:
    start = time.process_time()
    Scorer(study, model, seed=seed, threads=1).scores([plan], replications)
    return (time.process_time() - start) / replications


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--example", default="reference-1")
    parser.add_argument("--plan", default="published 95")
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    study = read_example(options.example)
    plan = study.plan(options.plan)
    # Each model has enough replications for about half a second a round.
    models: dict[str, tuple[FabModel, int]] = {
        "SimPy": (SimPyFab(), 8),
        "Simulation": (Simulation(), 1024),
        "Flow metamodel": (train(study), 16_384),
    }
    for model, _ in models.values():
        seconds_each(study, plan, model, 1, 0)  # compiles
    rounds = [
        {name: seconds_each(study, plan, *timed, seed) for name, timed in models.items()}
        for seed in range(options.rounds)
    ]

    print(f'{options.example}, plan "{plan.name}": medians of {options.rounds} round(s)')
    print(f"{platform.platform()}, Python {platform.python_version()}\n")
    print("| Model | CPU ms per replication | Times as fast as SimPy | Range |\n|---|---|---|---|")
    for name in models:
        milliseconds = 1000 * statistics.median(each[name] for each in rounds)
        ratios = [each["SimPy"] / each[name] for each in rounds]
        print(
            f"| {name} | {milliseconds:.3g} | {statistics.median(ratios):,.0f}"
            f" | {min(ratios):,.0f} to {max(ratios):,.0f} |"
        )


if __name__ == "__main__":
    main()
