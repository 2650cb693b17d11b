"""How far two searches of one study differ, in the cost at a fill rate that scenarios compare.

python -m benchmarks.what_if PROJECT [SEARCHES]
"""

import sys
import time

import numpy as np

from engine import open_project, train
from engine.planning.what_if.fronts import Searcher
from engine.planning.what_if.measuring import SEARCH_NOISE, measure
from engine.planning.what_if.result import Terms
from engine.progress import Progress

FILL_RATES = (0.9, 0.95)


def main(file: str, searches: int) -> None:
    project, progress = open_project(file), Progress()
    study = project.study
    model = project.current_metamodel() or train(study)
    starts = Searcher([model], Terms(), 1).starts(study, model, project.front, progress)
    began = time.process_time()
    fronts = [
        Searcher([model], Terms(seed=seed), 1).front(study, study, model, starts, progress)
        for seed in range(searches)
    ]
    print(f"A search takes {(time.process_time() - began) / searches:.1f} s of processor time.")
    for fill_rate in FILL_RATES:
        terms = Terms(fill_rate=fill_rate)
        runs = [measure(study, model, front, terms, None, 1, progress) for front in fronts]
        costs = np.array([r.cheapest.costs.mean() for r in runs if r.cheapest.costs is not None])
        if len(costs) < 2:
            print(f"{fill_rate:.0%} is out of reach.")
            continue
        reach = 1.96 * np.sqrt(2) * costs.std(ddof=1) / costs.mean()
        print(
            f"At {fill_rate:.0%}, two searches differ by up to {reach:.2%} nineteen times in"
            f" twenty; {SEARCH_NOISE:.2%} is allowed for."
        )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 6)
