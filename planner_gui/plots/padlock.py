"""The sign of a locked period, drawn so as not to depend on a font."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath


def padlock() -> QPainterPath:
    """To be filled. It is 1 high, around the origin."""
    body, shackle, gap = QPainterPath(), QPainterPath(), QPainterPath()
    body.addRoundedRect(QRectF(-0.4, -0.08, 0.8, 0.58), 0.08, 0.08)
    shackle.addRoundedRect(QRectF(-0.3, -0.5, 0.6, 0.8), 0.3, 0.3)
    gap.addRoundedRect(QRectF(-0.16, -0.36, 0.32, 0.6), 0.16, 0.16)
    return body.united(shackle.subtracted(gap))
