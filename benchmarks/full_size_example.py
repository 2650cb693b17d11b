"""Writes the `full-size` example: an invented fab of about a thousand machines.

python -m benchmarks.full_size_example

The products are built from one stack of mask layers, so they share recipes and furnace batches.
Each station then gets the machines that keep it below a load drawn for it.
"""

import datetime as dt
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.files.study_file import format_study
from engine.study import Study
from engine.study.capacity import capacity, raw_process_minutes
from engine.study.operations import operations, passages, yields

Table = dict[str, Any]

SEED = 27
TARGET = Path(__file__).parents[1] / "resources" / "examples" / "full-size.toml"
HEADING = b"""\
# An invented fab of full size, with today's lots on its floor. It is generated from a seed by
# benchmarks/full_size_example.py, and describes no real factory.
"""
PERIODS, LAYERS, SNAPSHOT_LOTS = 26, 44, 2000
BOTTLENECK, BOTTLENECK_LOAD = "Litho 01", 0.93
DEDICATED = "Litho 02"
HOT_SHARE, HOT_PRIORITY = 0.03, 1
GASES = ("boron", "phosphorus", "arsenic")


class Area(NamedTuple):
    stations: int
    minutes: tuple[float, float]  # the range of a lot's process time
    loads: tuple[float, float]  # lower where setups or part-filled batches add to them
    repair_hours: float
    location: str


AREAS = {
    "Clean": Area(13, (16, 34), (0.86, 0.92), 6, "North bay"),
    "Furnace": Area(9, (400, 640), (0.74, 0.86), 4, "North bay"),
    "Deposit": Area(15, (38, 80), (0.86, 0.92), 10, "North bay"),
    "Polish": Area(6, (36, 62), (0.86, 0.92), 7, "South bay"),
    "Litho": Area(10, (48, 76), (0.76, 0.82), 8, "Yellow room"),
    "Etch": Area(18, (70, 150), (0.88, 0.92), 8, "South bay"),
    "Implant": Area(6, (26, 48), (0.56, 0.66), 9, "South bay"),
    "Measure": Area(12, (12, 28), (0.85, 0.92), 3, "Yellow room"),
    "Inspect": Area(8, (20, 44), (0.85, 0.92), 3, "South bay"),
    "Test": Area(2, (90, 150), (0.72, 0.80), 2, "South bay"),
}


class Line(NamedTuple):
    layers: int
    demand: float  # good lots a week, on average
    peak_week: int
    wip_cost: float


PRODUCTS = {
    "Processor": Line(44, 128, 20, 24),
    "Controller": Line(36, 152, 14, 16),
    "Sensor": Line(29, 108, 6, 11),
}


def generate(seed: int = SEED) -> Study:
    random = np.random.default_rng(seed)
    stations = [_station(random, area, n) for area in AREAS for n in range(AREAS[area].stations)]
    layers = _Recipes(random).layers()
    tables: Table = {
        "name": "Full-size fab",
        "horizon": {
            "periods": PERIODS,
            "period_days": 7,
            "step_hours": 24,
            "warm_up_days": 84,
            "releases": "even",
            "look_ahead_periods": "auto",
            "start_date": dt.date(2027, 1, 4),
        },
        "station": [*stations, {"name": "Cure", "area": "Waiting", "delay": True}],
        "product": [_product(random, name, line, layers) for name, line in PRODUCTS.items()],
        "transport": [
            {"minutes": _lognormal(16, 0.3)},
            *(
                {"from": place, "to": place, "minutes": _lognormal(8, 0.3)}
                for place in dict.fromkeys(area.location for area in AREAS.values())
            ),
        ],
    }
    _size_stations(random, tables)
    study = Study.from_dict(tables)
    tables["plan"] = _plans(study)
    for product in tables["product"]:
        product["warm_up_lots_per_period"] = tables["plan"][0]["releases"][product["name"]][0]
    tables["snapshot"] = {"lots": _snapshot(random, study)}
    upgrade = {"name": "Lens upgrade", "station": BOTTLENECK, "machines": 3}
    tables["downtime"] = [upgrade | {"start": dt.date(2027, 3, 15), "end": dt.date(2027, 3, 21)}]
    return Study.from_dict(tables)


