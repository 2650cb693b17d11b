"""Bringing what a chart has already drawn into the theme that is now in use."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QBrush, QColor, QPen
from PySide6.QtWidgets import QAbstractGraphicsShapeItem, QGraphicsItem

from planner_gui import theme


def recolour(item: QGraphicsItem) -> None:
    drawn: Any = item
    if isinstance(item, pg.BarGraphItem):
        looks = ("pen", "pens", "brush", "brushes")
        drawn.setOpts(**{key: _now(drawn.opts[key]) for key in looks})
    elif isinstance(item, pg.ScatterPlotItem):
        for key in ("pen", "brush"):
            drawn.opts[key] = _now(drawn.opts[key])
            drawn.data[key] = _now(list(drawn.data[key]))
        drawn.data["sourceRect"] = 0
        drawn.updateSpots()
    elif isinstance(item, pg.PlotCurveItem):
        drawn.setPen(_now(drawn.opts["pen"]))
        drawn.setBrush(_now(drawn.opts["brush"]))
    elif isinstance(item, pg.ErrorBarItem):
        drawn.setData(pen=_now(drawn.opts["pen"]))
    elif isinstance(item, pg.InfiniteLine):
        drawn.setPen(_now(drawn.pen))
    elif isinstance(item, pg.LinearRegionItem):
        drawn.setBrush(_now(drawn.brush))
    elif isinstance(item, pg.TextItem):
        drawn.setColor(_now(drawn.color))
        drawn.fill, drawn.border = _now(drawn.fill), _now(drawn.border)
    elif isinstance(item, QAbstractGraphicsShapeItem):
        item.setPen(_now(item.pen()))
        item.setBrush(_now(item.brush()))
    item.update()


def _now(look: Any) -> Any:
    """A pen, a brush, a colour, or a list of them."""
    if isinstance(look, list | tuple):
        return [_now(each) for each in look]
    if isinstance(look, QPen | QBrush):
        changed = QPen(look) if isinstance(look, QPen) else QBrush(look)
        changed.setColor(theme.current(look.color()))
        return changed
    return theme.current(look) if isinstance(look, str | QColor) else look
