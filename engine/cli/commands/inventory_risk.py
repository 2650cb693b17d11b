"""`fabplan-cli inventory-risk`."""

from argparse import Namespace
from dataclasses import asdict

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.history import chosen_history, history_fields, history_paragraphs
from engine.cli.layout import amount, prose, quantity, table
from engine.cli.options.common import given
from engine.demand.history import History, Series
from engine.errors import Fault, InputError
from engine.plurals import counted
from engine.risk.inventory import Belief, Inventory
from engine.risk.inventory_history import demand_cautions
from engine.risk.inventory_policies import PolicyRisk, compare_policies

_COSTS = "order_cost", "holding_cost", "subcontract_cost", "discount"


def run(options: Namespace, console: Console) -> Answer:
    read = chosen_history(options.history, options)
    try:
        series = _sole_series(read.history, options.product)
        belief = Belief.after(series.observed)
    except InputError as error:
        raise error.in_file(options.history) from None
    settings = given(options, "direct", "level", "paths", "points", "runs", "seed", "threads")
    try:
        stated = given(options, "replan_after", "days", "lead_days", "stock", *_COSTS)
        stated.setdefault(
            "replan_after", min(Inventory.replan_after, options.days or Inventory.days)
        )
        item = Inventory(belief, **stated)
        grid = options.reorder_point or [item.reorder_point], options.quantity or [item.quantity]
        (policies, best), seconds = console.run(
            "Estimating",
            lambda progress: compare_policies(item, *grid, progress=progress, **settings),
        )
    except InputError as error:
        raise InputError(map(_by_option, error.faults)) from None

    fields = {
        "cvar": best.cvar,
        "low": best.low,
        "high": best.high,
        **asdict(item),
        "reorder_point": policies[0].reorder_point,
        "quantity": policies[0].quantity,
        "policies": [asdict(policy) for policy in policies],
        "level": best.level,
        "method": "direct" if options.direct else "kriging",
        "paths": len(best.totals),
        "points": best.points,
        "runs": best.runs,
        "seed": best.seed,
        **history_fields(read),
        "seconds": seconds,
    }
    paragraphs = [
        *history_paragraphs(read),
        _policy_table(policies),
        prose(
            f"The nested CVaR is the mean cost of the worst {100 * (1 - best.level):g}% of cases"
            f" over {counted(item.days, 'day')}, judged today and again after day"
            f" {item.replan_after:,}.",
            f"Demand is taken as exponential, and learnt from {belief.days:,} days with a mean of"
            f" {amount(sum(series.observed) / belief.days)}.",
            f"{len(best.totals):,} paths, and {best.runs:,} runs from each of {best.points:,}"
            f" states{' for each policy' * (len(policies) > 1)}, took {seconds:.1f} s.",
        ),
    ]
    cautions = [*read.history.cautions, *demand_cautions(read.history, series), *best.cautions]
    return Answer(fields, list(filter(None, paragraphs)), cautions)


def _sole_series(history: History, products: list[str] | None) -> Series:
    chosen = history.select(products) if products else history
    if (count := len(chosen.series)) > 1:
        raise InputError(
            f"the policy is for one product, not {count:,}; choose one, for example with"
            f' --product "{chosen.products[0]}"'
        )
    return chosen.series[0]


def _by_option(fault: Fault) -> Fault:
    return Fault(fault.place and "--" + fault.place.replace("_", "-"), fault.cause)


def _policy_table(policies: list[PolicyRisk]) -> str:
    compared = ["Above the best", "Its 95% interval"]
    rows = [
        [
            quantity(each.reorder_point),
            quantity(each.quantity),
            amount(each.cvar),
            f"{amount(each.low)} to {amount(each.high)}",
            amount(each.excess) if place else "",
            f"{amount(each.excess_low)} to {amount(each.excess_high)}" if place else "",
        ]
        for place, each in enumerate(policies)
    ]
    headings = ["Reorder point", "Quantity", "Nested CVaR", "95% interval", *compared]
    return table(headings, rows, names=0, without=compared if len(policies) == 1 else ())
