"""Merges what goes by period: demand, plans, and costs and limits that change."""

from engine.errors import InputError, KeyPath
from engine.files.workbook.cells import unit_days
from engine.files.workbook.columns import Sheet
from engine.files.workbook.defaults import PERIODS
from engine.files.workbook.draft import Draft, Record, fixed
from engine.files.workbook.grid import Entry, entries, periods_across
from engine.files.workbook.names import bare, is_total
from engine.files.workbook.page import Page
from engine.files.workbook.sheets import FIGURES
from engine.files.workbook.wafers import lot_size
from engine.plurals import counted
from engine.study.fields import suggestion
from engine.study.horizon import check_periods

_UNNAMED_PLAN = "Imported plan"

Series = dict[int, tuple[float, str]]
"""By period: the lots, and their place in the table."""


def merge_demand(page: Page, draft: Draft) -> None:
    found = entries(page, draft)
    periods = _periods(found, draft)
    for at, series in _by_product(found, periods, page, draft).items():
        product = draft.records("product")[at]
        demand = product.setdefault("demand", {})
        old = [*demand.get("mean", ()), *demand.get("beyond", ())]
        lots = _filled(series, old, max(periods, len(old), max(series, default=0) + 1))
        _note_gaps(series, periods, bool(old), product["name"], page, draft)
        if old and len(lots) > len(old):
            draft.note(f"Demand past period {periods} serves only the look-ahead", product["name"])
        demand["mean"], demand["beyond"] = lots[:periods], lots[periods:]
        for period, (_, place) in series.items():
            within: KeyPath = ("mean", period) if period < periods else ("beyond", period - periods)
            draft.origins["product", at, "demand", *within] = fixed(place)


def merge_plans(page: Page, draft: Draft) -> None:
    found = entries(page, draft)
    periods = _periods(found, draft)
    names = [name or _UNNAMED_PLAN for name in page.names_filled_down("plan", draft)]
    if _UNNAMED_PLAN in names:
        draft.note(f'A plan with no name is called "{_UNNAMED_PLAN}"')
    for name in dict.fromkeys(names):
        own = [entry for entry in found if names[entry.row] == name]
        if all(entry.lots is None for entry in own):
            draft.note("Plans with no figure are not used", name)
            continue
        index = draft.define("plan", name, names)
        releases = draft.records("plan")[index].setdefault("releases", {})
        for at, series in _by_product(own, periods, page, draft).items():
            product = draft.records("product")[at]["name"]
            subject = f"{product} in {name}"
            _note_gaps(series, periods, product in releases, subject, page, draft)
            if max(series, default=0) >= periods:
                draft.note(f"Releases past period {periods}, the last, are not used", subject)
            old = releases.get(product, [])
            for locked in draft.records("plan")[index].get("locked", ()) if old else ():
                if (given := series.pop(locked - 1, None)) and given[0] != old[locked - 1]:
                    draft.note("Locked periods keep what they had", f"period {locked} of {name}")
            releases[product] = _filled(series, old, periods)
            for period, (_, place) in series.items():
                draft.origins["plan", index, "releases", product, period] = fixed(place)


def merge_figures(page: Page, sheet: Sheet, draft: Draft) -> None:
    kind = sheet.place[0]
    spellings = {
        bare(spelling): key
        for key, label in FIGURES[kind].items()
        for spelling in (key, label, label.partition("(")[0])
    }
    keys = {period: key for key, period in periods_across(page, draft).items() if period >= 0}
    columns = {period: page.numbers(key) for period, key in keys.items()}
    figures = page.names("figure")
    for row, name in enumerate(page.names_filled_down(kind, draft)):
        at = draft.require(kind, name, page.place(row, kind))
        if (key := spellings.get(bare(figures[row]))) is None:
            hint = suggestion(figures[row], FIGURES[kind].values())
            draft.fault(page.place(row, "figure"), f'"{figures[row]}" is not known{hint}')
        given = {p: column[row] for p, column in columns.items() if column[row] is not None}
        if at is None or key is None or not given:
            continue
        record = draft.records(kind)[at]
        if key in record:
            draft.note(page.about("Figures by period replace one given before"), f"{name} {key}")
        record[key] = [given.get(period, "") for period in range(max(given) + 1)]
        draft.origins[kind, at, key] = fixed(page.place(row))
        for period, column in keys.items():
            draft.origins[kind, at, key, period] = fixed(page.place(row, column))


def _periods(found: list[Entry], draft: Draft) -> int:
    horizon = draft.tables["horizon"]
    if not any(entry.lots is not None and (entry.period or 0) >= 0 for entry in found):
        raise InputError("has no figure for any period of the horizon")
    if "periods" not in horizon:
        given = (e.period + 1 for e in found if e.period is not None and e.lots is not None)
        horizon["periods"] = max(given, default=PERIODS)
        draft.note(f"The horizon is taken to have {counted(horizon['periods'], 'period')}")
    try:
        return check_periods(horizon["periods"])
    except ValueError as error:
        raise InputError(f"the number of periods {error}") from None


def _by_product(found: list[Entry], periods: int, page: Page, draft: Draft) -> dict[int, Series]:
    by_product: dict[int, Series] = {}
    for entry in found:
        row = f"row {page.table.rows[entry.row]}"
        if is_total(entry.product) and not draft.names("product").find(entry.product):
            draft.note(page.about("Totals not used"), row)
            continue
        at = draft.require("product", entry.product, page.place(entry.row, "product"))
        if at is None:
            continue
        series = by_product.setdefault(at, {})
        if (lots := entry.lots) is None:
            continue
        place = page.place(entry.row, entry.key)
        if lots < 0:
            draft.fault(place, f"must be at least 0, not {lots:g}")
        if entry.key == "lots":
            lots = _in_lots(lots, page.table.header("lots"), draft.records("product")[at], draft)
        for period in range(periods) if entry.period is None else [entry.period]:
            if period < 0:
                draft.note(page.about("Figures from before the horizon are not used"), row)
                continue
            if period in series:
                draft.note(page.about("Figures for one product and period are added up"), row)
            series[period] = lots + series.get(period, (0.0, ""))[0], place
    return by_product


def _in_lots(figure: float, header: str, product: Record, draft: Draft) -> float:
    """Lots a period, from a column that may be of wafers, or of a rate."""
    if "wafer" in header.lower():
        draft.note("Wafers are turned into lots", f"{lot_size(product):g} for {product['name']}")
        figure /= lot_size(product)
    if days := unit_days(header):
        length = draft.tables["horizon"].setdefault("period_days", days)
        draft.note(f'"{header}" is taken as a rate, over periods of {counted(length, "day")}')
        figure *= length / days
    return figure


def _filled(series: Series, old: list[float], length: int) -> list[float]:
    before = old + [0.0] * (length - len(old))
    return [series[period][0] if period in series else before[period] for period in range(length)]


def _note_gaps(
    series: Series, periods: int, had_some: bool, subject: str, page: Page, draft: Draft
) -> None:
    length = max(periods, max(series, default=0))
    if gaps := [period + 1 for period in range(length) if period not in series]:
        outcome = "keep what they had" if had_some else "get 0"
        which = f"period {gaps[0]}" + (f" and {len(gaps) - 1} more" if gaps[1:] else "")
        draft.note(page.about(f"Periods with no figure {outcome}"), f"{subject} ({which})")
