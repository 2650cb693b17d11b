"""Varied fabs, each made from a number, with four plans to try on it."""

import itertools

import numpy as np

from engine.study import Study
from engine.study.capacity import load_per_lot, raw_process_minutes

KINDS = ("ordinary", "long repairs", "flooded", "long route", "batch tool", "nearly idle")
_WEEK = 7 * 1440


def kind_of(number: int) -> str:
    return KINDS[number % len(KINDS)]


def generate(number: int) -> Study:
    """Kinds take turns. Of every 18 fabs, six have firm demand, the "long repairs" among them."""
    random, kind = np.random.default_rng([2015, number]), kind_of(number)
    firm = kind == "long repairs" or (number // 6 * 2 + number % 6) % 6 == 2
    even = kind == "long repairs" or random.random() < 0.4
    long_route = kind == "long route"
    products = int(random.choice([1, 2, 3] if long_route else [1, 1, 2, 3, 4, 5, 7, 10]))
    products = max(products, 2) if kind == "flooded" else products
    steps = random.integers(150, 201) if long_route else random.integers(5, 41)
    count = int(np.clip(steps // random.uniform(1.5, 5), 4, 25))
    lots = random.uniform(15, 30) if long_route else random.uniform(40, 130)
    lots *= 0.4 if kind == "nearly idle" else 1
    rates = lots * random.dirichlet(np.full(products, 4.0))
    routes = [_route(random, count, max(5, steps - random.integers(steps // 4))) for _ in rates]

    loads = random.uniform(0.3, 0.8, count)
    loads[random.choice(count, 2, replace=False)] = random.uniform(0.78, 0.92, 2)
    if kind == "batch tool":
        loads = np.where(np.arange(count) == routes[0][1], 0.85, loads * 0.5)
    loads *= 0.15 if kind == "nearly idle" else 1
    stations = [
        _station(random, index, kind, rules=kind == "batch tool" and index == routes[0][1])
        for index in range(count)
    ]
    steps_of = _timed_routes(random, stations, routes, rates, loads)

    periods = 13 if long_route else int(random.choice([8, 10, 13]))
    data = {
        "name": f"Generated fab {number}: {kind}",
        "horizon": {
            "periods": periods,
            "period_days": 7,
            "step_hours": int(random.choice([8, 12, 24] if long_route else [2, 4, 6, 12])),
            "warm_up_days": 42 if long_route else 21,
            "releases": "even" if even else "poisson",
        },
        "station": stations,
        "product": [
            _product(random, index, route, rate, periods, firm)
            for index, (route, rate) in enumerate(zip(steps_of, rates, strict=True))
        ],
    }
    study = Study.from_dict(data)
    data["plan"] = [
        {"name": name, "releases": study.releases_by_name(lots.round(1))}
        for name, lots in _plans(study, flooded=kind == "flooded").items()
    ]
    return Study.from_dict(data)


def _route(random: np.random.Generator, stations: int, steps: int) -> list[int]:
    """A walk that favours some stations, and never stays at one."""
    liking = random.dirichlet(np.full(stations, 3.0))
    route = [int(random.choice(stations, p=liking))]
    while len(route) < steps:
        if (station := int(random.choice(stations, p=liking))) != route[-1]:
            route.append(station)
    return route


def _station(random: np.random.Generator, index: int, kind: str, rules: bool) -> dict:
    machines = [2, 3, 4, 6] if kind == "long route" else [1, 1, 1, 2, 2, 3, 4]
    station: dict = {"name": f"S{index + 1}", "machines": int(random.choice(machines))}
    if rules or random.random() < 0.15:
        most = int(random.integers(4, 9) if rules else random.integers(2, 5))
        station.update(batch=[int(random.integers(1, most + 1)), most])
        station["machines"] = min(station["machines"], 2)
    if random.random() < 0.5 or (kind == "long repairs" and index < 2):
        repair = random.uniform(480, 1440) if kind == "long repairs" else random.uniform(45, 240)
        up = repair / random.uniform(0.03, 0.15)
        station["minutes_to_failure"] = {"dist": "exponential", "mean": round(up)}
        family = str(random.choice(["lognormal", "weibull", "gamma"]))
        spread = round(repair * random.uniform(0.3, 1))
        station["minutes_to_repair"] = {"dist": family, "mean": round(repair), "sd": spread}
    return station


def _timed_routes(
    random: np.random.Generator,
    stations: list[dict],
    routes: list[list[int]],
    rates: np.ndarray,
    loads: np.ndarray,
) -> list[list[dict]]:
    """Give every step a time, scaled so that each station has its load."""
    timed: list[list[dict]] = [[{} for _ in route] for route in routes]
    for index, (station, load) in enumerate(zip(stations, loads, strict=True)):
        visits = [(p, k) for p, r in enumerate(routes) for k, at in enumerate(r) if at == index]
        recipes = [1.0, 1.4][: random.integers(1, 3)]
        sizes = random.choice(recipes if "batch" in station else [0.6, 1.0, 1.5], len(visits))
        places = station["machines"] * station.get("batch", [1, 1])[1]
        if "minutes_to_repair" in station:
            up, down = (station[f"minutes_to_{key}"]["mean"] for key in ("failure", "repair"))
            places *= up / (up + down)
        needed = sum(rates[p] * size for (p, _), size in zip(visits, sizes, strict=True))
        family = str(random.choice(["lognormal"] * 3 + ["gamma", "uniform", "exponential"]))
        variation = random.uniform(0.05, 0.5)
        for (p, k), size in zip(visits, sizes, strict=True):
            mean = round(load * places * _WEEK / needed * size, 2)
            minutes = {"dist": family, "mean": mean}
            if family != "exponential":
                minutes["sd"] = round(mean * variation, 3)
            timed[p][k] = {"station": station["name"], "process_minutes": minutes}
    return timed


def _product(
    random: np.random.Generator, index: int, route: list, rate: float, periods: int, firm: bool
) -> dict:
    wave = np.sin(2 * np.pi * (np.arange(periods) / random.uniform(5, 13) + random.random()))
    deliveries = int(random.choice([1, 1, 2, 7]))
    deliveries = 1 if rate < 3 * deliveries else deliveries
    mean = (rate * (1 + random.uniform(0.05, 0.3) * wave)).round()
    demand: dict = {"mean": mean.tolist(), "deliveries_per_period": deliveries}
    if not firm:
        omega = 0.2 * (random.uniform(0.04, 0.12) * rate / deliveries) ** 2
        demand["ar_garch"] = {
            "ar": random.uniform(0, 0.8),
            "omega": omega,
            "alpha": 0.2,
            "beta": 0.6,
        }
    wip_cost = round(random.uniform(5, 20))
    return {
        "name": f"P{index + 1}",
        "route": route,
        "wip_cost_per_day": wip_cost,
        "stock_cost_per_day": round(wip_cost * random.uniform(1.5, 3)),
        "initial_stock": round(rate * random.uniform(0, 0.3)),
        "warm_up_lots_per_period": round(rate, 1),
        "demand": demand,
    }


def _plans(study: Study, flooded: bool) -> dict[str, np.ndarray]:
    demand = study.mean_demand()
    periods = np.arange(demand.shape[1])
    level = np.tile(demand.mean(axis=1, keepdims=True), len(periods))
    lead = 1.5 * raw_process_minutes(study) / _WEEK
    chasing = [
        np.interp(periods + ahead, periods, row) for ahead, row in zip(lead, demand, strict=True)
    ]
    surging = level * np.where(np.isin(periods, (1, 2)), 1.4, 0.92)
    if flooded:
        # The first product alone takes its bottleneck to 130% for four weeks.
        per_lot = load_per_lot(study)
        station, surging = per_lot[:, 0].argmax(), level.copy()
        surging[0, 1:5] += (1.3 - per_lot[station] @ level[:, 0]) / per_lot[station, 0]
        surging[0, 5:] *= 0.3
    return {
        "level": 1.03 * level,
        "chasing": np.array(chasing),
        "surging": surging,
        "stop and go": level * np.where(periods % 4 == 2, 0, 1.3),
    }


def five_products() -> Study:
    """The first generated fab with 5 products and 13 periods, with the look-ahead on."""
    studies = map(generate, itertools.count())
    tables = next(s for s in studies if s.mean_demand().shape == (5, 13)).to_dict()
    tables["horizon"]["look_ahead_periods"] = "auto"
    return Study.from_dict(tables)
