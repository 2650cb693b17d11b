"""A report's chart as one of Excel's own, which follows the cells that it shows."""

from typing import Any

from engine.export.report import MUTED, RULE, Chart, Mark, Series, Shape, Unit

_AXIS_FORMATS = {Unit.SHARE: "0%", Unit.DATE: "yyyy-mm-dd", Unit.MONEY: "#,##0"}
_BOUNDS = ("5% of futures below", "95% of futures below")
_TYPES = {Shape.PERIODS: "column", Shape.RANKING: "bar", Shape.CURVES: "scatter"}


def native_chart(book: Any, chart: Chart) -> Any:
    """Titles and series' names are fixed words: XlsxWriter would read a leading = as a formula."""
    made = book.add_chart({"type": _TYPES[chart.shape]})
    lines = book.add_chart({"type": "line"}) if chart.shape is Shape.PERIODS else made
    for series in chart.series:
        target = lines if series.mark is Mark.STEPS else made
        target.add_series(_cells(chart, series, series.column) | _look(series))
        for column, name in zip(series.band or (), _BOUNDS, strict=False):
            line = {"color": series.colour, "width": 0.75, "dash_type": "dash"}
            bound = {"name": name, "line": line, "marker": {"type": "none"}}
            made.add_series(_cells(chart, series, column) | bound)
    if lines is not made:
        made.combine(lines)

    along = _axis(*chart.table.columns[chart.table.position(chart.along)])
    along |= {"label_position": "low", "text_axis": chart.shape is not Shape.CURVES}
    values = _axis(*chart.axis) | {"major_gridlines": {"visible": True, "line": {"color": RULE}}}
    if chart.shape is Shape.RANKING:
        made.set_y_axis(along | {"reverse": True, "crossing": "max"})
        made.set_x_axis(values | {"min": 0})
    else:
        if chart.table.columns[chart.table.position(chart.along)].unit is Unit.SHARE:
            least = min(chart.table.numbers(chart.along, x.rows).min() for x in chart.series)
            along |= {"min": min(int(20 * least), 19) / 20, "max": 1, "num_format": "0.0%"}
        made.set_x_axis(along)
        made.set_y_axis(values)
    made.set_title({"name": chart.title, "name_font": {"size": 12}})
    made.set_legend({"position": "bottom"})
    made.set_size({"width": 640, "height": 320})
    return made


def _cells(chart: Chart, series: Series, column: str) -> dict[str, Any]:
    table = chart.table
    rows = series.rows or range(len(table.rows))
    spans = {
        key: [table.name, rows.start + 1, at, rows.stop, at]
        for key, at in (
            ("categories", table.position(chart.along)),
            ("values", table.position(column)),
        )
    }
    return {"name": series.name, **spans}


def _look(series: Series) -> dict[str, Any]:
    paint = {"color": series.colour}
    if series.mark is Mark.BARS:
        return {"fill": paint, "gap": 50}
    if series.mark in (Mark.STEPS, Mark.LINE):
        return {"line": paint | {"width": 2}, "marker": {"type": "none"}}
    shape, size = ("diamond", 14) if series.mark is Mark.DIAMOND else ("circle", 4)
    marker = {"type": shape, "size": size, "fill": paint, "border": paint}
    return {"line": {"none": True}, "marker": marker}


def _axis(name: str, unit: Unit) -> dict[str, Any]:
    return {
        "name": name,
        "name_font": {"bold": False, "color": MUTED},
        "num_format": _AXIS_FORMATS.get(unit, "General"),
        "line": {"color": RULE},
    }
