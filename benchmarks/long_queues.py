"""The simulation's time per lot as a queue grows tenfold, under each way of dispatching.

All lots wait at one station from the start, with random priorities and due dates. Were the queue
searched, ten times the lots would take ten times as long each.
"""

import time

import numpy as np

from engine.des.model import Simulation
from engine.progress import Progress
from engine.study import Study

LOTS = 20_000, 200_000
_MINUTE = {"dist": "exponential", "mean": 1}
_SOMETIMES_DOWN = {"dist": "exponential", "mean": 5_000}
# The station's keys, and the route.
CASES = {
    "First in, first out": ({}, ["A"]),
    "Priority": ({"dispatch": "priority"}, ["A"]),
    "Critical ratio": ({"dispatch": "critical_ratio"}, ["A"]),
    "Least setup, then critical ratio": (
        {"dispatch": ["least_setup", "critical_ratio"]},
        [{"station": "A", "setup": name, "setup_minutes": 1} for name in "XY"],
    ),
    "Dedicated, to machines that fail": (
        {"minutes_to_failure": _SOMETIMES_DOWN, "minutes_to_repair": _SOMETIMES_DOWN},
        ["A", {"station": "A", "same_machine_as": 1}],
    ),
}


def flooded(keys: dict, route: list, lots: int) -> Study:
    random = np.random.default_rng(lots)
    drawn = zip(random.integers(100, size=lots).tolist(), random.random(lots).tolist(), strict=True)
    costs = {"wip_cost_per_day": 1, "stock_cost_per_day": 1}
    return Study.from_dict(
        {
            "horizon": {"periods": 1, "period_days": 1_000, "step_hours": 2_400},
            "station": [{"name": "A", "machines": 2, "process_minutes": _MINUTE, **keys}],
            "product": [{"name": "P", "route": route, "demand": {"mean": [1]}, **costs}],
            "snapshot": {
                "lots": [
                    {"product": "P", "step": 1, "priority": priority, "due_days": due}
                    for priority, due in drawn
                ]
            },
        }
    )


def microseconds_per_lot(study: Study) -> float:
    sample, seconds = Simulation().sampler(study, 1, range(1)), []
    for _ in range(3):
        start = time.process_time()
        sample(study.mean_demand(), Progress())
        seconds.append(time.process_time() - start)
    return 1e6 * min(seconds) / len(study.snapshot.lots)


def main() -> None:
    print(f"| CPU µs per lot | {LOTS[0]:,} waiting | {LOTS[1]:,} waiting |\n|---|---|---|")
    for name, case in CASES.items():
        few, many = (microseconds_per_lot(flooded(*case, lots)) for lots in LOTS)
        print(f"| {name} | {few:.2f} | {many:.2f} |")


if __name__ == "__main__":
    main()
