"""Adds a period to a study's histories, or corrects their last one, and forecasts again."""

import math
from collections.abc import Mapping
from typing import Any

from engine.demand.adopting import tidy
from engine.demand.learnt import learnt_products
from engine.demand.study_fits import fits_of
from engine.errors import InputError
from engine.limits import MOST_HISTORY
from engine.plurals import counted
from engine.progress import Progress
from engine.study import Study
from engine.study.fields import shown
from engine.study.look_ahead import look_ahead_periods


def extend_histories(
    study: Study, real: Mapping[str, float], tables: dict[str, Any], progress: Progress
) -> list[str]:
    """`tables` are those of `study`, one period later. Returns notes for the planner."""
    if not (learnt := learnt_products(study)):
        return []
    for at in learnt:
        product, demand = study.products[at], tables["product"][at]["demand"]
        demand["history"].append(real.get(product.name, product.demand.mean[0]))
        if len(demand["history"]) > MOST_HISTORY:
            del demand["history"][0], demand.get("own_forecast", [])[:1]
    edited = _forecast_again(study, tables, 1, progress)

    notes = ["The period's demand was added to the history, and the forecast made again."]
    if guessed := sum(study.products[at].name not in real for at in learnt):
        notes.append(
            f"For {counted(guessed, 'product')}, that demand is an estimate: the period's mean."
            " Put the real figure in its place, or demand will look steadier than it is."
        )
    if edited:
        notes.append(f"Kept {counted(edited, 'mean')} that you had edited.")
    return notes


def with_latest_demand(
    study: Study, real: Mapping[str, float], progress: Progress | None = None
) -> Study:
    """With these lots, by product name, in the place of the last period of each history."""
    tables = study.to_dict()
    demands = {product["name"]: product["demand"] for product in tables["product"]}
    for name, lots in real.items():
        if "history" not in demands.get(name, ()):
            raise InputError(f"there is no product named {shown(name)} that has a history")
        demands[name]["history"][-1] = lots
    if real:
        _forecast_again(study, tables, 0, progress or Progress())
    return Study.from_dict(tables)


def _forecast_again(study: Study, tables: dict[str, Any], later: int, progress: Progress) -> int:
    """Means that were the model's follow its new forecast. Returns how many others stayed.

    `tables` have new histories, and start `later` periods after `study`.
    """
    learnt, periods = learnt_products(study), study.horizon.periods
    given = max(len(study.products[at].demand.beyond) for at in learnt)
    reach = periods + max(look_ahead_periods(study), given - later)
    before = _forecasts(study, reach + later, progress.part(0, 0.5))
    after = _forecasts(Study.from_dict(tables), reach, progress.part(0.5, 1))
    edited = 0
    for at in learnt:
        known = study.products[at].demand.mean + study.products[at].demand.beyond
        is_own = [not math.isclose(a, b) for a, b in zip(known, before[at], strict=False)]
        edited += sum(is_own[later:])
        sources = (min(period + later, len(known) - 1) for period in range(reach))
        means = [known[s] if is_own[s] else new for s, new in zip(sources, after[at], strict=True)]
        tables["product"][at]["demand"].update(mean=means[:periods], beyond=means[periods:])
    return edited


def _forecasts(study: Study, periods: int, progress: Progress) -> dict[int, list[float]]:
    return {
        at: list(map(tidy, mean))
        for own, _, means in fits_of(study, periods, progress)
        for at, mean in zip(own, means.tolist(), strict=True)
    }
