"""Any plot as a picture, with the title and legend of its card, and the cautions beside it."""

from collections.abc import Iterator
from contextlib import contextmanager
from inspect import isfunction
from typing import cast

from PySide6.QtCore import QBuffer, QEvent, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QGuiApplication,
    QImage,
    QPainter,
    QTextDocumentFragment,
)
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QApplication,
    QGraphicsItem,
    QGraphicsView,
    QLabel,
    QMenu,
    QWidget,
)

from planner_gui import theme
from planner_gui.widgets.basics import Card
from planner_gui.widgets.export_files import ask_file, save

_SHARPNESS, _MARGIN = 2, 12
_WARNINGS = ("caution", "alarm", "badge")


class PictureMenu(QObject):
    """Gives a plot "Save as PNG" and "Copy picture", in its own context menu if it has one."""

    def __init__(self, plot: QWidget) -> None:
        super().__init__(plot)
        plot.installEventFilter(self)
        if isinstance(plot, QAbstractScrollArea):
            plot.viewport().installEventFilter(self)

    @property
    def plot(self) -> QWidget:
        return cast(QWidget, self.parent())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QContextMenuEvent):
            return False
        by_policy = self.plot.contextMenuPolicy() != Qt.ContextMenuPolicy.DefaultContextMenu
        if by_policy or isfunction(type(self.plot).contextMenuEvent):
            QTimer.singleShot(0, self, self._join_open_menu)
            return False
        menu = QMenu(self.plot)
        menu.aboutToHide.connect(menu.deleteLater)
        self._offer(menu)
        menu.popup(event.globalPos())
        event.accept()
        return True

    def _join_open_menu(self) -> None:
        menu = QApplication.activePopupWidget()
        if not isinstance(menu, QMenu):
            return
        # A table may share the menu, so these go when it closes. Qt triggers an action after that.
        before = len(menu.actions())
        menu.addSeparator()
        self._offer(menu)
        for action in menu.actions()[before:]:
            menu.aboutToHide.connect(action.deleteLater)
        menu.popup(menu.pos())  # or it might have grown past the screen's edge

    def _offer(self, menu: QMenu) -> None:
        # Each waits for the menu to be gone, which a dialog's loop would delete from under it.
        for text, act in (("Save as PNG…", self._save), ("Copy picture", self._copy)):
            menu.addAction(text).triggered.connect(act, Qt.ConnectionType.QueuedConnection)

    def _save(self) -> None:
        content, window = png_of(picture_of(self.plot)), self.plot.window()
        if path := ask_file(window, "Save as PNG", name_of(self.plot), "png", None):
            save(window, {path: content})

    def _copy(self) -> None:
        QGuiApplication.clipboard().setImage(picture_of(self.plot))


def plots_in(widget: QWidget) -> list[QWidget]:
    """Those that are in sight."""
    return [menu.plot for menu in widget.findChildren(PictureMenu) if menu.plot.isVisible()]


def frame_of(plot: QWidget) -> QWidget:
    """Its card, or else itself."""
    around = plot.parentWidget()
    while around and not isinstance(around, Card):
        around = around.parentWidget()
    return around or plot


def name_of(plot: QWidget) -> str:
    return plot.accessibleName() or "Plot"


def picture_of(plot: QWidget) -> QImage:
    frame = frame_of(plot)
    warnings = "\n".join(_warnings(frame))
    room = QRect(_MARGIN, frame.height() + _MARGIN // 2, frame.width() - 2 * _MARGIN, 0)
    foot = frame.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, warnings)
    height = foot.bottom() + _MARGIN if warnings else frame.height()
    image = QImage(frame.width() * _SHARPNESS, height * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(QColor(theme.CARD))
    with _uncached(frame), QPainter(image) as painter:
        frame.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
        painter.setFont(frame.font())
        painter.setPen(QColor(theme.CAUTION))
        painter.drawText(room.adjusted(0, 0, 0, foot.height()), Qt.TextFlag.TextWordWrap, warnings)
    image.setDevicePixelRatio(1)
    return image


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


@contextmanager
def _uncached(frame: QWidget) -> Iterator[None]:
    """Axes keep a copy of themselves at the screen's sharpness, which would come out blurred."""
    views, plain = frame.findChildren(QGraphicsView), QGraphicsItem.CacheMode.NoCache
    items = [item for view in views for item in view.scene().items()]
    cached = [(item, item.cacheMode()) for item in items if item.cacheMode() != plain]
    for item, _ in cached:
        item.setCacheMode(plain)
    try:
        yield
    finally:
        for item, mode in cached:
            item.setCacheMode(mode)


def _warnings(frame: QWidget) -> list[str]:
    """Those that show elsewhere in the window. A badge's tooltip has its reasons."""
    return [
        f"{label.text()} {QTextDocumentFragment.fromHtml(label.toolTip()).toPlainText()}".strip()
        for label in frame.window().findChildren(QLabel)
        if label.property("role") in _WARNINGS
        and label.isVisible()
        and not frame.isAncestorOf(label)
    ]
