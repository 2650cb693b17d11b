"""Where Fabplan keeps the user's log and autosaved work."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

HOME = "FABPLAN_HOME"
"""Names one folder for settings, log and autosaves, in place of the system's usual ones."""


def data_folder() -> Path:
    if home := os.environ.get(HOME):
        return Path(home).absolute()
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(usual) / "Fabplan"


def log_file() -> Path:
    return data_folder() / "fabplan.log"


def place_settings() -> None:
    if os.environ.get(HOME):
        ini, scope = QSettings.Format.IniFormat, QSettings.Scope.UserScope
        QSettings.setPath(ini, scope, str(data_folder() / "settings"))
