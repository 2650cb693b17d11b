"""Each reference study's front against the two plans that Li (2015) published for it.

The simulation scores both on the same random numbers. The front's cost at a published plan's fill
rate is that of its cheapest plan with at least that fill rate: nothing is interpolated. The exit
status is 1 if it is more than 1% dearer.
"""

import argparse
import sys
import time

import engine
from engine.mcs.scorer import Scorer
from engine.warm_up import warm_up

PUBLISHED = ("published 95", "published 99")
CANDIDATES = 5
TOLERANCE = 0.01


def timed_search(study: engine.Study, model: engine.Metamodel) -> tuple[engine.Front, float, float]:
    """The front, and the seconds until the first generation's and until the last."""
    start, moments = time.perf_counter(), []
    progress = engine.Progress(on_partial=lambda _: moments.append(time.perf_counter()))
    front = engine.search(study, model, progress=progress)
    return front, moments[0] - start, time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=8192)
    replications = parser.parse_args().replications
    warm_up()
    print("| Study | First front, s | Final, s | Against published 95 | Against published 99 |")
    print("|---" * 5 + "|")
    worst = -1.0
    for scenario in range(1, 5):
        whole = engine.open_project(f"reference-{scenario}").study
        # The search must find its plans without being handed the published ones.
        study = engine.Study.from_dict(whole.to_dict() | {"plan": []})
        front, first, final = timed_search(study, engine.train(study))
        judge, cells = Scorer(study, engine.Simulation(), seed=2), ""
        for name in PUBLISHED:
            (rival,) = judge.scores([whole.plan(name)], replications)
            target = rival.fill_rate.value
            near = sorted(front.points, key=lambda p: abs(p.score.fill_rate.value - target))
            scores = judge.scores([point.releases for point in near[:CANDIDATES]], replications)
            costs = [score.cost_mean.value for score in scores if score.fill_rate.value >= target]
            gap = min(costs, default=float("inf")) / rival.cost_mean.value - 1
            worst, cells = max(worst, gap), cells + f" {gap:+.2%} |"
        print(f"| {scenario} | {first:.2f} | {final:.1f} |{cells}", flush=True)
    return 0 if worst <= TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main())