def _lognormal(mean: float, variation: float) -> Table:
    return {"dist": "lognormal", "mean": _rounded(mean), "sd": _rounded(mean * variation, 2)}


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def _station(random: np.random.Generator, area: str, index: int) -> Table:
    name, repair = f"{area} {index + 1:02}", 60 * AREAS[area].repair_hours
    station: Table = {
        "name": name,
        "area": area,
        "location": AREAS[area].location,
        "load_minutes": 1.5,
        "unload_minutes": 0.5,
        "minutes_to_failure": {"dist": "exponential", "mean": 500 * random.integers(14, 27)},
        "minutes_to_repair": _lognormal(repair * random.uniform(0.8, 1.2), 0.9),
        "dispatch": ["priority", "critical_ratio" if area == "Test" else "fifo"],
        "machine_choice": "longest_idle",
    }
    service = _lognormal(60 * random.uniform(9, 16), 0.2)
    station["maintenance"] = [{"name": "Service", "minutes": service, "every_days": 28}]
    if area in ("Deposit", "Polish", "Etch", "Implant"):
        parts = {"name": "Worn parts", "minutes": _lognormal(60 * random.uniform(4, 8), 0.2)}
        station["maintenance"].append(parts | {"every_wafers": 200 * random.integers(16, 30)})
    if area == "Furnace":
        station |= {"batch": [3, 6] if index % 2 else [4, 5], "batch_wait_minutes": 720}
    if area == "Implant":
        station["setups"] = [
            {"to": gas, "minutes": random.integers(25, 50), "least_run": 5} for gas in GASES
        ]
        station["run_wait_minutes"] = 120
    if area == "Implant" or (area == "Litho" and name not in (BOTTLENECK, DEDICATED)):
        station["dispatch"] = ["priority", "least_setup", "fifo"]
        station["machine_choice"] = "least_setup"
    return station


