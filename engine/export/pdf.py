"""The report for the meeting: two pages, and a third if it has purchases, risk or many products."""

import numpy as np

from engine.export.drawing import period_label
from engine.export.pdf_pages import BODY, Pages
from engine.export.report import MUTED, RED, Report, Table, Unit
from engine.export.surface import Localiser, Type
from engine.export.tables import FILL_RATE

_NOTES_HEIGHT, _ROOM_FOR_THREE = 130, 470
_FEW_PRODUCTS, _LISTED_PERIODS = 3, 8


def pdf_bytes(report: Report, localised: Localiser) -> bytes:
    pages, charts, tables = Pages(report, localised), report.charts, report.tables
    pages.heading(f"Release plan: {report.plan}", Type(19, bold=True))
    pages.heading(report.study, Type(11, MUTED))
    lead = f"{report.span} {report.source} Under each figure is its 95% confidence interval."
    pages.paragraphs([lead, *report.left_out], 90)
    pages.tiles(report.figures)
    if report.cautions:
        pages.heading("Cautions", Type(10.5, RED, bold=True))
        pages.paragraphs([f"• {x}" for x in report.cautions], 130, BODY._replace(colour=RED))
    else:
        pages.paragraphs(["There are no cautions about these figures."], 20, Type(8.5, MUTED))
    if pages.room > _ROOM_FOR_THREE:
        for name, share in (("plan", 0.38), ("stock", 0.5), ("wip", 1)):
            pages.charts([charts[name]], share * pages.room)
    else:
        pages.charts([charts["plan"]], 0.5 * pages.room)
        pages.charts([charts["stock"], charts["wip"]], pages.room)

    pages.turn()
    products, purchases = tables["Products"], tables.get("Purchases")
    third = bool(purchases or report.risk or len(products.rows) > _FEW_PRODUCTS)
    for name in ("loads", "front"):
        if name in charts:
            pages.charts([charts[name]], 225 if len(products.rows) > 1 else 265)
    _starts(pages, report)
    if third:
        pages.turn()
    if report.risk:
        pages.heading("Risk")
        pages.tiles(report.risk)
        pages.paragraphs([" ".join(report.risk_notes)], 95)
    if len(products.rows) > 1:
        pages.heading("Products, the worst served first")
        share = (pages.room - _NOTES_HEIGHT) / (2 if purchases else 1)
        _products(pages, products, share if third else pages.room)
    if purchases:
        pages.heading("Purchases")
        _purchases(pages, purchases, pages.room - _NOTES_HEIGHT)
    pages.heading("About these figures")
    pages.paragraphs([" ".join(report.notes)], pages.room)
    return pages.finished()


def _starts(pages: Pages, report: Report) -> None:
    plan, chart = report.tables["Release plan"], report.charts["plan"]
    periods = [period_label(cell) for cell in chart.table.cells(chart.along)]
    which = f"the first {_LISTED_PERIODS} periods" if periods[_LISTED_PERIODS:] else "each period"
    pages.heading(f"Lots to start in {which}")
    lots = np.array([row[plan.keys :][:_LISTED_PERIODS] for row in plan.rows]).tolist()
    names = report.tables["Products"].cells("Product")
    rows = [[str(x), *map(Unit.LOTS.written, row)] for x, row in zip(names, lots, strict=True)]
    pages.table(["Product", *periods[:_LISTED_PERIODS]], rows, pages.room)


def _products(pages: Pages, table: Table, height: float) -> None:
    lots, share = Unit.LOTS.written, Unit.SHARE.written
    names, figures = table.cells("Product"), np.array([row[1:] for row in table.rows], dtype=float)
    rows = [
        [str(name), lots(released), lots(demand), share(rate), f"{share(low)} to {share(high)}"]
        for name, (released, demand, rate, low, high) in zip(names, figures.tolist(), strict=True)
    ]
    order = np.argsort(table.numbers(FILL_RATE), kind="stable")
    headings = ["Product", "Releases (lots)", "Demand (lots)", FILL_RATE, "95% interval"]
    pages.table(headings, [rows[at] for at in order], height)


def _purchases(pages: Pages, table: Table, height: float) -> None:
    """Shortages first, then the dearest."""
    names = list(dict.fromkeys(table.cells("Component")))
    orders, stock, costs = (
        table.numbers(heading).reshape(len(names), -1)
        for heading in ("Order (units)", "Closing stock (units)", "Purchase cost ($)")
    )
    short, units = stock.min(axis=1) < 0, Unit.LOTS.written
    rows = [
        [
            *(str(names[at]), units(orders[at, 0]), units(orders[at].sum())),
            Unit.MONEY.written(float(costs[at].sum())),
            f"short in period {(stock[at] < 0).argmax() + 1}" if short[at] else "enough",
        ]
        for at in np.lexsort([-costs.sum(axis=1), ~short])
    ]
    pages.table(
        ["Component", "Order now (units)", "In all (units)", "Cost", "Supply"], rows, height
    )
