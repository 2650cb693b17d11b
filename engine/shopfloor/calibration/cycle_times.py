"""Reads observed cycle times from a table."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.plurals import listed
from engine.study import Study
from engine.study.fields import suggestion
from engine.tables.form import NO_CHOICES, Choices, Field, Form, Kind, Source
from engine.tables.report import Report

_CYCLE = (
    "cycle minutes",
    "cycle time",
    "cycle",
    "cycle times",
    "cycle hours",
    "cycle days",
    "ct",
    "flow time",
    "lead time",
    "throughput time",
    "turnaround time",
    "tat",
    "time in system",
)
_RELEASED = (
    "released",
    "release",
    "release time",
    "release date",
    "released at",
    "start",
    "started",
    "start time",
    "start date",
    "fab in",
)
_FINISHED = (
    "finished",
    "finish",
    "finish time",
    "finish date",
    "finished at",
    "completed",
    "completion",
    "completion time",
    "completion date",
    "end",
    "end time",
    "end date",
    "fab out",
)
CYCLE_FORM = Form(
    "cycle times",
    (
        Field("cycle_minutes", "Cycle time", Kind.DURATION, _CYCLE),
        Field("released", "Released", Kind.MOMENT, _RELEASED),
        Field("finished", "Finished", Kind.MOMENT, _FINISHED),
        Field(
            "product", "Product", Kind.TEXT, ("product", "part", "product name", "device", "item")
        ),
    ),
    others=Kind.RAW,
    sheet_names=("cycle times", "cycles", "lots"),
)


@dataclass(frozen=True, eq=False)
class CycleTimes:
    """In order of completion."""

    minutes: np.ndarray
    products: np.ndarray | None  # each lot's, where the table names them
    report: Report

    def product_names(self) -> list[str]:
        return [] if self.products is None else sorted(set(self.products) - {""})

    def sole_product(self, study: Study) -> str | None:
        """The study's name for the table's product, if the table names just one."""
        names = {name.casefold() for name in self.product_names()}
        return next((each.name for each in study.products if {each.name.casefold()} == names), None)

    def cautions(self, study: Study, product: str | None) -> list[str]:
        """All lots are compared with all lots, which is fair only if the products are the same."""
        named = {name.casefold() for name in self.product_names()}
        made = {each.name.casefold() for each in study.products}
        if product is not None or not named or named == made or len(named) == len(made) == 1:
            return []
        return [
            f"The table's products ({listed(self.product_names())}) are not the study's"
            f" ({listed([each.name for each in study.products])}), yet all lots were compared."
            " Choose one product."
        ]

    def of(self, product: str | None) -> np.ndarray:
        """One product's minutes. A table without products is taken to hold only that one."""
        if product is None or self.products is None:
            return self.minutes
        wanted = product.strip().casefold()
        chosen = np.array([name.casefold() == wanted for name in self.products], bool)
        if not chosen.any():
            hint = suggestion(product, self.product_names())
            raise InputError(f'no cycle time is of product "{product}"{hint}', self.report.source)
        return self.minutes[chosen]


def read_cycle_times(source: Source, choices: Choices = NO_CHOICES) -> CycleTimes:
    """From a column of durations, or from times of release and finish.

    Rows are put in order of their finish where the table gives it, and otherwise keep their own.
    """
    from engine.tables.reader import read_table

    table = read_table(source, CYCLE_FORM, choices)
    finished = table.moments("finished")
    if "cycle_minutes" in table:
        minutes = table.minutes("cycle_minutes")
    elif "released" in table and "finished" in table:
        minutes = (finished - table.moments("released")) / np.timedelta64(1, "m")
    elif len(table.headers) == len(table.others) == 1:
        minutes = table.minutes(table.others[0])
    else:
        raise InputError(
            "no column is known to hold cycle times, nor two to hold times of release and finish;"
            " head one cycle_minutes, or choose it (--column cycle_minutes=HEADER)",
            table.report.source,
        )
    products = table.texts("product") if "product" in table else None

    dated = not np.isnat(finished).all()
    report, kept = table.report, np.ones(len(table), bool)
    for faulty, reason in (
        (np.isnan(minutes), "no cycle time"),
        (minutes < 0, "the cycle time is negative"),
        (np.isnat(finished) & dated, "no time of finish, by which the lots are ordered"),
    ):
        report = report.skipping(table.rows[faulty], reason)
        kept &= ~faulty
    order = np.flatnonzero(kept)
    if not len(order):
        raise InputError("no row holds a usable cycle time", report.source)
    if dated and (finished[order][1:] < finished[order][:-1]).any():
        order = order[np.argsort(finished[order], kind="stable")]
        report = report.noting("The rows were put in order of their finish.")
    return CycleTimes(minutes[order], None if products is None else products[order], report)