class _Recipes:
    """Deals each area's stations out in turn, so that every one has work."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.decks: dict[str, list[int]] = {area: [] for area in AREAS}

    def layers(self) -> list[list[Table]]:
        stack = [self._layer(number) for number in range(1, LAYERS + 1)]
        stack[-1] += [self._step("Test", "Parametric test"), self._step("Test", "Wafer sort")]
        stack[-1][-1]["scrap_share"] = 0.01
        return stack

    def _layer(self, number: int) -> list[Table]:
        random, front_end = self.random, number <= LAYERS // 2
        steps = [self._step("Clean", "pre-clean")]
        if number % 2 if front_end else number % 6 == 0:
            steps.append(self._step("Furnace", "grow") | {"batch_family": f"L{number:02}"})
        steps.append(self._step("Deposit", "deposit"))
        if not front_end or number % 4 == 0:
            steps += [self._step("Polish", "polish"), self._step("Clean", "scrub")]
        steps += [self._step("Measure", "thickness"), self._exposure(number)]
        steps.append(self._step("Measure", "overlay") | {"rework_share": 0.02})
        if number % 3 == 0:
            cure = {"dist": "constant", "mean": 30 * random.integers(12, 24)}
            steps.append({"station": "Cure", "name": "cure", "process_minutes": cure})
        steps.append(self._step("Etch", "etch"))
        if front_end:
            steps.append(self._step("Implant", "implant") | {"setup": str(random.choice(GASES))})
        steps += [self._step("Etch", "strip"), self._step("Clean", "post-clean")]
        steps += [self._step("Measure", "line width"), self._step("Inspect", "defects")]
        if number % 4 == 0:
            steps[-1]["scrap_share"] = 0.005
        return [step | {"name": f"L{number:02} {step['name']}"} for step in steps]

    def _exposure(self, number: int) -> Table:
        """The finest layers go to the bottleneck, or stay on one machine for their overlay."""
        if number % 4 == 1:
            return self._step("Litho", "expose", BOTTLENECK)
        if number % 8 == 2:
            return self._step("Litho", "expose", DEDICATED)
        return self._step("Litho", "expose") | {"setup": f"L{number:02}", "setup_minutes": 6}

    def _step(self, area: str, name: str, station: str | None = None) -> Table:
        minutes = self.random.uniform(*AREAS[area].minutes)
        step: Table = {"station": station or self._deal(area), "name": name}
        if area in ("Clean", "Litho", "Implant"):
            step |= {"per": "wafer", "interval_minutes": _rounded(minutes / 25)}
            minutes *= 0.8  # the first wafer's way through the tool
        elif area == "Polish":
            step["per"], minutes = "wafer", minutes / 25
        elif area == "Deposit":
            step["interval_minutes"] = _rounded(0.75 * minutes)
        elif area in ("Measure", "Inspect"):
            step["sample_share"] = int(self.random.integers(5, 17)) / 20
        return step | {"process_minutes": _lognormal(minutes, 0.06)}

    def _deal(self, area: str) -> str:
        if not self.decks[area]:
            first = 3 if area == "Litho" else 1
            self.decks[area] = self.random.permutation(
                range(first, AREAS[area].stations + 1)
            ).tolist()
        return f"{area} {self.decks[area].pop():02}"


def _product(
    random: np.random.Generator, name: str, line: Line, layers: list[list[Table]]
) -> Table:
    inner = random.choice(range(1, LAYERS - 1), line.layers - 2, replace=False)
    route = [dict(step) for at in (0, *sorted(inner), LAYERS - 1) for step in layers[at]]
    dedicated = None
    for number, step in enumerate(route, start=1):
        if "rework_share" in step:
            step["rework_to"] = number - 1
        if step["station"] == DEDICATED:
            step |= {"same_machine_as": dedicated} if dedicated else {}
            dedicated = dedicated or number
    season = np.cos(2 * np.pi * (np.arange(1, PERIODS + 1) - line.peak_week) / PERIODS)
    return {
        "name": name,
        "route": route,
        "wip_cost_per_day": line.wip_cost,
        "stock_cost_per_day": 2 * line.wip_cost,
        "initial_stock": round(line.demand / 2),
        "due_days": line.layers,
        "hot_lots": [{"name": "Hot", "share": HOT_SHARE, "priority": HOT_PRIORITY}],
        "demand": {
            "mean": np.round(line.demand * (1 + 0.1 * season)).tolist(),
            "ar_garch": {"ar": 0.4, "omega": round(line.demand / 12), "alpha": 0.1, "beta": 0.7},
        },
    }


def _size_stations(random: np.random.Generator, tables: Table) -> None:
    machines_needed = capacity(Study.from_dict(tables)).loads  # each station still has one
    for station in tables["station"]:
        if (name := station["name"]) == BOTTLENECK:
            station["machines"] = round(machines_needed[name] / BOTTLENECK_LOAD)
        elif not station.get("delay"):
            load = 0.7 if name == DEDICATED else random.uniform(*AREAS[station["area"]].loads)
            station["machines"] = max(2, math.ceil(machines_needed[name] / load))
    # Whole machines miss the bottleneck's load, so its speed makes up the rest.
    stretch = BOTTLENECK_LOAD / capacity(Study.from_dict(tables)).loads[BOTTLENECK]
    for step in (step for product in tables["product"] for step in product["route"]):
        if step["station"] == BOTTLENECK:
            step["interval_minutes"] = _rounded(step["interval_minutes"] * stretch)


def _plans(study: Study) -> list[Table]:
    starts = study.mean_demand() / yields(study)[:, None]
    level, chase = {}, {}
    for product, lots in zip(study.products, starts, strict=True):
        level[product.name] = [round(lots.mean())] * PERIODS
        lead = round((product.due_days or 0) / 7)
        chase[product.name] = [round(lots[min(at + lead, PERIODS - 1)]) for at in range(PERIODS)]
    return [{"name": "level", "releases": level}, {"name": "chase demand", "releases": chase}]


def _snapshot(random: np.random.Generator, study: Study) -> list[Table]:
    """By Little's law, lots are spread in proportion to the time that they spend at each step."""
    shares = study.mean_demand().mean(axis=1) * raw_process_minutes(study)
    counts = np.round(SNAPSHOT_LOTS * shares / shares.sum()).astype(int)
    lots: list[Table] = []
    for product, route, met, count in zip(
        study.products, operations(study), passages(study), counts, strict=True
    ):
        minutes = np.cumsum(met.visits * [each.held_minutes for each in route])
        places = (np.arange(count) + random.random(count)) / count * minutes[-1]
        for age, at in enumerate(np.searchsorted(minutes, places)[::-1], start=1):
            lot = {"lot": f"{product.name[0]}{age:04}", "product": product.name, "step": at + 1}
            lots.append(lot | ({"priority": HOT_PRIORITY} if random.random() < HOT_SHARE else {}))
    return lots


if __name__ == "__main__":
    TARGET.write_bytes(HEADING + format_study(generate()))
