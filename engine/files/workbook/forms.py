"""What the table reader is asked to find in each sheet."""

import re

from engine.files.workbook import sheets
from engine.files.workbook.columns import Cell, Column, Sheet
from engine.tables.form import Field, Form, Kind, usual_names

# Days, hours and daily costs are raw, so that a header in another unit is found and converted.
_NUMBERS = (Cell.NUMBER, Cell.SHARE, Cell.LARGE_SHARE)
_KINDS = {Cell.NAME: Kind.TEXT, Cell.MINUTES: Kind.DURATION} | dict.fromkeys(_NUMBERS, Kind.NUMBER)

_PRODUCT = Field("product", "Product", Kind.TEXT, ("product", *usual_names(sheets.PRODUCT_NAMES)))
_PLAN = Field("plan", "Plan", Kind.TEXT, ("plan", "plan name", "scenario"))
_PERIODS = (
    "period, week, date, month, day, week number, week no, work week, calendar week, wk, ww,"
    " week starting, week of, period start, due date, delivery date, ship date, release date"
)
_PERIOD = Field("period", "Period", Kind.RAW, usual_names(_PERIODS))
_YEAR = Field("year", "Year", Kind.RAW, ("year",))
_FIGURE = Field("figure", "Figure", Kind.TEXT, ("figure", "key"), required=True)


def sheet_names(sheet: Sheet) -> tuple[str, ...]:
    return (sheet.name, *usual_names(sheet.names))


def field_of(column: Column) -> Field:
    bare = re.sub(r" \(.*\)", "", column.header)
    names = tuple(dict.fromkeys((column.header, bare, *usual_names(column.names))))
    kind = _KINDS.get(column.cell, Kind.RAW)
    return Field(column.key, bare, kind, names, column.required)


def _form(sheet: Sheet, *fields: Field) -> Form:
    return Form(sheet.name.lower(), fields, Kind.RAW, sheet_names(sheet))


def _lots(names: str) -> Field:
    words = usual_names(f"{names}, lots, quantity, qty, volume, wafers, order qty, order quantity")
    rates = (f"{word} per {unit}" for word in words for unit in ("period", "week", "day", "month"))
    often = (f"{each} {word}" for word in words for each in ("weekly", "daily", "monthly"))
    return Field("lots", "Lots", Kind.RAW, (*words, *rates, *often))


def form_of(sheet: Sheet) -> Form:
    if sheet is sheets.DEMAND:
        return _form(sheet, _PRODUCT, _PERIOD, _YEAR, _lots("demand, mean demand, forecast, mean"))
    if sheet is sheets.PLANS:
        return _form(sheet, _PLAN, _PRODUCT, _PERIOD, _YEAR, _lots("releases, release, starts"))
    if sheet in (sheets.PRODUCT_PERIODS, sheets.COMPONENT_PERIODS):
        kind = sheet.place[0]
        return _form(sheet, Field(kind, kind.title(), Kind.TEXT, (kind,), True), _FIGURE)
    if sheet is sheets.SETTINGS:
        setting = Field("setting", "Setting", Kind.TEXT, ("setting", "parameter", "key"), True)
        return _form(sheet, setting, Field("value", "Value", Kind.RAW, ("value",), True))
    return _form(sheet, *map(field_of, sheet.columns))


TABLES = {
    sheet.name.lower(): sheet
    for sheet in (sheets.STATIONS, sheets.ROUTES, sheets.PRODUCTS, sheets.DEMAND, sheets.PLANS)
}
"""Those that can be merged into a study one at a time."""

FORMS = {kind: form_of(sheet) for kind, sheet in TABLES.items()}
