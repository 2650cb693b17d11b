"""Operation times, loadings and the data they need, for people and for programs."""

from typing import Any

from engine.cli.answer import Answer
from engine.cli.layout import amount, bullets, percent, prose, table, unless
from engine.cli.periods import period_names
from engine.shopfloor.scans.hours import describe_hours
from engine.shopfloor.scans.loading import StationLoading, loading
from engine.shopfloor.scans.precision import buckets_for_share, buckets_needed, error_bound
from engine.shopfloor.scans.times import METHOD_NAMES, OperationTimes, ProductTime, StationTimes
from engine.study import Plan, Study


def joined(first: Answer, second: Answer) -> Answer:
    paragraphs = [*first.paragraphs, *second.paragraphs]
    return Answer(first.fields | second.fields, paragraphs, [*first.cautions, *second.cautions])


def times_answer(times: OperationTimes) -> Answer:
    stations = times.stations.items()
    shown = {"minutes", "low", "high", "lots", "distribution"}
    fields = {
        "stations": {
            name: {product: time.model_dump(include=shown) for product, time in s.products.items()}
            for name, s in stations
        },
        "station_details": {name: _details(station) for name, station in stations},
        "routes": {
            name: route.model_dump(exclude_none=True) for name, route in times.routes.items()
        },
        "operations": times.operations,
        "days": times.days,
        "cleaned": [each.model_dump() for each in times.cleaned],
        "notes": times.notes,
    }
    rows = (
        [name, product, f"{time.lots:,}", *_figures(time)]
        for name, station in stations
        for product, time in station.products.items()
    )
    summary = (
        [
            name,
            METHOD_NAMES[each.method],
            f"{each.machines:,}" + ("" if each.machines_given else " (inferred)"),
            percent(each.utilization),
        ]
        for name, each in stations
    )
    paragraphs = [
        table(["Station", "Product", "Lots", "Minutes", "95% interval", "Fitted"], rows, names=2),
        table(["Station", "Times from", "Machines", "Busy"], summary, names=2),
        bullets([*map(str, times.cleaned), *times.notes]),
    ]
    return Answer(fields, list(filter(None, paragraphs)), times.cautions)


def loading_answer(times: OperationTimes, study: Study, plans: list[Plan]) -> Answer:
    fields, paragraphs, cautions = {}, [], []
    for plan in plans:
        found = loading(times, study, plan)
        fields[plan.name] = {name: _by_period(each) for name, each in found.stations.items()}
        rows = (
            [
                name,
                period,
                amount(each.minutes[at] / 60),
                percent(each.load[at]),
                f"{percent(each.low[at])} to {percent(each.high[at])}",
                f"{each.distance[at]:.2f}" + " (far)" * bool(each.far[at]),
            ]
            for name, each in found.stations.items()
            for at, period in enumerate(period_names(study.horizon))
        )
        headings = ["Station", "Period", "Hours", "Load", "95% interval", "Mix distance"]
        paragraphs += [prose(f"Capacity loading of {plan.name}:"), table(headings, rows, 2)]
        cautions += [f"{plan.name}: {caution}" for caution in found.cautions]
    return Answer({"loading": fields}, paragraphs, cautions)


def precision_answer(
    times: OperationTimes, precision: float | None, error_minutes: float | None, distance: float
) -> Answer:
    """`precision` is in percent."""
    fields = {}
    for name, each in times.stations.items():
        model = len(each.products), each.variation, distance
        fields[name] = {
            "buckets": each.buckets,
            "error_bound_minutes": error_bound(each.buckets, *model),
            "buckets_for_error": buckets_needed(error_minutes, *model) if error_minutes else None,
            "buckets_for_precision": buckets_for_share(each, precision / 100)
            if precision
            else None,
        }
    rows = (
        [name, *("-" if value is None else f"{value:,.0f}" for value in row.values())]
        for name, row in fields.items()
    )
    for_error = f"Buckets for ± {error_minutes or 0:g} minutes"
    for_precision = f"Buckets for ± {precision or 0:g}%"
    headings = [
        "Station",
        "Buckets now",
        "Error of a week's load, minutes",
        for_error,
        for_precision,
    ]
    unused = unless(error_minutes, for_error) + unless(precision, for_precision)
    return Answer({"precision": fields}, [table(headings, rows, without=unused)])


def _details(station: StationTimes) -> dict[str, Any]:
    details = station.model_dump(exclude={"products", "correlation", "closed", "sample"})
    return details | {"working_hours": describe_hours(station.closed), "mix": station.mix}


def _figures(time: ProductTime) -> list[str]:
    if time.minutes is None or time.low is None or time.high is None:
        return ["-", "cannot be told apart", ""]
    fitted = time.distribution
    shape = fitted.dist + (f", sd {amount(fitted.sd)}" if fitted.sd else "") if fitted else ""
    return [amount(time.minutes), f"{amount(time.low)} to {amount(time.high)}", shape]


def _by_period(station: StationLoading) -> dict[str, list[float]]:
    return {
        name: values.tolist() for name, values in (vars(station) | {"far": station.far}).items()
    }
