"""What the front saves against MRP and the linear program, rescored by the full simulation.

The front and the plans to beat are made on the flow metamodel, with the default settings. A saved
project's own metamodel and front are used where they are current.
"""

import argparse
import time

import engine
from engine.files.examples import example_names
from engine.planning.baselines.result import LINEAR_PROGRAM, MRP
from engine.planning.baselines.savings import Saving, savings
from engine.planning.baselines.tuning import baselines
from engine.warm_up import warm_up

_MANY_STATIONS = 50


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="studies or projects (default: every example)")
    parser.add_argument("--fill-rate", type=float, default=0.95)
    parser.add_argument("--replications", type=int, default=1024)
    parser.add_argument("--large-replications", type=int, default=8, help="for a full-size fab")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    warm_up()
    headings = ["Study", "Against", "Its fill rate", "Its cost", "Saving", "Share"]
    headings += ["Share on the metamodel", "Replications", "CPU seconds to make all four"]
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for name in options.files or example_names():
        project, threads = engine.open_project(name), options.threads
        study, front = project.study, project.front
        model = project.current_metamodel() or engine.train(study, threads=threads)
        if front is None or not front.is_current(study):
            front = engine.search(study, model, threads=threads)
        began = time.process_time()
        made = baselines(
            study, model, fill_rate=options.fill_rate, cvar_level=front.cvar_level, threads=threads
        )
        seconds = time.process_time() - began
        plans = {key: lots for key, lots in made.plans().items() if key in (MRP, LINEAR_PROGRAM)}
        large = len(study.stations) > _MANY_STATIONS
        count = options.large_replications if large else options.replications
        predicted = savings(study, model, front, plans, threads=threads)
        found = savings(
            study, engine.Simulation(), front, plans, replications=count, threads=threads
        )
        for key, saving in found.items():
            fill, cost = saving.score.fill_rate, saving.score.ranked_cost
            cells = [study.name, key, f"{fill.value:.1%} ± {100 * fill.standard_error:.1f}"]
            cells += [f"{cost.value:,.0f}", _amount(saving), _share(saving), _share(predicted[key])]
            print(f"| {' | '.join(cells)} | {count:,} | {seconds:.1f} |", flush=True)


def _amount(saving: Saving) -> str:
    if saving.amount is None:
        return f"the front stops at {saving.front_fill_rate:.1%}"
    return f"{saving.amount.value:,.0f} ± {saving.amount.standard_error:,.0f}"


def _share(saving: Saving) -> str:
    if saving.amount is None:
        return "none"
    error = saving.amount.standard_error / saving.score.ranked_cost.value
    return f"{saving.share:.1%} ± {100 * error:.1f}"


if __name__ == "__main__":
    main()
