"""The theme, the way numbers are written, and the icon."""

from importlib.resources import files

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from planner_gui import theme


def apply_appearance(application: QApplication) -> None:
    theme.apply(application)
    application.setWindowIcon(QIcon(str(files("fabplan_resources") / "icons" / "fabplan.png")))


def add_appearance_menu(menu: QMenu, window: QWidget) -> None:
    pass
