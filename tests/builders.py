"""Small studies for tests. The functions that return dictionaries give a study file's tables."""

import tomllib
from importlib.resources import files

from engine.study import Study


def constant(mean):
    return {"dist": "constant", "mean": mean}


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def station(name="A", minutes=60, **keys):
    """`minutes` is a distribution, or a number for a constant time."""
    process = minutes if isinstance(minutes, dict) else constant(minutes)
    return {"name": name, "process_minutes": process, **keys}


def product(name="P", route=("A",), demand=(10,), **keys):
    """`demand` is a demand table, or its means. Costs are 1 for WIP and 2 for stock."""
    return {
        "name": name,
        "route": list(route),
        "wip_cost_per_day": 1,
        "stock_cost_per_day": 2,
        "demand": demand if isinstance(demand, dict) else {"mean": list(demand)},
        **keys,
    }


def build_study(stations=None, products=None, plans=(), **horizon):
    """By default one lot an hour at one station, in days of 24 steps, with no warm-up."""
    products = products or [product()]
    defaults = {"periods": len(products[0]["demand"]["mean"]), "period_days": 1, "step_hours": 1}
    return Study.from_dict(
        {
            "horizon": defaults | horizon,
            "station": stations or [station()],
            "product": products,
            "plan": list(plans),
        }
    )


def reference_study(scenario=1):
    example = files("fabplan_resources") / "examples" / f"reference-{scenario}.toml"
    return Study.from_dict(tomllib.loads(example.read_text(encoding="utf-8")))
