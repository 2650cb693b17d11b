"""A study cut in two at the end of a period. Neither part has a look-ahead of its own."""

import datetime as dt
from typing import Any

from engine.study import Study
from engine.study.fields import WEEKDAYS
from engine.study.horizon import BY_PERIOD
from engine.study.product import Product


def first_periods(study: Study, count: int) -> Study:
    return _part(study, slice(0, count))


def later_periods(study: Study, passed: int) -> Study:
    """Dates stay as they are, and day numbers count from the new first day."""
    horizon = study.horizon
    days, hour = divmod(round(horizon.start_hour + 24 * passed * horizon.period_days, 9), 24)
    clock: dict[str, Any] = {"start_hour": round(hour, 9)}
    if horizon.start_date:
        clock["start_date"] = horizon.start_date + dt.timedelta(days)
    else:
        clock["start_weekday"] = WEEKDAYS[(horizon.first_weekday + int(days)) % 7]

    def renumbered(day: float | dt.date) -> float | dt.date:
        return day if isinstance(day, dt.date) else day - days

    calendars = tuple(
        each.model_copy(update={"holidays": tuple(map(renumbered, each.holidays))})
        for each in study.calendars
    )
    downtimes = tuple(
        each.model_copy(update={"start": renumbered(each.start), "end": renumbered(each.end)})
        for each in study.downtimes
    )
    moved = {"horizon": horizon.model_copy(update=clock), "snapshot": None}
    study = study.model_copy(update=moved | {"calendars": calendars, "downtimes": downtimes})
    return _part(study, slice(passed, horizon.periods))


def _part(study: Study, span: slice) -> Study:
    def cut(product: Product) -> Product:
        values = {key: getattr(product, key) for key in (*BY_PERIOD["product"], "frozen_releases")}
        lists = {key: value[span] for key, value in values.items() if isinstance(value, tuple)}
        demand = product.demand.model_copy(update={"mean": product.demand.mean[span], "beyond": ()})
        return product.model_copy(update=lists | {"demand": demand, "bill_of_materials": {}})

    length = {"periods": span.stop - span.start, "look_ahead_periods": 0}
    tables = {"products": tuple(map(cut, study.products)), "components": (), "plans": ()}
    return study.model_copy(update={"horizon": study.horizon.model_copy(update=length), **tables})
