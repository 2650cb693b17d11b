"""Opens a cell for typing when it is clicked while it is already chosen."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QTableView

_PRESSES = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)


class SecondClick(QObject):
    """Like Qt's own trigger it waits, in case a double click is coming.

    Unlike that one it then leaves a table alone that has been hidden or filled anew meanwhile.
    """

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table, self._chosen = table, QPersistentModelIndex()
        self._wait = QTimer(self, singleShot=True)
        self._wait.timeout.connect(self._open)
        table.viewport().installEventFilter(self)
        table.clicked.connect(self._clicked)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _PRESSES and isinstance(event, QMouseEvent):
            self._wait.stop()
            index = self._table.indexAt(event.position().toPoint())
            again = event.type() == _PRESSES[0] and self._table.selectionModel().isSelected(index)
            self._chosen = QPersistentModelIndex(index if again else QModelIndex())
        return False

    def _clicked(self, index: QModelIndex) -> None:
        if self._chosen == QPersistentModelIndex(index):
            self._wait.start(QApplication.doubleClickInterval())

    def _open(self) -> None:
        table, index = self._table, self._table.currentIndex()
        still_chosen = index.isValid() and self._chosen == QPersistentModelIndex(index)
        at_rest = table.isVisible() and table.state() == QTableView.State.NoState
        if still_chosen and at_rest and index.flags() & Qt.ItemFlag.ItemIsEditable:
            table.edit(index)
