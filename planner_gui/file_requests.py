"""macOS names a double-clicked project in an event to the application, not on the command line."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

_PATIENCE_MILLISECONDS = 200


class Application(QApplication):
    """A subclass, since a filter on the application would pass every event through Python."""

    _wanted = ""
    opener: Callable[[str], object] | None = None

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        self._wanted = event.file()
        QTimer.singleShot(_PATIENCE_MILLISECONDS, self._open)
        return True

    def _open(self) -> None:
        """At a launch there is no window yet, and an open dialog belongs to the present project."""
        if self.opener is None or self.activeModalWidget():
            QTimer.singleShot(_PATIENCE_MILLISECONDS, self._open)
        elif name := self._wanted:
            self._wanted = ""
            self.opener(name)


def open_requested_files(opener: Callable[[str], object]) -> None:
    if isinstance(application := QApplication.instance(), Application):
        application.opener = opener
