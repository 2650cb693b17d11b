"""Generated fabs whose sound plan is spoilt in exactly one known way."""

import math
from typing import NamedTuple

import numpy as np

from engine.study import Study

PERIODS = 8
# By spoiler: the cause that must be named.
KINDS = {
    "too few": "too_few_starts",
    "too late": "starts_too_late",
    "overloaded": "station",
    "demand above capacity": "station",
    "flooded": "station",
    "down": "station",
    "unfed": "component",
    "held to the supply": "component",
    "noisy demand": "demand_variability",
    "noisy fab": "fab_variability",
    "empty fab": "out_of_reach",
    "nothing": None,
}


class LateCase(NamedTuple):
    """The plan is named "plan", and the product that suffers "P0"."""

    study: Study
    period: int | None
    expected: dict


def late_case(spoiler: str, seed: int) -> LateCase:
    random = np.random.default_rng([seed, 7])
    tables, key = _sound_fab(random)
    own, other = tables["product"][:2]
    releases, rate = tables["plan"][0]["releases"], own["demand"]["mean"][0]
    lots, at, period = releases["P0"], int(random.integers(2, 4)), None
    expected = {"kind": KINDS[spoiler]} | ({"station": key} if KINDS[spoiler] == "station" else {})
    if spoiler == "too few":
        lots[:] = [round(rate * random.uniform(0.55, 0.8))] * PERIODS
    elif spoiler == "too late":
        lots[at] -= (moved := round(rate * random.uniform(0.6, 0.9)))
        lots[at + 2] += moved // 2
        lots[at + 3] += moved - moved // 2
    elif spoiler in ("overloaded", "demand above capacity"):
        # The product's share of the key station is 40%, and the others' 15%.
        peak = round(rate * random.uniform(3, 3.5))
        own["demand"]["mean"][at + 1 :] = [peak] * (PERIODS - at - 1)
        if spoiler == "overloaded":
            lots[at:] = [peak] * (PERIODS - at)
        else:
            own["demand"]["mean"][1:], lots[:] = [peak] * (PERIODS - 1), [2 * rate] * PERIODS
    elif spoiler == "flooded":
        flood = other["demand"]["mean"][0] * (len(releases) - 1) * random.uniform(8, 11)
        releases["P1"][at : at + 2] = [round(flood)] * 2
        expected["flooded_by"] = "P1"
    elif spoiler == "down":
        days = tables["horizon"]["period_days"]
        span = {"start": at * days, "end": (at + random.uniform(1, 1.6)) * days}
        tables["downtime"] = [{"station": key, **span}]
        expected["down"] = True
    elif spoiler in ("unfed", "held to the supply"):
        limit = round(rate * random.uniform(0.5, 0.75))
        tables["component"] = [
            {"name": "Ample", "supply_limit": 3 * rate},
            {"name": "Scarce", "supply_limit": 2 * limit},
        ]
        own["bill_of_materials"] = {"Ample": 1, "Scarce": 2}
        lots[:] = lots if spoiler == "unfed" else [limit] * PERIODS
        expected["component"] = "Scarce"
    elif spoiler == "noisy demand":
        spread = rate * random.uniform(0.2, 0.35)
        own["demand"]["ar_garch"] = {"ar": 0.4, "omega": spread**2, "alpha": 0, "beta": 0}
    elif spoiler == "noisy fab":
        tables["horizon"]["releases"] = "poisson"
    elif spoiler == "empty fab":
        tables["horizon"]["warm_up_days"], period = 0, 1
        minutes = tables["horizon"]["period_days"] * 1440 * random.uniform(1.05, 1.5)
        tables["station"][-1]["process_minutes"]["mean"] = minutes
    return LateCase(Study.from_dict(tables), period, expected)


def is_named(case: LateCase, diagnosis) -> bool:
    """Whether the main cause is the one built in, with the right station, product or component."""
    if case.expected["kind"] is None:
        return diagnosis.cure is None
    main = diagnosis.causes[0].model_dump() if diagnosis.causes else {}
    return case.expected.items() <= main.items()


def _sound_fab(random: np.random.Generator) -> tuple[dict, str]:
    """Two or three products on re-entrant routes. One station is 55% loaded, the rest 10 to 20%."""
    days = float(random.choice([1, 7]))
    names = [f"S{at}" for at in range(random.integers(3, 7))]
    key, machines = str(random.choice(names)), random.integers(1, 4, len(names)).tolist()
    rates = random.integers(16, 36, random.integers(2, 4)).tolist()
    products = []
    for at, rate in enumerate(rates):
        route = random.permutation([*names, *random.choice(names, 2)]).tolist()
        part = 0.4 / 0.55 if at == 0 else 0.15 / 0.55 / (len(rates) - 1)
        steps = []
        for name in route:
            load = part * (0.55 if name == key else random.uniform(0.1, 0.2))
            mean = load * machines[names.index(name)] * days * 1440 / rate / route.count(name)
            minutes = {"dist": "lognormal", "mean": mean, "sd": mean * random.uniform(0.1, 0.5)}
            steps.append({"station": name, "process_minutes": minutes})
        products.append(
            {
                "name": f"P{at}",
                "route": [*steps, "Hold"],
                "wip_cost_per_day": 1,
                "stock_cost_per_day": 2,
                "initial_stock": math.ceil(rate / 10),
                "warm_up_lots_per_period": rate,
                "demand": {"mean": [rate] * PERIODS},
            }
        )
    hold = {"dist": "constant", "mean": days * 1440 * random.uniform(0.1, 1.1)}
    stations = [{"name": n, "machines": m} for n, m in zip(names, machines, strict=True)]
    horizon = {"periods": PERIODS, "period_days": days, "step_hours": 3 * days}
    releases = {f"P{at}": [rate] * PERIODS for at, rate in enumerate(rates)}
    return {
        "horizon": horizon | {"warm_up_days": 3 * days, "releases": "even"},
        "station": [*stations, {"name": "Hold", "delay": True, "process_minutes": hold}],
        "product": products,
        "plan": [{"name": "plan", "releases": releases}],
    }, key
