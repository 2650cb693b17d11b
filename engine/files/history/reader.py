"""From a table to a history, step by step."""

from dataclasses import dataclass, replace

import numpy as np

from engine.demand.history import History
from engine.demand.period import DAY, Period
from engine.errors import Fault, InputError
from engine.files.history.cells import Cells
from engine.files.history.ends import low_end, without_partial
from engine.files.history.entries import by_product
from engine.files.history.form import HISTORY_FORM
from engine.files.history.mending import mend
from engine.files.history.placing import Placed, place, usable
from engine.files.history.remarks import remarks, summary
from engine.files.history.settings import SHAPES, Account, Settings
from engine.files.history.shapes import Layout, find_layout
from engine.files.history.time_columns import is_second_header
from engine.files.history.unfolding import unfold
from engine.limits import MOST_NAME_LETTERS
from engine.plurals import counted, in_quotes
from engine.progress import Progress
from engine.study.fields import shown
from engine.tables.form import NO_CHOICES, Choices, Source, source_name
from engine.tables.reader import read_table
from engine.tables.report import Column, Report


@dataclass(frozen=True)
class ReadHistory:
    history: History
    report: Report
    """Its notes end with the history's notes and cautions."""
    shape: str


def read_history(
    source: Source,
    choices: Choices = NO_CHOICES,
    *,
    shape: str | None = None,
    period: Period | str | float | None = None,
    week_start: str = "Monday",
    gaps: str | None = None,
    partial: str | None = None,
    progress: Progress | None = None,
) -> ReadHistory:
    """What is None is decided from the table.

    `shape` is "columns", "rows" or "orders"; `gaps` is "fill" or "zero"; `partial` is "keep" or
    "drop". Quantities are summed into `period`, which names the rows' length if nothing else does.
    """
    settings = Settings.checked(shape, period, week_start, gaps, partial)
    progress, account = progress or Progress(), Account()
    table = read_table(source, HISTORY_FORM, choices, progress.part(0, 0.6))
    try:
        if not len(table):
            raise InputError("has no rows below its header")
        cells = Cells(table, choices, progress)
        if choices.header_row is None and is_second_header(cells):
            choices = replace(choices, header_row=int(table.rows[0]))
            table = read_table(source, HISTORY_FORM, choices, progress.part(0.6, 0.6))
            cells = Cells(table, choices, progress)
        layout = find_layout(cells, shape)
        history = _history(cells, layout, settings, account, progress.part(0.6, 1))
    except InputError as error:
        raise error.in_file(source_name(source)) from None

    report = table.report
    used = {key: column for key, column in report.columns.items() if key in layout.keys}
    report = replace(report, columns=_by_role(cells, layout, used))
    for rows, reason in account.skipped:
        report = report.skipping(rows, reason)
    return ReadHistory(history, report.noting(*history.notes, *history.cautions), layout.shape)


def _history(
    cells: Cells, layout: Layout, settings: Settings, account: Account, progress: Progress
) -> History:
    if unused := [cells.header(key) for key in cells.keys if key not in layout.keys]:
        account.notes.append(f"Columns that were not used: {in_quotes(unused)}.")
    progress.report(0.1)
    entries = unfold(cells, layout, account)
    progress.report(0.5)
    entries = usable(by_product(entries, account), account)
    account.notes += entries.stamps.notes
    if returns := int((entries.actual & (entries.quantities < 0)).sum()):
        amount = -entries.quantities[entries.actual].clip(max=0).sum()
        account.notes.append(f"Netted {counted(returns, 'return')}, of {amount:,.10g} in all.")
    placed = place(entries, layout.shape, settings, account)
    if layout.shape == "orders":
        empty = ~entries.forecast & np.isnan(entries.quantities)
        entries.without(empty, "no quantity", account)
    progress.report(0.7)

    placed = without_partial(placed, settings.partial, account)
    names, placed = _products(entries.names, np.unique(entries.products), placed, account)
    for name in names:
        if len(name) > MOST_NAME_LETTERS:
            cause = f"its name is longer than the limit of {MOST_NAME_LETTERS:,} characters"
            raise InputError([Fault(f"product {shown(name)}", cause)])
    series = tuple(mend(names, placed, settings.gaps, account))
    history = History(series=series, period=placed.grid.period, start=placed.grid.start)
    if settings.period and not (settings.period == DAY and history.period_name == "working day"):
        history = history.summed(settings.period, settings.week_start, settings.partial == "keep")
    progress.report(0.9)

    period = history.period
    if settings.partial is None:
        daily = period and (period.unit, period.count) == ("day", 1)
        cycle = 7 - len(period.closed) if period and daily else 1
        account.cautions += filter(None, [low_end(history.values, history.period_name, cycle)])
    periodic = layout.shape == "orders" and not placed.orders
    shape = "a row per product and period" if periodic else SHAPES[layout.shape]
    notes = (f"The table has {shape}.", summary(history), *account.notes, *history.notes)
    return history.model_copy(
        update={"notes": (*notes, *remarks(history)), "cautions": tuple(account.cautions)}
    )


def _products(
    names: list[str], present: np.ndarray, placed: Placed, account: Account
) -> tuple[list[str], Placed]:
    """Without those that have no quantities, nor a total that goes by another name."""
    demand = np.nan_to_num(placed.demand)
    kept = ~np.isnan(placed.demand).all(axis=1)
    if not kept.any():
        raise InputError("no whole period has a quantity")
    if lacking := [names[at] for at in present if not kept[at]]:
        account.notes.append(f"Left out {in_quotes(lacking)}: no actual demand is given.")
    largest = int(demand.sum(axis=1).argmax())
    telling = np.count_nonzero(demand.any(axis=1)) > 2 and len(np.unique(demand[largest])) > 4
    if telling and np.allclose(2 * demand[largest], demand.sum(axis=0), rtol=1e-6):
        account.cautions.append(f'Left out "{names[largest]}": it is the sum of all the others.')
        kept[largest] = False
    names = [name for name, keep in zip(names, kept, strict=True) if keep]
    return names, placed._replace(demand=placed.demand[kept], forecast=placed.forecast[kept])


def _by_role(cells: Cells, layout: Layout, columns: dict[str, Column]) -> dict[str, Column]:
    """Keyed by what each column served as, which a loose match of its header may not be."""
    roles = {layout.product: "product"}
    if layout.time:
        roles |= {layout.time.key: "date" if layout.time.dates else "period"}
    if layout.shape == "orders":
        roles |= dict(zip(layout.values, ("quantity", "forecast"), strict=False))
    return {roles.get(key) or cells.header(key): column for key, column in columns.items()}
