"""Where the user's own settings are kept. They belong to no project."""

from PySide6.QtCore import QSettings


def user_settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Fabplan", "Fabplan")
