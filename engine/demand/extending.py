"""Adds a period that is over to a study's histories, and forecasts again."""

import math
from collections.abc import Mapping
from typing import Any

from engine.demand.adopting import tidy
from engine.demand.period import counted
from engine.demand.study_fits import fits_of
from engine.progress import Progress
from engine.study import Study
from engine.study.look_ahead import look_ahead_periods
from engine.study.product import MOST_HISTORY


def extend_histories(
    study: Study, real: Mapping[str, float], tables: dict[str, Any], progress: Progress
) -> list[str]:
    """`tables` are those of `study`, one period later. Returns notes for the planner.

    Means that were the model's follow its new forecast. Those that the planner edited stay.
    """
    learnt = {at: product for at, product in enumerate(study.products) if product.demand.model}
    if not learnt:
        return []
    demands = [product["demand"] for product in tables["product"]]
    for at, product in learnt.items():
        demands[at]["history"].append(real.get(product.name, product.demand.mean[0]))
        if len(demands[at]["history"]) > MOST_HISTORY:
            del demands[at]["history"][0], demands[at].get("own_forecast", [])[:1]

    periods = study.horizon.periods
    given = max(len(product.demand.beyond) for product in learnt.values())
    reach = periods + max(look_ahead_periods(study), given - 1)
    before = _forecasts(study, reach + 1, progress.part(0, 0.5))
    after = _forecasts(Study.from_dict(tables), reach, progress.part(0.5, 1))
    edited = 0
    for at, product in learnt.items():
        known = product.demand.mean + product.demand.beyond
        is_own = [not math.isclose(a, b) for a, b in zip(known, before[at], strict=False)]
        edited += sum(is_own[1:])
        sources = (min(period + 1, len(known) - 1) for period in range(reach))
        means = [known[s] if is_own[s] else new for s, new in zip(sources, after[at], strict=True)]
        demands[at].update(mean=means[:periods], beyond=means[periods:])

    guessed = sum(product.name not in real for product in learnt.values())
    notes = ["The period's demand was added to the history, and the forecast made again."]
    if guessed:
        notes.append(
            f"For {counted(guessed, 'product')}, that demand is an estimate: the period's mean."
            " Put the real figure in its place, or demand will look steadier than it is."
        )
    if edited:
        notes.append(f"Kept {counted(edited, 'mean')} that you had edited.")
    return notes


def _forecasts(study: Study, periods: int, progress: Progress) -> dict[int, list[float]]:
    return {
        at: list(map(tidy, mean))
        for own, _, means in fits_of(study, periods, progress)
        for at, mean in zip(own, means.tolist(), strict=True)
    }
