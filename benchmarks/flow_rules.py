"""The flow metamodel against the simulation, with each of a full-size fab's rules in turn.

The rules are added to the `three-products` example. What needs no training is added after it.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np

import engine
from engine.des.snapshot import snapshot_after
from engine.metamodel.design import Run
from engine.metamodel.validation import check_run
from engine.study.capacity import starts_for_demand

SEED = 77
EVENTS_PER_PLAN = 60e6
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def steps(tables: dict) -> list[dict]:
    for product in tables["product"]:
        product["route"] = [{"station": s} if isinstance(s, str) else s for s in product["route"]]
    return [step for product in tables["product"] for step in product["route"]]


def shifts(tables: dict) -> None:
    tables["calendar"] = [
        {"name": "Days", "shifts": [{"days": WEEKDAYS, "start": "06:00", "end": "22:00"}]}
    ]
    for station in tables["station"]:
        station.update(calendar="Days", machines=2 * station["machines"])


def scrap_and_rework(tables: dict) -> None:
    steps(tables)
    for product in tables["product"]:
        product["route"][1]["scrap_share"] = 0.06
        product["route"][2].update(rework_share=0.05, rework_to=2, sample_share=0.6)
        product["route"][-1]["scrap_share"] = 0.02


def setups_and_maintenance(tables: dict) -> None:
    busiest = engine.capacity(engine.Study.from_dict(tables)).bottleneck
    for index, step in enumerate(each for each in steps(tables) if each["station"] == busiest):
        step.update(setup=f"Recipe {index % 3}", setup_minutes=10)
    hours = {"dist": "uniform", "mean": 300, "sd": 50}
    for index, station in enumerate(tables["station"]):
        due = {"every_days": 9} if index % 2 else {"every_wafers": 6_000}
        station.update(dispatch=["least_setup", "fifo"], maintenance=[{"minutes": hours, **due}])


def priorities(tables: dict) -> None:
    tables["product"][0]["priority"] = 1
    for station in tables["station"]:
        station["dispatch"] = ["priority", "critical_ratio"]


def snapshot(tables: dict) -> None:
    study = engine.Study.from_dict(tables)
    tables["snapshot"] = snapshot_after(study, 1.15 * study.mean_demand(), 2, SEED)[0]


def downtime(tables: dict) -> None:
    busiest = engine.capacity(engine.Study.from_dict(tables)).bottleneck
    tables["downtime"] = [
        {"start": 12, "end": 15},
        {"station": busiest, "machines": 1, "start": 35, "end": 39},
    ]


Edit = Callable[[dict], None]
TRAINED: dict[str, Edit] = {
    "Two shifts on five days": shifts,
    "Scrap, rework and sampling": scrap_and_rework,
    "Setups and maintenance": setups_and_maintenance,
    "Priority and critical ratio": priorities,
}
UNTRAINED: dict[str, Edit] = {"A snapshot": snapshot, "Planned downtime": downtime}


def edited(edit: Edit) -> engine.Study:
    tables = engine.open_project("three-products").study.to_dict()
    edit(tables)
    return engine.Study.from_dict(tables)


def report(name: str, study: engine.Study, model: engine.Metamodel, seconds: float) -> None:
    usual = starts_for_demand(study)
    uneven = usual * np.random.default_rng(SEED).uniform(0.7, 1.3, usual.shape)
    errors = [
        check_run(
            Run("", study, lots), model, SEED, None, engine.Progress(), EVENTS_PER_PLAN
        ).errors
        for lots in (0.9 * usual, 1.05 * usual, uneven)
    ]
    worst = np.abs([[value for _, value in each] for each in errors]).max(axis=0)
    cells = "".join(f" {100 * value:.1f} |" for value in worst)
    print(
        f"| {name} | {seconds:.0f} | {'no' if model.validation.sound else 'yes'} |{cells}",
        flush=True,
    )


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    headings = (
        "Training, s | Marked | Cost, % | Cost sd, % | Fill rate, points | A product's mean WIP, %"
    )
    print(f"The worst error of three plans.\n\n| Rules | {headings} |\n" + "|---" * 7 + "|")
    plain = engine.train(edited(lambda _: None))
    for name, edit in UNTRAINED.items():
        report(f"{name}, after training", edited(edit), plain, 0)
    for name, edit in TRAINED.items():
        study, start = edited(edit), time.perf_counter()
        model = engine.train(study)
        report(name, study, model, time.perf_counter() - start)


if __name__ == "__main__":
    main()
