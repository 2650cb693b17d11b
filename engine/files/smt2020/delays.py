"""Finds the families that stand for pure waiting.

AutoSched has no such thing, so a model gives a family more tools than it could ever use.
"""

from collections import defaultdict

from engine.files.smt2020.orders import PERIOD_DAYS
from engine.files.smt2020.row import Traced
from engine.files.smt2020.source import Source
from engine.study.horizon import MINUTES_PER_DAY

_LEAST_TOOLS = 50
_MOST_BUSY_SHARE = 0.5
_OF_A_MACHINE = ("load_minutes", "unload_minutes", "minutes_to_failure", "maintenance")
_NEEDS_A_MACHINE = ("interval_minutes", "batch", "setup", "same_machine_as")


def mark_delays(source: Source, stations: list[Traced], products: list[Traced]) -> None:
    busy: dict[str, float] = defaultdict(float)
    real = {station["name"] for station in stations if any(map(station.get, _OF_A_MACHINE))}
    for product in products:
        lots_per_minute = product["warm_up_lots_per_period"] / (PERIOD_DAYS * MINUTES_PER_DAY)
        for step in product["route"]:
            busy[step["station"]] += lots_per_minute * mean_minutes(step, product)
            if any(map(step.get, _NEEDS_A_MACHINE)):
                real.add(step["station"])
    for station in stations:
        name, tools = station["name"], station["machines"]
        if name not in real and tools >= _LEAST_TOOLS and busy[name] <= _MOST_BUSY_SHARE * tools:
            source.note(
                f"{name} becomes a pure delay: its {tools:,} tools never stop, and on average "
                f"only {busy[name]:,.0f} are in use"
            )
            for key in ("machines", "dispatch", "machine_choice"):
                del station[key]
            station["delay"] = True


def mean_minutes(step: Traced, product: Traced) -> float:
    """Roughly: without loading, cascading or rework."""
    pieces = product["wafers_per_lot"] if step.get("per") == "wafer" else 1
    return float(step["process_minutes"]["mean"] * pieces * step["sample_share"])
