"""The simulation of SMT2020's HVLM model against the published reference results.

FOLDER holds the model's tables in HVLM/, beside lots_SMT2020_HVLM.txt and
machines_SMT2020_HVLM.txt. The testbed is not shipped with Fabplan.
"""

import argparse
import resource
import time
from pathlib import Path

import engine
from engine.files.smt2020 import import_smt2020

DAYS, WARM_UP_DAYS = 730, 365
REFERENCE_LOTS_PER_DAY = 57.2


def rows(path: Path) -> dict[str, list[float]]:
    lines = (line.split() for line in path.read_text().splitlines()[1:])
    return {name: [float(value) for value in values] for name, *values in lines}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--replications", type=int, default=10)
    options = parser.parse_args()
    study = import_smt2020(options.folder / "HVLM").study
    engine.simulate(study, 1, warm_up_days=0, replications=1)
    start = time.process_time()
    report = engine.simulate(
        study, DAYS, warm_up_days=WARM_UP_DAYS, replications=options.replications, threads=1
    )
    seconds = time.process_time() - start

    lots = rows(options.folder / "lots_SMT2020_HVLM.txt")
    print("| | Simulated | Reference | Off by |\n|---|---|---|---|")
    figures = {"Lots a day": (report.lots_per_day, REFERENCE_LOTS_PER_DAY)}
    for name, product in report.products.items():
        regular, hot = (lots[name.replace("part", kind)][1] for kind in ("Lot", "HotLot"))
        figures[f"Cycle time of {name}, days"] = (product.cycle_time_days, regular)
        figures[f"Of its hot lots, days, {name}"] = (product.hot_cycle_time_days, hot)
    for label, (found, wanted) in figures.items():
        shown = f"{found.value:.2f} ± {found.high - found.value:.2f}"
        print(f"| {label} | {shown} | {wanted} | {found.value / wanted - 1:+.1%} |")

    machines = rows(options.folder / "machines_SMT2020_HVLM.txt")
    gaps = {
        name: 100 * report.stations[name].utilization - row[1] for name, row in machines.items()
    }
    close = sum(abs(gap) <= 3 for gap in gaps.values())
    worst = sorted(gaps, key=lambda name: -abs(gaps[name]))[:8]
    print(f"\n{close} of {len(gaps)} families are within 3 points of the reference's utilisation.")
    print("Furthest off:", ", ".join(f"{name} {gaps[name]:+.1f}" for name in worst))
    print(f"Mean WIP is {report.wip_mean.value:,.0f} lots.")
    print(f"{DAYS * options.replications / seconds:.0f} simulated days per CPU second.")
    print(f"Peak memory is {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")


if __name__ == "__main__":
    main()
