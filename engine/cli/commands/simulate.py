"""`fabplan-cli simulate`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, prose, table
from engine.cli.parser import given
from engine.des.report import FabReport
from engine.des.steady import simulate
from engine.study import Study
from engine.study.capacity import load_per_lot

_TRIAL_DAYS = 0.01


def run(options: Namespace, console: Console) -> Answer:
    study = open_checked(options).study
    console.prepare(lambda: simulate(study, _TRIAL_DAYS, warm_up_days=0, replications=1))
    settings = given(options, "days", "warm_up_days", "replications", "seed", "threads")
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
        "seconds": seconds,
    }
    effort = prose(
        "± gives the 95% confidence interval.",
        f"{report.replications:,} replication(s) of {report.days:g} days took {seconds:.2f} s.",
        f"The first {report.warm_up_days:g} days of each are left out.",
    )
    return Answer(fields, [_products(report), _stations(report), effort], _cautions(study, report))


def _products(report: FabReport) -> str:
    rows = [
        [
            name,
            amount_within(product.cycle_time_days) if product.cycle_time_days else "-",
            amount_within(product.lots_per_day),
            amount_within(product.wip_mean),
        ]
        for name, product in report.products.items()
    ]
    if len(rows) > 1:
        rows.append(["All", "", amount_within(report.lots_per_day), amount_within(report.wip_mean)])
    return table(["Product", "Cycle time, days", "Lots a day", "WIP, lots"], rows)


def _stations(report: FabReport) -> str:
    rows = (
        [
            name,
            *(f"{share:.1%}" for share in (each.utilization, each.busy, each.down, each.idle)),
            amount(each.queue_mean),
        ]
        for name, each in report.stations.items()
    )
    return table(["Station", "Utilization", "Busy", "Down", "Idle", "Queue, lots"], rows)


def _cautions(study: Study, report: FabReport) -> list[str]:
    cautions = [
        f'No lot of "{name}" finished after the warm-up, so it has no cycle time.'
        for name, product in report.products.items()
        if product.cycle_time_days is None
    ]
    loads = load_per_lot(study) @ [product.warm_up_rate for product in study.products]
    if loads.max() > 1:
        cautions.append(
            f'These release rates load station "{study.stations[loads.argmax()].name}" to'
            f" {loads.max():.0%}, so WIP and cycle times grow with the length of the run."
        )
    return cautions
