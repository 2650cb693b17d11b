"""How often "Why is this late?" names a cause that was built in, and whether its cures hold.

python -m benchmarks.why_late [--fabs N] [--first SEED] [--with des|flow] [--time PROJECT ...]
"""

import argparse
import time

import numpy as np

from benchmarks.late_cases import KINDS, is_named, late_case
from engine.des.model import Simulation
from engine.files.open import open_project
from engine.metamodel.training import train
from engine.planning.lateness.diagnosis import why_late
from engine.planning.lateness.trials import Trials, as_fed
from engine.progress import Progress

_FRESH_SEED, _FRESH_REPLICATIONS = 991, 256


def sweep(seeds: range, kind: str) -> None:
    hits, fresh, models = dict.fromkeys(KINDS, 0), [], {}
    cured = dict.fromkeys(KINDS, 0)
    for seed in seeds:
        for spoiler in KINDS:
            case = late_case(spoiler, seed)
            study, fab = case.study, case.study.fab_hash()
            if fab not in models:
                models[fab] = Simulation() if kind == "des" else train(study, threads=1)
            found = why_late(study, models[fab], "plan", product="P0", period=case.period)
            hits[spoiler] += (hit := is_named(case, found))
            if not hit:
                told = [(each.title, round(each.lots, 1)) for each in found.causes]
                print(f"Missed {spoiler}, seed {seed}: {found.headline} {told}", flush=True)
            if found.cure and not found.cure.obstacle:
                cured[spoiler] += 1
                trials = Trials(
                    study, Simulation(), _FRESH_REPLICATIONS, _FRESH_SEED, 1, Progress()
                )
                run = trials.run(as_fed(study, study.release_array(found.cure.releases)))
                fresh.append(run.standing(study, 0, found.period - 1).period_fill_rate)
    for spoiler, count in hits.items():
        print(f"{spoiler:<24}named {count} of {len(seeds)}, cured {cured[spoiler]}")
    print(f"Named {sum(hits.values())} of {len(seeds) * len(KINDS)}")
    print(
        f"{len(fresh)} cures to 95%, simulated on fresh random numbers:"
        f" median {np.median(fresh):.1%}, worst {min(fresh):.1%}"
    )


def timings(name: str) -> None:
    project = open_project(name)
    study = project.study
    model = project.current_metamodel("flow") or train(study)
    why_late(study, model, study.plans[0], replications=4)  # loads the kernels
    for plan in study.plans:
        start = time.process_time()
        found = why_late(study, model, plan, threads=1)
        print(f"{name}, {plan.name}: {time.process_time() - start:.2f} CPU s. {found.headline}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fabs", type=int, default=20)
    parser.add_argument("--first", type=int, default=100)
    parser.add_argument("--with", dest="model", choices=("des", "flow"), default="des")
    parser.add_argument("--time", nargs="+", metavar="PROJECT", default=())
    options = parser.parse_args()
    for name in options.time:
        timings(name)
    if not options.time:
        sweep(range(options.first, options.first + options.fabs), options.model)


if __name__ == "__main__":
    main()
