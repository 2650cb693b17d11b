"""Fills in what a study needs and no table gave, and notes each assumption."""

from engine.files.workbook.draft import Draft
from engine.files.workbook.sheets import PRODUCTS, SETTINGS
from engine.study.horizon import check_periods

PERIODS = 8
_HORIZON = {"periods": PERIODS, "period_days": 7, "warm_up_days": 14, "look_ahead_periods": "auto"}
_STEP_HOURS = 4
_COSTS = {"wip_cost_per_day": 10, "stock_cost_per_day": 20}


def complete_horizon(draft: Draft) -> None:
    horizon = draft.tables["horizon"]
    hours = 24 * horizon.get("period_days", _HORIZON["period_days"])
    step = hours / max(1, round(hours / _STEP_HOURS))
    for key, value in (_HORIZON | {"step_hours": step}).items():
        if key not in horizon:
            horizon[key] = value
            shown = value if isinstance(value, str) else f"{value:g}"
            draft.note("Settings assumed", f"{SETTINGS.column('horizon', key).header} = {shown}")


def complete_products(draft: Draft) -> None:
    try:
        periods = check_periods(draft.tables["horizon"]["periods"])
    except ValueError:
        periods = 1  # the study's own check names this fault
    for at, product in enumerate(draft.records("product")):
        name = product["name"]
        if "route" not in product:
            place = draft.origins["product", at](("name",))
            draft.fault(place, f'"{name}" has no route; a new product needs its route first')
        for key, cost in _COSTS.items():
            if key not in product:
                product[key] = cost
                draft.note(f"{PRODUCTS.column(key).header} is taken as {cost}", name)
        demand = product.setdefault("demand", {})
        if "mean" not in demand:
            demand["mean"] = [0] * periods
            draft.note("With no demand given, it is 0", name)
        for plan in draft.records("plan"):
            if name not in plan.setdefault("releases", {}):
                plan["releases"][name] = list(demand["mean"])
                sentence = "Where a plan leaves a product out, it releases the demand"
                draft.note(sentence, f"{name} in {plan['name']}")
