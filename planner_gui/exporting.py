"""File > Export, and the Plan pane's button."""

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from planner_gui.workspace import Workspace


def add_export_menu(menu: QMenu, window: QWidget) -> None:
    """Fill `menu`, which is File > Export."""
    menu.addAction("Plan to &Excel…").triggered.connect(lambda: export_plan(window))


def export_plan(window: QWidget) -> bool:
    """The chosen plan to Excel, through one save dialog. Says whether it was written."""
    return False


class ExportButton(QPushButton):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Export…")
        self.clicked.connect(lambda: export_plan(self.window()))
