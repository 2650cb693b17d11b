"""`fabplan-cli purchases`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.layout import amount, prose, quantity, table
from engine.cli.periods import period_names, period_starts
from engine.errors import InputError
from engine.files.open import open_project
from engine.study import Study
from engine.study.frozen import frozen_cautions
from engine.supply.purchases import PurchaseSchedule, purchase_schedule
from engine.supply.shortage import supply_cautions

_BY_PERIOD = ("used", "orders", "receipts", "stock", "purchase_costs", "holding_costs")


def run(options: Namespace, console: Console) -> Answer:
    study, plan = chosen_plan(open_project(options.file), options)
    if not study.components:
        raise InputError(
            "the study has nothing to buy; add a [[component]] table and a bill_of_materials"
        )
    schedule = purchase_schedule(study, plan)
    fields = {
        "plan": plan.name,
        "purchase_cost": schedule.purchase_cost,
        "component_holding_cost": schedule.holding_cost,
        "components": {
            component.name: {key: getattr(schedule, key)[at].tolist() for key in _BY_PERIOD}
            for at, component in enumerate(study.components)
        },
        "shortages": [each._asdict() for each in schedule.shortages],
        "period_starts": period_starts(study.horizon),
    }
    headline = prose(
        f'Purchases for plan "{plan.name}" cost {amount(schedule.purchase_cost)},',
        f"and holding the components costs {amount(schedule.holding_cost)}.",
        "Orders and receipts fall at a period's start, and stock is that at its end.",
    )
    cautions = supply_cautions(schedule.shortages)
    cautions += frozen_cautions(study, study.release_array(plan))
    return Answer(fields, [headline, _totals(study, schedule), _periods(study, schedule)], cautions)


def _totals(study: Study, schedule: PurchaseSchedule) -> str:
    names = period_names(study.horizon)
    short = {each.component: names[each.period - 1] for each in schedule.shortages}
    rows = (
        [
            component.name,
            quantity(schedule.used[at].sum()),
            quantity(schedule.orders[at].sum()),
            amount(schedule.purchase_costs[at].sum()),
            amount(schedule.holding_costs[at].sum()),
            short.get(component.name, ""),
        ]
        for at, component in enumerate(study.components)
    )
    headings = ["Component", "Used", "Ordered", "Purchase cost", "Holding cost", "Short from"]
    return table(headings, rows, without=() if short else ["Short from"])


def _periods(study: Study, schedule: PurchaseSchedule) -> str:
    units = (schedule.orders, schedule.receipts, schedule.used, schedule.stock)
    names = period_names(study.horizon)
    rows = (
        [
            "" if period else component.name,
            name,
            *(quantity(each[at, period]) for each in units),
            amount(cost) if (cost := schedule.purchase_costs[at, period]) else "",
        ]
        for at, component in enumerate(study.components)
        for period, name in enumerate(names)
    )
    return table(["Component", "Period", "Ordered", "Received", "Used", "Stock", "Cost"], rows)
