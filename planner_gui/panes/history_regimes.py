"""The regimes that a forecast found, for one product and in the planner's words."""

from typing import Any

from engine.demand.outlook import Forecast
from planner_gui.wording import counted, number, percent, significant


def regime_labels(forecast: Forecast, product: str) -> list[int | None]:
    """By period of the history. Empty where there is nothing to tell apart."""
    found = _covering(forecast, product)
    return [None] * found["first_period"] + list(found["labels"]) if found else []


def regime_legend(forecast: Forecast, product: str) -> list[str]:
    if not (found := _covering(forecast, product)):
        return []
    at, noun = list(found["products"]).index(product), forecast.history.period_name
    lines = []
    for place, regime in enumerate(found["regimes"], start=1):
        mean, chance = regime["mean"][at], regime["probability_now"]
        level = number(mean) if mean >= 10 else significant(mean, 2)
        length = counted(max(round(regime["usual_length"]), 1), noun)
        now = f"; {percent(chance, 0)} likely now" if chance >= 0.1 else ""
        lines.append(f"Regime {place}: about {level} a {noun}, for {length} at a time{now}")
    return lines


def _covering(forecast: Forecast, product: str) -> dict[str, Any] | None:
    found = forecast.regimes
    return found if found and product in found["products"] and found["regimes"][1:] else None
