"""What SPSA adds: to the front, and against the front's best plan at given prices.

All plans are scored together on fresh random numbers. The hypervolume is that of fill rates above
80% and costs below the plain front's dearest. Late costs are the suggested ones.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pymoo.indicators.hv import HV

import engine
from benchmarks.fab_generator import five_products
from engine.mcs.ledger import COST, FILL_RATE
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.total_cost import total_costs
from engine.planning.best_plan import best_plan
from engine.planning.prices import suggested_late_costs, with_late_costs
from engine.warm_up import warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", help="default: a generated fab, 5 products x 13 periods")
    parser.add_argument("--replications", type=int, default=1024)
    options = parser.parse_args()
    project = engine.open_project(options.file) if options.file else engine.Project(five_products())
    study = with_late_costs(project.study, suggested_late_costs(project.study))
    warm_up()
    model = project.current_metamodel() or engine.train(study)
    scorer = SampleScorer(study, model, seed=2)
    searches: dict[str, Callable[[], Sequence[Any]]] = {
        "Front": lambda: engine.search(study, model, polish=False).points,
        "Polished front": lambda: engine.search(study, model, polish=True).points,
        "Best plan": lambda: (best_plan(study, model),),
    }
    print("| Search | CPU seconds | Hypervolume | Least total cost |\n" + "|---" * 4 + "|")
    dearest = 0.0
    for name, search in searches.items():
        began = time.process_time()
        plans = [np.array(each.releases, float) for each in search()]
        seconds = time.process_time() - began
        samples = scorer.samples(plans, range(options.replications), engine.Progress())
        cost, fill = samples[:, [COST, FILL_RATE]].mean(axis=2).T
        dearest = dearest or cost.max()
        volume = HV(ref_point=np.ones(2))(np.column_stack([cost / dearest, (1 - fill) / 0.2]))
        least = min(total_costs(study, *pair).mean() for pair in zip(plans, samples, strict=True))
        print(f"| {name} | {seconds:.0f} | {volume:.3f} | {least:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
