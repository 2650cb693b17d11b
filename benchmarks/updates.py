"""Updating a flow metamodel after a small edit, against training it afresh.

Both models then meet the same new checks, which are as long as those of a training.
"""

from collections.abc import Callable, Iterator

import numpy as np

import engine
from benchmarks.fab_generator import generate
from engine.metamodel.design import checking_runs
from engine.metamodel.validation import check_on

SEED = 77
Edit = Callable[[dict], None]


def edits(study: engine.Study) -> Iterator[tuple[str, int, Edit]]:
    loads = list(engine.capacity(study).loads.values())
    busiest = np.argsort(loads)[::-1].tolist()

    def add_machine(station: dict) -> None:
        station["machines"] += 1

    def halve_repairs(station: dict) -> None:
        repair = station["minutes_to_repair"]
        repair.update({key: repair[key] / 2 for key in ("mean", "sd") if key in repair})

    yield "One more machine at the bottleneck", busiest[0], add_machine
    failing = next(at for at in busiest if study.stations[at].minutes_to_repair)
    yield "Repairs half as long", failing, halve_repairs


def worst(study: engine.Study, model: engine.Metamodel) -> str:
    runs = checking_runs(study, np.random.default_rng(SEED))
    errors = check_on(runs, model, SEED, None, engine.Progress(), ()).worst
    return " / ".join(
        f"{100 * x:.1f}" for x in (errors.cost_mean, errors.cost_sd, errors.fill_rate)
    )


def main() -> None:
    fabs = {name: engine.open_project(name).study for name in ("reference-1", "three-products")}
    fabs["Generated fab 6"] = generate(6)
    print("Worst errors: cost, % / its deviation, % / fill rate, points.\n")
    print("| Fab | Edit | Outcome | Simulation, of a fresh training's | Updated | Afresh |")
    print("|---" * 6 + "|")
    for name, study in fabs.items():
        old = engine.train(study)
        for label, station, edit in edits(study):
            tables = study.to_dict()
            edit(tables["station"][station])
            edited = engine.Study.from_dict(tables)
            updated, fresh = engine.update_metamodel(edited, old), engine.train(edited, seed=2)
            share = updated.validation.events / fresh.validation.events
            print(
                f"| {name} | {label} | {updated.validation.origin} | {share:.0%}"
                f" | {worst(edited, updated)} | {worst(edited, fresh)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
