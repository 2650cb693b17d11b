"""Draws a report's chart."""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np

from engine.export.report import INK, MUTED, RULE, Chart, Mark, Series, Shape, Unit
from engine.export.surface import Box, Point, Surface, Type, tint

TITLE, _SMALL = Type(10.5, bold=True), Type(7.5, MUTED)
_BAND_TINT = 0.2
# A capacity or a load far above the rest would flatten them.
_MOST_HEADROOM = 3


class _Scale(NamedTuple):
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)


def draw_chart(surface: Surface, chart: Chart, box: Box) -> None:
    surface.text((box.left, box.top + 10), chart.title, TITLE)
    _legend(surface, chart, (box.right, box.top + 24))
    inner = Box(box.left, box.top + 33, box.right - 8, box.bottom - 24)
    if chart.shape is Shape.RANKING:
        _ranking(surface, chart, inner)
    else:
        surface.text((box.left, box.top + 24), chart.axis.heading, _SMALL)
        _upright(surface, chart, inner)


def _upright(surface: Surface, chart: Chart, box: Box) -> None:
    table = chart.table
    columns = [(name, x.rows) for x in chart.series for name in (x.column, *(x.band or ()))]
    values = np.concatenate([table.numbers(*column) for column in columns])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if chart.shape is Shape.PERIODS:
        wanted = max(table.numbers(each.column).max() for each in chart.series[:2])
        high = min(high, _MOST_HEADROOM * wanted or high)
    marks = _ticks(
        surface, low if chart.axis.unit is Unit.MONEY else min(low, 0), high, chart.axis.unit
    )
    box = box._replace(left=box.left + max(surface.width(x, _SMALL) for x in marks.values()) + 5)
    up = _Scale(min(marks), max(marks), box.bottom, box.top)
    for value, label in marks.items():
        surface.line([(box.left, up(value)), (box.right, up(value))], RULE if value else MUTED, 0.5)
        surface.text((box.left - 4, up(value) + 2.6), label, _SMALL, 1)

    if chart.shape is Shape.PERIODS:
        places = np.arange(len(table.rows), dtype=float)
        labels = dict(enumerate(map(period_label, table.cells(chart.along))))
        across = _Scale(-0.5, len(places) - 0.5, box.left, box.right)
        room = max(surface.width(label, _SMALL) for label in labels.values()) + 8
        every = math.ceil(len(places) * room / (box.right - box.left))
        marks = {float(at): label for at, label in labels.items() if at % every == 0}
    else:
        places, unit = table.numbers(chart.along), table.columns[table.position(chart.along)].unit
        if unit is Unit.SHARE:
            shown = np.concatenate([table.numbers(chart.along, x.rows) for x in chart.series])
            marks = _ticks(surface, min(shown.min(), 0.99), shown.max(), unit)
            marks = {at: label for at, label in marks.items() if at <= 1 + 1e-9}
        else:
            marks = _ticks(surface, 0, places.max(), unit)
            marks = {at: label for at, label in marks.items() if at <= places.max()}
        across = _Scale(min(marks), max(*marks, places.max()), box.left, box.right)
    for value, label in marks.items():
        surface.text((across(value), box.bottom + 11), label, _SMALL, 0.5)
    name = "First day of the period" if chart.along == "Starts on" else chart.along
    surface.text(((box.left + box.right) / 2, box.bottom + 22), name, _SMALL, 0.5)
    for series in chart.series:
        _series(surface, chart, series, places, across, up)
    if chart.horizon and (end := across(chart.horizon)) < box.right - 1:
        surface.line([(end, box.top), (end, box.bottom)], MUTED, 0.8)
        surface.text((end - 3, box.top + 7), "The plan ends", Type(6.5, MUTED), 1)


def _series(
    surface: Surface, chart: Chart, series: Series, places: np.ndarray, across: _Scale, up: _Scale
) -> None:
    def pairs(column: str) -> list[Point]:
        rows = series.rows or range(len(places))
        both = zip(places[rows], chart.table.numbers(column, rows), strict=True)
        return [(x, y) for x, y in both if not math.isnan(y)]

    def points(column: str) -> list[Point]:
        return [(across(x), up(y)) for x, y in pairs(column)]

    if series.band:
        outline = points(series.band[0]) + points(series.band[1])[::-1]
        surface.fill(outline, tint(series.colour, _BAND_TINT))
        surface.line([(across.start, up(0)), (across.end, up(0))], MUTED, 0.5)
    if series.mark is Mark.BARS:
        for x, y in pairs(series.column):
            bar = Box(across(x - 0.36), up(y), across(x + 0.36), up(0))
            surface.fill(bar.corners(), series.colour)
    elif series.mark is Mark.STEPS:
        # What lies above the chart is left out, since a line along its top would give a figure.
        runs: list[list[Point]] = [[]]
        for x, y in pairs(series.column):
            if y > up.high:
                runs.append([])
            else:
                runs[-1] += [(across(x - 0.5), up(y)), (across(x + 0.5), up(y))]
        for run in filter(None, runs):
            surface.line(run, series.colour, 1.5)
    elif series.mark is Mark.LINE:
        surface.line(points(series.column), series.colour, 1.3)
    else:
        for point in points(series.column):
            _marker(surface, point, series)


