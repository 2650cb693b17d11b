"""Moves a study on by one period."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.demand.extending import extend_histories
from engine.des.snapshot import snapshot_after
from engine.errors import InputError
from engine.limits import MOST_LOTS
from engine.plurals import counted
from engine.progress import Progress
from engine.study import Study
from engine.study.fields import number, shown
from engine.study.frozen import with_frozen
from engine.study.horizon import BY_PERIOD
from engine.study.later import with_later_start
from engine.study.positions import position_of
from engine.study.study import Releases
from engine.supply.purchases import purchase_schedule
from engine.supply.shortage import in_words

Tables = dict[str, Any]

_NOT_ESTIMATED = (
    "The lots in the fab and the finished stock are still those of a period ago."
    " Load a snapshot and enter the stock."
)


class Rolled(NamedTuple):
    study: Study
    notes: tuple[str, ...]
    """Sentences for the planner, on what was estimated or assumed."""


def roll_forward(
    study: Study,
    carried_out: Releases,
    *,
    estimate: bool = True,
    refreeze: bool = False,
    demand: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> Rolled:
    """The study as it stands one period later, after the first period of a plan.

    With `estimate`, one simulated run gives the lots in the fab and the finished stock. Without it,
    both stay as they were, for the caller to replace. With `refreeze`, the plan's next period is
    frozen too, so that as many periods are frozen as before. The `fab_hash` does not change.

    `demand` is what customers really asked for in the period, in lots by product name. The mean
    stands in for the rest. It comes off the stock, and is added to any history.
    """
    progress, real = progress or Progress(), _checked_demand(study, demand or {})
    share = 0.5 if any(product.demand.model for product in study.products) else 1
    planned = study.release_array(carried_out)
    lots, tables = with_frozen(study, planned), with_later_start(study, 1).to_dict()
    notes = []
    if (lots != planned).any():
        notes.append("Where the plan departs from the frozen releases, those were followed.")
    notes += (
        _estimate_fab(study, lots, real, checked_seed(seed), tables, progress.part(0, share))
        if estimate
        else [_NOT_ESTIMATED]
    )
    notes += _carry_components(study, lots, tables)
    notes += _shift_demand(tables)
    _shift_lists(tables)
    _shift_frozen(lots, refreeze, tables)
    notes += extend_histories(study, real, tables, progress.part(share, 1))
    if study.plans:
        notes.append("Each plan repeats its last releases in the new last period.")
    return Rolled(Study.from_dict(tables), tuple(notes))


def _checked_demand(study: Study, demand: Mapping[str, float]) -> dict[str, float]:
    names, checked = [product.name for product in study.products], {}
    for name, lots in demand.items():
        position_of("product", name, names)
        try:
            checked[name] = number(0, MOST_LOTS)(lots)
        except ValueError as error:
            raise InputError(f"the period's demand for {shown(name)} {error}") from None
    return checked


def _estimate_fab(
    study: Study,
    lots: np.ndarray,
    real: dict[str, float],
    seed: int,
    tables: Tables,
    progress: Progress,
) -> list[str]:
    snapshot, finished = snapshot_after(study, lots, 1, seed, progress)
    tables["snapshot"] = snapshot
    demand = np.array([real.get(each.name, each.demand.mean[0]) for each in study.products])
    kind = "demand" if real else "mean demand"
    for product, change in zip(tables["product"], finished - demand, strict=True):
        stock = round(float(product["initial_stock"] + change), 9)
        product["initial_stock"] = min(max(stock, -MOST_LOTS), MOST_LOTS)
    return [
        f"The {len(snapshot.lots):,} lots now in the fab are an estimate, from one simulated run"
        " of the period. Load a snapshot to replace them.",
        f"Finished stock is an estimate too: the old stock, plus the {finished.sum():,.0f} lots"
        f" that this run finished, less the {kind} of {round(demand.sum(), 1):,.10g}.",
    ]


def _carry_components(study: Study, lots: np.ndarray, tables: Tables) -> list[str]:
    if not study.components:
        return []
    schedule = purchase_schedule(study, lots)
    for index, (component, table) in enumerate(
        zip(study.components, tables["component"], strict=True)
    ):
        table["initial_stock"] = round(max(float(schedule.stock[index, 0]), 0.0), 9)
        on_order = list(component.on_order[1:])
        lead = component.lead_periods(study.horizon.period_days)
        if lead and (ordered := float(schedule.orders[index, 0])):
            on_order += [0] * (lead - len(on_order))
            on_order[lead - 1] = round(on_order[lead - 1] + ordered, 9)
        table["on_order"] = on_order
    notes = [
        "Component stocks and open orders assume that the period's purchases were made as"
        " scheduled, and that all deliveries came on time."
    ]
    if short := tuple(each for each in schedule.shortages if each.period == 1):
        notes.append(
            f"The supply could not have fed the period: {in_words(short)}. Those stocks are now 0."
        )
    return notes


def _shift_demand(tables: Tables) -> list[str]:
    guessed = 0
    for demand in (product["demand"] for product in tables["product"]):
        beyond = demand.get("beyond", [])
        guessed += not beyond and "model" not in demand
        demand["mean"] = [*demand["mean"][1:], beyond[0] if beyond else demand["mean"][-1]]
        demand["beyond"] = beyond[1:]
    if not guessed:
        return []
    return [
        f"For {counted(guessed, 'product')}, demand in the new last period repeats the one before."
    ]


def _shift_lists(tables: Tables) -> None:
    lists = [lots for plan in tables["plan"] for lots in plan["releases"].values()]
    for kind, keys in BY_PERIOD.items():
        lists += [table.get(key) for table in tables.get(kind, ()) for key in keys]
    for values in lists:
        if isinstance(values, list):
            values[:] = values[1:] + values[-1:]
    for plan in tables["plan"]:
        plan["locked"] = [period - 1 for period in plan.get("locked", ()) if period > 1]


def _shift_frozen(lots: np.ndarray, refreeze: bool, tables: Tables) -> None:
    for product, row in zip(tables["product"], lots.tolist(), strict=True):
        count = len(product.get("frozen_releases", ()))
        product["frozen_releases"] = [*row, row[-1]][1 : count + refreeze]
