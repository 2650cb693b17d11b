"""The search with several products, against every multiple of demand from 0.5 to 1.5.

The front and the multiples are scored together on fresh random numbers. The exit status is 1 if a
multiple beats a plan of the front on both cost and fill rate.
"""

import argparse
import sys

import numpy as np

import engine
from benchmarks.fab_generator import five_products
from benchmarks.fronts import timed_search
from engine.mcs.scorer import Scorer
from engine.warm_up import warm_up

SCALES = np.linspace(0.5, 1.5, 51)
FILL_RATES = (0.8, 0.9, 0.95, 0.99)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", help="default: a generated fab, 5 products x 13 periods")
    parser.add_argument("--replications", type=int, default=512)
    options = parser.parse_args()
    project = engine.open_project(options.file) if options.file else engine.Project(five_products())
    study = project.study
    warm_up()
    model = project.current_metamodel() or engine.train(study)
    front, first, final = timed_search(study, model)
    print(f"{study.name}: first front in {first:.1f} s, {len(front.points)} plans in {final:.1f} s")

    def figures(plans: list) -> np.ndarray:
        scores = Scorer(study, model, seed=2).scores(plans, options.replications)
        return np.array([(score.cost_mean.value, score.fill_rate.value) for score in scores])

    ours = figures([point.releases for point in front.points])
    scaled = figures([scale * study.mean_demand() for scale in SCALES])
    beaten = sum(((scaled[:, 0] < cost) & (scaled[:, 1] >= fill)).any() for cost, fill in ours)
    print(f"Plans of the front that a multiple of demand beats: {beaten}\n")
    print("| Fill rate of at least | Cheapest multiple | Cheapest of the front | Saving |")
    print("|---" * 4 + "|")
    for fill in FILL_RATES:
        rival, best = (each[each[:, 1] >= fill, 0].min(initial=np.inf) for each in (scaled, ours))
        saving = f"{1 - best / rival:.1%}" if np.isfinite(rival) else "no multiple reaches it"
        print(f"| {fill:.0%} | {rival:,.0f} | {best:,.0f} | {saving} |")
    return 1 if beaten else 0


if __name__ == "__main__":
    sys.exit(main())