def _ranking(surface: Surface, chart: Chart, box: Box) -> None:
    table, rows, look = chart.table, chart.series[0].rows, Type(8)
    names = [surface.fitted(str(name), look, 150) for name in table.cells(chart.along, rows)]
    peaks = table.numbers(chart.series[0].column, rows)
    marks = _ticks(surface, 0, min(max(peaks.max(), 1), _MOST_HEADROOM), Unit.SHARE)
    left = box.left + max(surface.width(name, look) for name in names) + 6
    across = _Scale(0, max(marks), left, box.right - 36)
    for value, label in marks.items():
        surface.line([(across(value), box.top), (across(value), box.bottom)], RULE, 0.5)
        surface.text((across(value), box.bottom + 11), label, _SMALL, 0.5)
    surface.text(((left + across.end) / 2, box.bottom + 22), chart.axis.heading, _SMALL, 0.5)
    pitch = (box.bottom - box.top) / len(names)
    middles = box.top + pitch * (np.arange(len(names)) + 0.5)
    for series, share in zip(chart.series, (0.36, 0.12), strict=True):
        half = share * min(pitch, 22)
        for y, value in zip(middles, table.numbers(series.column, rows), strict=True):
            surface.fill(Box(left, y - half, across(value), y + half).corners(), series.colour)
    surface.line([(across(1), box.top), (across(1), box.bottom)], INK, 0.9)
    for y, name, peak in zip(middles, names, peaks, strict=True):
        surface.text((left - 5, y + 2.8), name, look, 1)
        figure = surface.localised(f"{peak:,.0%}")
        surface.text((box.right + 8, y + 2.8), figure, look._replace(bold=bool(peak > 1)), 1)


def _legend(surface: Surface, chart: Chart, end: Point) -> None:
    keys = list(chart.series)
    for series in chart.series:
        if series.band:
            keys.append(Series("9 futures in 10", "", Mark.BARS, tint(series.colour, _BAND_TINT)))
    x, y = end
    for key in reversed(keys):
        surface.text((x, y), key.name, _SMALL, 1)
        x -= surface.width(key.name, _SMALL) + 9
        if key.mark is Mark.BARS:
            surface.fill(Box(x - 2, y - 6, x + 5, y + 1).corners(), key.colour)
        elif key.mark in (Mark.STEPS, Mark.LINE):
            surface.line([(x - 6, y - 2.6), (x + 5, y - 2.6)], key.colour, 1.5)
        else:
            _marker(surface, (x, y - 2.6), key)
        x -= 16


def _marker(surface: Surface, at: Point, series: Series) -> None:
    sides, radius = (4, 5.0) if series.mark is Mark.DIAMOND else (16, 2.2)
    turns = np.arange(sides) * 2 * np.pi / sides
    corners = [(at[0] + radius * np.cos(t), at[1] + radius * np.sin(t)) for t in turns]
    surface.fill(corners, series.colour)


def _ticks(surface: Surface, low: float, high: float, unit: Unit) -> dict[float, str]:
    """Round values from at most `low` to at least `high`, with their labels."""
    factor, sign = (100, "%") if unit is Unit.SHARE else (1, "")
    low, high = low * factor, high * factor
    if high - low <= 1e-9 * max(abs(high), 1):
        high = low + max(0.01 * abs(low), 1)
    power = math.floor(math.log10((high - low) / 6))
    step = next(x * 10.0**power for x in (1, 2, 5, 10) if x * 10.0**power >= (high - low) / 6)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    counts = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return {n * step / factor: surface.localised(f"{n * step:,.{decimals}f}{sign}") for n in counts}


def period_label(cell: object) -> str:
    return f"{cell.day} {cell:%b}" if isinstance(cell, dt.date) else str(cell)
