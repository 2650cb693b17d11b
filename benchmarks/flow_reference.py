"""The flow metamodel against the simulation on the 24 plans of the reference studies.

Each study trains its own metamodel. The exit status is 1 if a figure is out of tolerance.
"""

import argparse
import sys
import time

import numpy as np

import engine
from engine.warm_up import warm_up

TOLERANCES = np.array([0.015, 0.025, 0.007])
MOST_TRAINING_SECONDS = 30


def gaps(predicted: engine.Score, simulated: engine.Score) -> list[float]:
    return [
        predicted.cost_mean.value / simulated.cost_mean.value - 1,
        predicted.cost_sd.value / simulated.cost_sd.value - 1,
        predicted.fill_rate.value - simulated.fill_rate.value,
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=4096)
    replications = parser.parse_args().replications
    warm_up()
    print("| Study | Training, s | Worst cost, % | Worst cost sd, % | Worst fill rate, points |")
    print("|---" * 5 + "|")
    passed = True
    for scenario in range(1, 5):
        study = engine.open_project(f"reference-{scenario}").study
        start = time.perf_counter()
        model = engine.train(study)
        seconds = time.perf_counter() - start
        predicted, simulated = (
            engine.evaluate(study, each, replications=replications, seed=2)
            for each in (model, engine.Simulation())
        )
        worst = np.abs([gaps(predicted[name], simulated[name]) for name in simulated]).max(axis=0)
        print(f"| {scenario} | {seconds:.1f} |" + "".join(f" {100 * x:.2f} |" for x in worst))
        passed &= bool((worst <= TOLERANCES).all()) and seconds < MOST_TRAINING_SECONDS
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
