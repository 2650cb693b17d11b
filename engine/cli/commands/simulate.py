"""`fabplan-cli simulate`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.dry_run import dry_run
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, percent, prose, table, unless
from engine.cli.loads import has_dated_closures
from engine.cli.options.common import given
from engine.des.report import FabReport
from engine.des.steady import simulate
from engine.estimate import Estimate
from engine.plurals import counted
from engine.study import Study
from engine.study.capacity import load_per_lot, time_left
from engine.study.run_size import check_steady_run

_SHARES = ("Utilization", "Busy", "Setup", "Down", "Maintenance", "Closed", "Idle")


def run(options: Namespace, console: Console) -> Answer:
    study = open_checked(options).study
    check_steady_run(study, options.days, "--days")
    span = given(options, "days", "warm_up_days")
    with dry_run():
        console.prepare(lambda: simulate(study, replications=1, **span))
    settings = span | given(options, "replications", "seed", "threads")
    report, seconds = console.run(
        "Simulating", lambda progress: simulate(study, progress=progress, **settings)
    )

    totals = {"lots_per_day": report.lots_per_day, "wip_mean": report.wip_mean}
    fields = {
        "cycle_time_days": {
            name: product.cycle_time_days.value if product.cycle_time_days else None
            for name, product in report.products.items()
        },
        "utilization": {name: station.utilization for name, station in report.stations.items()},
        **{key: estimate.value for key, estimate in totals.items()},
        "intervals": {key: [estimate.low, estimate.high] for key, estimate in totals.items()},
        **report.model_dump(exclude=set(totals)),
        "delays": [station.name for station in study.stations if station.delay],
        "seconds": seconds,
    }
    effort = prose(
        "± gives the 95% confidence interval.",
        f"{counted(report.replications, 'replication')} of {report.days:g} days"
        f" took {seconds:.2f} s.",
        f"The first {report.warm_up_days:g} days of each are left out.",
    )
    tables = [_products(study, report), _stations(study, report), *_delays(study, report)]
    return Answer(fields, [*tables, effort], _cautions(study, report))


def _products(study: Study, report: FabReport) -> str:
    def shown(estimate: Estimate | None) -> str:
        return amount_within(estimate) if estimate else "-"

    rows = [
        [
            name,
            *map(shown, (each.cycle_time_days, each.hot_cycle_time_days, each.lots_per_day)),
            *map(shown, (each.scrapped_per_day, each.wip_mean)),
        ]
        for name, each in report.products.items()
    ]
    if len(rows) > 1:
        rows.append(["All", "", "", shown(report.lots_per_day), "", shown(report.wip_mean)])
    hot, scrap = "Of hot lots", "Scrapped a day"
    steps = (step for product in study.products for step in product.route)
    unused = unless(any(product.hot_lots for product in study.products), hot)
    unused += unless(any(step.scrap_share for step in steps), scrap)
    headings = ["Product", "Cycle time, days", hot, "Lots a day", scrap, "WIP, lots"]
    return table(headings, rows, without=unused)


def _stations(study: Study, report: FabReport) -> str:
    stations = [(each, report.stations[each.name]) for each in study.stations if not each.delay]
    stations.sort(key=lambda pair: -pair[1].utilization)
    rows = (
        [
            station.name,
            station.area or "",
            *(percent(getattr(times, share.lower())) for share in _SHARES),
            amount(times.queue_mean),
        ]
        for station, times in stations
    )
    steps = (step for product in study.products for step in product.route)
    unused = unless(any(station.area for station, _ in stations), "Area")
    unused += unless(any(step.setup for step in steps), "Setup")
    unused += unless(any(station.maintenance for station, _ in stations), "Maintenance")
    unused += unless(study.downtimes or any(each.calendar for each, _ in stations), "Closed")
    listing = table(["Station", "Area", *_SHARES, "Queue, lots"], rows, names=2, without=unused)
    return listing if "Setup" in unused else f"{listing}\n\nSetup time is a part of busy time."


def _delays(study: Study, report: FabReport) -> list[str]:
    rows = [[s.name, amount(report.stations[s.name].queue_mean)] for s in study.stations if s.delay]
    return [table(["Pure delay", "Lots"], rows)] if rows else []


def _cautions(study: Study, report: FabReport) -> list[str]:
    cautions = [
        f'No lot of "{name}" finished after the warm-up, so it has no cycle time.'
        if not product.lots_per_day.value
        else f'No regular lot of "{name}" was both released and finished in the run, so it has no'
        " cycle time. Try more days."
        for name, product in report.products.items()
        if product.cycle_time_days is None
    ]
    return cautions + _overload(study, report.days - report.warm_up_days)


def _overload(study: Study, measured_days: float) -> list[str]:
    loads = load_per_lot(study) @ [product.warm_up_rate for product in study.products]
    opening, outcome = "These release rates", "grow with the length of the run"
    if loads.max() <= 1 and has_dated_closures(study):
        whole_run = study.horizon.model_copy(update={"periods": 1, "period_days": measured_days})
        loads = loads / time_left(study.model_copy(update={"horizon": whole_run}))[:, 0]
        opening, outcome = "With this run's closures, the releases", "are not steady"
    if loads.max() <= 1:
        return []
    return [
        f'{opening} load station "{study.stations[loads.argmax()].name}" to'
        f" {percent(loads.max(), 0)}, so WIP and cycle times {outcome}."
    ]
